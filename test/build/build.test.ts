import { existsSync, readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createProject } from "../support/project.js";

const user = `import { CheckWith, Field, Indexed, Model, Required } from "model-enhancer";

@Indexed
export class User extends Model {
  @Field @Required name!: string;
  @Field
  @CheckWith((value) => {
    throw new Error("in a rule: " + value);
  })
  descr?: string;

  fail(): never {
    throw new Error("in a method");
  }
}
`;
const main = `import { User } from "./user.js";
const user = User.build({ name: "Ada", descr: "x" });
user.validate().catch((error) => {
  console.log(error.stack);
  try { user.fail(); } catch (failure) { console.log((failure as Error).stack); }
  return () => User.find("byName", "Ada").orderBy("descr desc");
});
`;
const files = { "src/user.ts": user, "src/main.ts": main };

describe.each(["typescript", "typescript-5.9"])("with %s", (typescript) => {
  test.each(["sourceMap", "inlineSourceMap"])("%s points stack traces at the user's own lines", (option) => {
    const project = createProject(files, { typescript, compilerOptions: { [option]: true } }).build();
    const { stdout } = project.node("--enable-source-maps", "out/main.js");
    expect(stdout).toMatch(/in a rule: x\n.*src\/user\.ts:8:11/);
    expect(stdout).toMatch(/in a method\n.*src\/user\.ts:13:11/);
  });

  test("an extended tsconfig gives its options, and declarations show the user's class alone", () => {
    const options = { target: "es2022", module: "nodenext", strict: true, types: [], declaration: true };
    const project = createProject(
      {
        ...files,
        "config/base.json": {
          compilerOptions: { ...options, rootDir: "../src", outDir: "../lib" },
          include: ["../src"],
        },
        "tsconfig.json": '{\n  // A comment\n  "extends": "./config/base.json",\n}',
        "ignored/broken.ts": "const x: number = '';",
      },
      { typescript, type: "commonjs" },
    ).build();
    expect(readdirSync(project.path("lib"))).toEqual([
      "enhancement-report.json",
      "main.d.ts",
      "main.js",
      "user.d.ts",
      "user.js",
    ]);
    expect(project.read("lib/user.js")).toContain('require("model-enhancer")');
    expect(project.read("lib/user.d.ts")).not.toContain("$");
  });

  test("a type error is reported as tsc does, and earlier output stays", () => {
    const project = createProject(files, { typescript }).build();
    const before = project.read("out/main.js");
    project.write({ "src/main.ts": `${main}const n: number = "one";\n` });
    const { status, stderr } = project.enhance("build");
    expect(status).toBe(1);
    expect(stderr).toContain("src/main.ts:8:7 - error TS2322: Type 'string' is not assignable to type 'number'.");
    expect(project.read("out/main.js")).toBe(before);
    expect(project.build("--no-check").read("out/main.js")).toContain('"one"');
  });

  test("a broken tsconfig is a diagnostic with its line", () => {
    const project = createProject(
      { ...files, "tsconfig.json": '{\n  "compilerOptions": { "strikt": true }\n}' },
      { typescript },
    );
    const { status, stderr } = project.enhance("build");
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^tsconfig\.json:2:24 - error TS50\d\d: Unknown compiler option/),
    ]);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test("without strictNullChecks, ? and | null still make a field nullable", () => {
    const source = `import { Model } from "model-enhancer";
      export class Note extends Model { a: string; b?: string; c: number | null; }`;
    const project = createProject(
      { "src/note.ts": source },
      { typescript, compilerOptions: { strict: false } },
    ).build();
    const [{ fields }] = JSON.parse(project.read("out/enhancement-report.json")).models;
    expect(fields.map(({ nullable }) => nullable)).toEqual([false, true, true]);
  });
});

describe("the other commands", () => {
  const project = createProject(files);

  test("check writes nothing", () => {
    expect(project.enhance("check").status).toBe(0);
    expect(existsSync(project.path("out"))).toBe(false);
  });

  test("status lists indexed models", () => {
    expect(project.enhance("status").stdout).toContain("\nEntity User: [name, descr]\n");
  });

  test("explain shows readable code", () => {
    expect(project.enhance("explain", "User").stdout).toMatchSnapshot();
    expect(project.enhance("explain", "Usr")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('Did you mean "User"?'),
    });
  });

  test("the report lists models, and queries with their SQL", () => {
    const { version, models, queries } = JSON.parse(project.build().read("out/enhancement-report.json"));
    expect(version).toBe(1);
    expect(models).toMatchObject([
      { name: "User", file: "src/user.ts", line: 4, table: "user", indexedFields: ["name", "descr"], tracked: true },
    ]);
    expect(models[0].injected).toContainEqual({ member: "findById", enhancer: "persistence", static: true });
    const sql = 'SELECT t."id", t."name", t."descr" FROM "user" t WHERE t."name" = ? ORDER BY t."descr" DESC, t."id"';
    expect(queries).toMatchObject([{ model: "User", query: "byName", file: "src/main.ts", line: 6, sql }]);
  });

  test("a missing tsconfig exits 1, and a wrong call 2", () => {
    expect(project.enhance("build", "-p", "nowhere.json")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("ENH5001"),
    });
    expect(project.enhance("build", "--frobnicate").status).toBe(2);
    expect(project.enhance("frobnicate").status).toBe(2);
  });

  test("plain tsc output throws NotEnhancedError with the fix", () => {
    project.node("node_modules/typescript/bin/tsc", "--outDir", "plain");
    expect(project.node("plain/main.js").stderr).toMatch(/NotEnhancedError: User was not enhanced.*enhance build/);
  });
});

test.each([false, true])(
  "an annotation that the build cannot see is refused at run time (experimental: %s)",
  (experimentalDecorators) => {
    const source = `import { Mask, Model } from "model-enhancer";
    const Secret = (...args: any[]) => void (Mask as any)(...args);
    class Card extends Model { @Secret pin = "1234"; }
    console.log(String(Card.build()));`;
    const project = createProject({ "src/main.ts": source }, { compilerOptions: { experimentalDecorators } }).build();
    expect(project.node("out/main.js").stderr).toContain(
      "NotEnhancedError: Card has an annotation that the build did not see",
    );
  },
);

test("a report cannot overwrite a source", () => {
  const sources = {
    "enhance.yml": "report: src/data.json",
    "src/data.json": "[1]",
    "src/main.ts": 'export { default } from "./data.json" with { type: "json" };',
  };
  const project = createProject(sources, { compilerOptions: { resolveJsonModule: true } });
  expect(project.enhance("build")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("ENH5008"),
  });
  expect(project.read("src/data.json")).toBe("[1]");
});
