import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { TRANSFORMER, tspc, tspcCommand } from "./hosts.js";
import { createShop, expectToFollowEdits, NUMBER_CODE, SHOP, WITHOUT_NAME } from "./shop.js";

const shop = (typescript, compilerOptions = {}, files = {}) =>
  createShop(files, { typescript, compilerOptions: { ...TRANSFORMER, ...compilerOptions } });

function compile(project, typescript, ...args) {
  const { status, output } = tspc(project, typescript, ...args);
  expect(status, output).toBe(0);
  const run = project.node("out/main.js");
  expect(run.status, run.output).toBe(0);
  return run.stdout;
}

// With isolatedModules the compiler emits the changed file and no other.
describe.each([
  ["typescript-5.4", { incremental: true }, []],
  ["typescript-6", { composite: true }, ["--build"]],
])("incremental builds on %s with %o", (typescript, options, args) => {
  test("follow a type in another file, and fail until an error is put right", () => {
    const project = shop(typescript, { ...options, isolatedModules: true });
    expect(compile(project, typescript, ...args)).toBe("string\n");
    project.write(NUMBER_CODE);
    expect(compile(project, typescript, ...args)).toBe("number\n");

    const good = project.read("out/item.js");
    project.write(WITHOUT_NAME);
    for (const { status, output } of [tspc(project, typescript, ...args), tspc(project, typescript, ...args)]) {
      expect(output).toMatch(/src\/search\.ts\(2,\d+\): error TS91001: ENH1001: Item has no field "name"/);
      expect(status).not.toBe(0);
    }
    expect(project.read("out/item.js")).toBe(good);
    project.write(SHOP);
    expect(compile(project, typescript, ...args)).toBe("string\n");
  }, 240_000);
});

test("--watch follows edits", async () => {
  const project = shop("typescript-5.9", { isolatedModules: true });
  const child = spawn(...tspcCommand(project, "typescript-5.9", "--watch", "--preserveWatchOutput"));
  onTestFinished(() => void child.kill());
  let log = "";
  child.stdout.on("data", (chunk) => (log += chunk));
  const lastPass = () => log.split("Watching for file changes").at(-2) ?? "";
  await expectToFollowEdits(project, "out/main.js", () => (lastPass().includes("Found 0 errors") ? "" : lastPass()));
}, 240_000);

test("a warning does not fail the build, and a plugin listed twice enhances once", () => {
  const item = SHOP["src/item.ts"]
    .replace("{ Model }", "{ Indexed, Model }")
    .replace("export class", "@Indexed export class");
  const project = shop(
    "typescript-5.9",
    { plugins: [...TRANSFORMER.plugins, ...TRANSFORMER.plugins] },
    { "src/item.ts": item },
  );
  const { status, output } = tspc(project, "typescript-5.9");
  expect(output).toContain("warning ENH3009");
  expect(status).toBe(0);
  expect(project.read("out/item.js").match(/static \$fields/g)).toHaveLength(1);
});

const ENHANCER = `import { defineEnhancer } from "model-enhancer/plugin";
export default defineEnhancer({
  name: "probe",
  enhanceModel(model, edit, { word }) {
    const upper = edit.addImport("node:querystring", "escape");
    edit.addMember(\`probe(shadowed = "own") { return [idle, LIMIT, Level.Low, shadowed, { idle }.idle, \${upper}("\${word} !")].join(); }\`);
    edit.wrapMethod("greet", { before: "const seen = await 1;", after: "console.log('after', seen);" });
  },
});
`;
const PROBED = {
  "probe.mjs": ENHANCER,
  "enhance.yml": "enhancers:\n  - use: ./probe.mjs\n    options: { word: one }\nreport: [report.json]\n",
  "src/marks.ts": `import { defineAnnotation } from "model-enhancer";
console.log("annotations were loaded");
export const Marked = defineAnnotation("Marked");`,
  "src/values.ts": `export const idle = "idle", shadowed = "imported";\nexport const enum Level { Low = -2 }`,
  "src/main.ts": `import { Model, validation } from "model-enhancer";
import { Marked } from "./marks.js";
import { idle, Level, shadowed } from "./values.js";
export const LIMIT = 3;
@Marked class Note extends Model {
  async greet() { return "hello"; }
}
const absent = undefined as { v: ReturnType<typeof validation> } | undefined;
absent?.v.required(LIMIT);
console.log((Note.build({}) as any).probe());
void Note.build({}).greet().then(console.log);
`,
};

test.each([
  ["typescript-5.4", "commonjs"],
  ["typescript-6", "module"],
])("an enhancer's code means in the tree what it means in text, on %s as %s", (typescript, type) => {
  const project = createShop(
    { ...PROBED, "src/item.ts": "export {};", "src/search.ts": "export {};" },
    { typescript, type, compilerOptions: { ...TRANSFORMER, incremental: true } },
  );
  expect(compile(project, typescript)).toBe("idle,3,-2,own,idle,one%20!\nafter 1\nhello\n");
  expect(existsSync(project.path("report.json"))).toBe(true);
  project.write({ "enhance.yml": PROBED["enhance.yml"].replace("one", "two") });
  expect(compile(project, typescript)).toContain("two%20!");
});
