import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { load } from "js-yaml";
import { describe, expect, test } from "vitest";
import { loadSettings } from "../../transformers/settings/settings.js";
import { createProject, root } from "../support/project.js";

const named = (name) => `export default { name: ${JSON.stringify(name)}, status: () => 1 };`;
const fits = new Ajv({ strict: false }).compile(JSON.parse(readFileSync(join(root, "enhance.schema.json"), "utf8")));

function problemsOf(files) {
  try {
    loadSettings(createProject(files).dir);
  } catch (error) {
    return error.diagnostics.map(({ code, place, message, remedy }) => `${place.line} ${code} ${message} ${remedy}`);
  }
  return [];
}

function statusOf(files) {
  const { enhancers } = loadSettings(createProject(files).dir);
  return enhancers.map(({ enhancer, options }) => enhancer.status([], options));
}

describe("enhance.yml", () => {
  test.each(["", "# nothing\n", "enhancers:\nreport:\n", "---\nenhancers: []\n"])("%j sets nothing", (text) => {
    expect(loadSettings(createProject({ "enhance.yml": text }).dir)).toMatchObject({ enhancers: [], reports: [] });
  });

  test("gives enhancers with their options, and absolute report paths", () => {
    const text = `enhancers:\n  - a.ts\n  - use: .\\b\n    options: { size: 2 }\nreport: [out\\r.md, r.HTML]\n`;
    const project = createProject({ "enhance.yml": text, "a.ts": named("a"), "b/index.ts": named("b") });
    expect(loadSettings(project.dir)).toMatchObject({
      enhancers: [
        { enhancer: { name: "a" }, options: {} },
        { enhancer: { name: "b" }, options: { size: 2 } },
      ],
      reports: [project.path("out/r.md"), project.path("r.HTML")],
    });
    expect(fits(load(text))).toBe(true);
  });

  test.each([
    ["UTF-8 with a mark", (text) => Buffer.from(`\uFEFF${text}`)],
    ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
    ["Windows-1252", (text) => Buffer.from(text, "latin1")],
  ])("is read as %s with Windows line ends", (_, encode) => {
    const project = createProject({ "enhance.yml": encode("# Büro\r\nreport: büro.md\r\n") });
    expect(loadSettings(project.dir).reports).toEqual([project.path("büro.md")]);
  });

  test("is refused where encodings are mixed", () => {
    const project = createProject({ "enhance.yml": Buffer.from("# B\xfcro\nreport: b\xc3\xbcro.md\n", "latin1") });
    expect(project.enhance("check").output).toContain("line 1 is not UTF-8");
  });

  test.each([
    ["report: a.md\n\nenhancer:\n  - a\n", /^3 ENH5006 .*"enhancer".*Did you mean "enhancers"\?/],
    ["enhancers:\n  - use: a\n    optoins: {}\n", /^3 ENH5006 .*Did you mean "options"\?/],
    ["enhancers:\n  - a\n  - options: {}\n", /^3 ENH5006 This entry names no enhancer/],
    ["enhancers:\n  - use: a\n    options: [1]\n", /^3 ENH5006 options is not a mapping/],
    ["\nenhancers: a\n", /^2 ENH5006 enhancers is not a list/],
    ["report:\n  - a.md\n  - a.pdf\n", /^3 ENH5006 .*\.json, \.md or \.html/],
    ["- a\n", /^1 ENH5006 enhance.yml is not a mapping/],
  ])("%j is refused with its line, and by the schema", (text, expected) => {
    expect(problemsOf({ "enhance.yml": text })).toEqual([expect.stringMatching(expected)]);
    expect(fits(load(text))).toBe(false);
  });

  test.each([
    ["enhancers:\n  - @scope/plugin\n", /^2 ENH5006 .*not valid YAML.*such as @/],
    ["report: a.md\nreport: b.md\n", /^2 ENH5006 .*duplicated/],
    ["report: a.md\n---\nreport: b.md\n", /^2 ENH5006 .*more than one document/],
  ])("%j is not one valid document", (text, expected) => {
    expect(problemsOf({ "enhance.yml": text })).toEqual([expect.stringMatching(expected)]);
  });

  test("is not passed over under the name enhance.yaml", () => {
    expect(problemsOf({ "enhance.yaml": "report: a.md" })).toEqual([expect.stringContaining("Rename this file")]);
  });
});

describe("loading enhancers", () => {
  test("takes TypeScript, ES modules, CommonJS and factories", () => {
    const files = {
      "enhance.yml": "enhancers: [./a.mts, ./b.mjs, ./c.cjs, { use: ./d.js, options: { n: 4 } }]",
      "a.mts": `import n from "./n.mjs"; enum E { A = 1 } export default { name: "a", status: (): number => E.A * n };`,
      "n.mts": "export default 1 as number;",
      "b.mjs": `#!/usr/bin/env node\nimport data from "./data.json" with { type: "json" }; export default { name: "b", status: () => data.n };`,
      "data.json": { n: 2 },
      "c.cjs": `module.exports = { name: "c", status: () => require("./data.json").n + 1 };`,
      "d.ts": `export default ({ n }: { n: number }) => ({ name: "d", status: () => n });`,
    };
    expect(statusOf(files)).toEqual([1, 2, 3, 4]);
  });

  test("finds packages, their own dependencies, folders and tsconfig paths", () => {
    const files = {
      "enhance.yml": `enhancers: ["@acme/esm", old, ./local, ./aliased.ts]`,
      "node_modules/@acme/esm/package.json": { type: "module", exports: { import: "./lib/main.js" } },
      "node_modules/@acme/esm/lib/main.js": `import word from "dep"; export default { name: "esm", status: () => word };`,
      "node_modules/@acme/esm/node_modules/dep/package.json": { type: "module", exports: { import: "./i.js" } },
      "node_modules/@acme/esm/node_modules/dep/i.js": `export default "nested";`,
      "node_modules/old/index.js": `exports.default = { name: "old", status: () => "commonjs" };`,
      "local/package.json": { name: "local", type: "module", exports: { ".": "./dist/x.js" } },
      "local/dist/x.js": `export default { name: "local", status: () => "folder" };`,
      "tsconfig.json": { compilerOptions: { paths: { "~/*": ["./lib/*"] } } },
      "lib/word.ts": `export const word: string = "alias";`,
      "aliased.ts": `import { word } from "~/word"; export default { name: "aliased", status: () => word };`,
    };
    expect(statusOf(files)).toEqual(["nested", "commonjs", "folder", "alias"]);
  });

  test("import.meta and __dirname mean each module's own file", () => {
    const files = {
      "enhance.yml": "enhancers: [./p/main.ts]",
      "p/main.ts": `import { createRequire } from "node:module"; import { url } from "./lib/url.js";
        const require = createRequire(import.meta.url), __dirname = import.meta.dirname;
        export default { name: "p", status: () => [__dirname, url, require("./lib/dir.cjs")] };`,
      "p/lib/url.ts": "export const url = import.meta.url;",
      "p/lib/dir.cjs": "module.exports = __dirname;",
    };
    const ends = [/\/p$/, /^file:.*\/p\/lib\/url\.ts$/, /\/p\/lib$/];
    expect(statusOf(files)).toEqual([ends.map((end) => expect.stringMatching(end))]);
  });

  test("an ES module runs in strict mode, and a CommonJS file as it is", () => {
    const status = "status: () => (function () { return typeof this; })()";
    const files = {
      "enhance.yml": "enhancers: [./a.mjs, ./b.cjs]",
      "a.mjs": `export default { name: "a", ${status} };`,
      "b.cjs": `exports.default = { name: "b", ${status} };`,
    };
    expect(statusOf(files)).toEqual(["undefined", "object"]);
  });

  test("a syntax error's column counts characters", () => {
    const { dir } = createProject({ "enhance.yml": "enhancers: [./p.ts]", "p.ts": `const a = "ééé" ];` });
    const place = expect.objectContaining({ line: 1, column: 17 });
    expect(() => loadSettings(dir)).toThrow(
      expect.objectContaining({ diagnostics: [expect.objectContaining({ place })] }),
    );
  });

  test("a changed plugin, import or option is reloaded and changes the fingerprint", () => {
    const project = createProject({
      "enhance.yml": "enhancers: [{ use: ./p.ts, options: { n: 1 } }]",
      "p.ts": `import { a } from "./a.js"; export default { name: "p", status: (_, { n }) => [a, require("./late.cjs"), n] };`,
      "a.js": "export const a = 1;",
      "late.cjs": "module.exports = 1;",
    });
    const seen = new Set();
    const reload = (changed) => {
      project.write(changed);
      const { enhancers, fingerprint } = loadSettings(project.dir);
      seen.add(fingerprint);
      return enhancers[0].enhancer.status([], enhancers[0].options);
    };
    expect(reload({})).toEqual([1, 1, 1]);
    expect(reload({ "node_modules/.cache/model-enhancer/enhancer-modules.memo": "damaged" })).toEqual([1, 1, 1]);
    expect(seen.size).toBe(1);
    expect(loadSettings(project.dir).files).toEqual(["enhance.yml", "p.ts", "a.js", "late.cjs"].map(project.path));
    expect(reload({ "a.js": "export const a = 2;" })).toEqual([2, 1, 1]);
    expect(reload({ "late.cjs": "module.exports = 2;" })).toEqual([2, 2, 1]);
    expect(reload({ "enhance.yml": "enhancers: [{ use: ./p.ts, options: { n: 2 } }]" })).toEqual([2, 2, 2]);
    expect(reload({ "p.ts": named("p") })).toBe(1);
    expect(seen.size).toBe(5);
    rmSync(project.path("p.ts"));
    expect(() => reload({})).toThrow("there is no such file");
  });

  test.each([
    ["\n\nexport default { name: ", /^3 ENH5007 The enhancer .\/p.ts cannot be loaded: Unexpected end/],
    [`throw new Error("no licence")`, /^2 ENH5007 .*no licence\./],
    [`import "absent";`, /p.ts imports "absent", which cannot be found/],
    [`await 1; export {};`, /load synchronously/],
    [`export default async () => ({ name: "p" });`, /load synchronously/],
    [`export const p = { name: "p" };`, /default export is not an enhancer/],
    [`export default { name: "p", enhanceModle() {} };`, /Did you mean "enhanceModel"\?/],
    [`export default { name: "p", onStart() {} };`, /none of the hooks/],
    [`export default { name: "p", priority: "1", status() {} };`, /priority is not a number/],
    [named("tracking"), /^2 ENH5006 There is already an enhancer called tracking/],
  ])("refuses %j", (source, expected) => {
    const files = { "enhance.yml": "enhancers:\n  - ./p.ts\n", "p.ts": source };
    expect(problemsOf(files)).toEqual([expect.stringMatching(expected)]);
  });
});
