import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProject, root } from "../support/project.js";

const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const specifiers = Object.keys(exports)
  .filter((entry) => !entry.endsWith(".json"))
  .map((entry) => `model-enhancer${entry.slice(1)}`);

/** What plain `tsc` says when it checks the declarations too, and knows the language's own globals alone. */
function check(files, compilerOptions, typescript = "typescript") {
  const project = createProject(files, {
    typescript,
    compilerOptions: { lib: ["es2022"], skipLibCheck: false, noEmit: true, ...compilerOptions },
  });
  return project.node("node_modules/typescript/bin/tsc").output;
}

const imports = specifiers
  .filter((specifier) => specifier !== "model-enhancer/admin")
  .map((specifier, at) => `import * as entry${at} from "${specifier}";\n`)
  .join("");
const library = `${imports}import { Model } from "model-enhancer";
import enhance from "model-enhancer/vite";
export class Book extends Model {}
enhance({ tsconfig: "." });
`;
const caller = `${imports}import type { Model } from "model-enhancer";
import { Book } from "./library.cjs";
export const book: Model = new Book();
`;

test.each([
  ["typescript-5.4", "node16"],
  ["typescript-5.9", "node20"],
  ["typescript-6", "node16"],
  ["typescript", "nodenext"],
])("on %s under %s, both module formats share one Model, and need no DOM or Node types", (typescript, module) => {
  expect(check({ "src/library.cts": library, "src/caller.mts": caller }, { module }, typescript)).toBe("");
});

test("a resolver that ignores package exports finds every entry point's types", () => {
  const files = { "src/library.ts": `${library}import * as admin from "model-enhancer/admin";\n` };
  const options = { module: "commonjs", moduleResolution: "node10", lib: ["es2022", "dom"] };
  expect(check(files, options, "typescript-5.4")).toBe("");
});

test("the admin pages take Request from the DOM or from Node's types", () => {
  const files = {
    "src/main.ts": `import { admin } from "model-enhancer/admin";
admin({ models: [], authorize: (request) => request.headers.get("x-user") });
`,
  };
  expect(check(files, { lib: ["es2022", "dom"] })).toBe("");
  expect(check(files, { types: ["node"] })).toBe("");
  expect(check(files, {})).toContain("Cannot find name 'Request'");
});
