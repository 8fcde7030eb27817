import { compileWith } from "model-enhancer/testing";
import { afterAll } from "vitest";

const builds = [];
afterAll(() => {
  for (const built of builds) built.close();
});

const HEAD = `import { defineAnnotation, Field, Model, Required } from "model-enhancer";
export const Mark = defineAnnotation("Mark");
export const log: unknown[] = [];
`;

/** Builds a module that has `Model`, `Field`, `Required`, an annotation `Mark` and an array `log` in scope. */
export async function enhanced(enhancers, source, options) {
  const built = await compileWith(enhancers, typeof source === "string" ? HEAD + source : source, options);
  builds.push(built);
  return built;
}

export function problems({ diagnostics }) {
  return diagnostics.map(({ code, message, remedy }) => `${code} ${message} ${remedy ?? ""}`.trim());
}
