import { buildSync } from "esbuild";
import { schemaOf } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { withDatabase } from "../support/database.js";
import { createProject } from "../support/project.js";
import { source } from "./models.js";

// The build type-checks this file, so a wrong type fails every test below.
const types = `
import type { StandardSchemaV1 } from "@standard-schema/spec";
import { bind, schemaOf, type AnyModel, type ModelClass } from "model-enhancer";
import { User } from "./models.js";

const signUp = schemaOf(User, { only: ["name", "age"] });
export const standard: StandardSchemaV1 = signUp;
export async function use(user: User, any: ModelClass, record: AnyModel, names: string[], values: StandardSchemaV1.InferOutput<typeof signUp>) {
  await User.create(values);
  // @ts-expect-error not in only
  values.email;
  const made: User = (await bind(User, {}, { only: ["name", "team"] })).record;
  const kept: User = (await bind(user, {}, { only: ["tags"] })).record;
  await bind(any, {}, { only: names });
  await bind(record, {}, { only: names });
  // @ts-expect-error no such field
  await bind(User, {}, { only: ["emial"] });
  // @ts-expect-error a method
  await bind(user, {}, { only: ["save"] });
  // @ts-expect-error only is required
  await bind(User, {}, {});
  return [made, kept];
}
`;
const project = createProject(
  { "src/models.ts": source, "src/types.ts": types },
  { packages: ["@standard-schema/spec"], compilerOptions: { skipLibCheck: false, lib: ["es2022"] } },
).build();
const { User } = await project.import("out/models.js");
const check = (schema, input) => schema["~standard"].validate(input);

test("gives converted values at once, without those it must not set", () => {
  const schema = schemaOf(User);
  expect(schema["~standard"]).toMatchObject({ version: 1, vendor: "model-enhancer" });
  expect(check(schema, { name: "Ada", seenAt: "2026-01-05", id: 3, admin: true, other: 1 })).toStrictEqual({
    value: { name: "Ada", seenAt: new Date("2026-01-05") },
  });
});

test("gives issues with paths", () => {
  expect(check(schemaOf(User), { age: -1, score: "x" }).issues).toEqual([
    { path: ["name"], message: "Tell us your name" },
    { path: ["age"], message: "age must be at least 0" },
    { path: ["score"], message: "score must be a number" },
  ]);
  expect(check(schemaOf(User), 5).issues).toEqual([{ path: [], message: "input must be an object" }]);
  expect(check(schemaOf(User, { only: ["age"] }), new URLSearchParams("age=3"))).toEqual({ value: { age: 3 } });
});

describe("with a database", () => {
  withDatabase();

  test("checks uniqueness, and for a saved record ignores its own row", async () => {
    const input = { name: "Ada", email: "ada@example.com" };
    const ada = await User.create((await check(schemaOf(User), input)).value);
    expect((await check(schemaOf(User), input)).issues).toEqual([
      { path: ["email"], message: "email is already taken" },
    ]);
    expect((await check(schemaOf(ada), { ...input, name: "Grace" })).value.name).toBe("Grace");
    expect(ada.name).toBe("Ada");
  });
});

test("a bundle carries binding, schemas and message files only if it uses them", () => {
  const marks = ["to bind", "~standard", "no message files"];
  const carried = (names) => {
    const stdin = { contents: `export { ${names} } from "model-enhancer";`, resolveDir: project.dir };
    const [{ text }] = buildSync({
      stdin,
      bundle: true,
      platform: "node",
      format: "esm",
      logLevel: "error",
      write: false,
    }).outputFiles;
    return [...marks, "YYYY-MM-DD HH:MM"].filter((mark) => text.includes(mark));
  };
  expect(carried("Model, connect")).toEqual([]);
  expect(carried("schemaOf, loadMessages")).toEqual(expect.arrayContaining(marks));
});
