import { readFileSync } from "node:fs";
import * as esbuild from "esbuild";
import enhance from "model-enhancer/esbuild";
import { expect, onTestFinished, test } from "vitest";
import { compilerProcesses, esbuildOptions } from "./hosts.js";
import { createShop, expectToFollowEdits, NUMBER_CODE, SHOP, THROWING } from "./shop.js";

const printed = (project) => project.node("bundle/main.mjs").stdout;
const loading = (filter, load) => ({ name: "other", setup: (build) => build.onLoad({ filter }, load) });

test("rebuild() follows a type, and dispose() ends the compiler", async () => {
  const project = createShop();
  const context = await esbuild.context(esbuildOptions(project));
  await context.rebuild();
  expect(printed(project)).toBe("string\n");
  project.write(NUMBER_CODE);
  await context.rebuild();
  expect(printed(project)).toBe("number\n");
  await context.dispose();
  await expect.poll(() => compilerProcesses(project), { timeout: 30_000 }).toEqual([]);
});

test("watch() follows edits", async () => {
  const project = createShop();
  let errors = [];
  const listener = { name: "listener", setup: (build) => build.onEnd((result) => void ({ errors } = result)) };
  const context = await esbuild.context(esbuildOptions(project, { plugins: [enhance(), listener] }));
  onTestFinished(() => context.dispose());
  await context.watch();
  await expectToFollowEdits(project, "bundle/main.mjs", () =>
    errors.map(({ location, text }) => `${location.file} ${text}`).join(),
  );
});

test("a bundle holds no compiler, and its source map leads to the user's lines", async () => {
  const project = createShop(THROWING.files);
  const { metafile } = await esbuild.build(esbuildOptions(project, { sourcemap: true, minify: true, metafile: true }));
  expect(
    Object.keys(metafile.inputs).filter((input) => /node_modules\/(?:typescript|esbuild|magic-string)/.test(input)),
  ).toEqual([]);
  expect(project.node("--enable-source-maps", "bundle/main.mjs").stderr).toContain(project.path(THROWING.place));
});

test.each(["before", "after"])("works %s another onLoad plugin, and when listed twice", async (order) => {
  const project = createShop({ "src/search.ts": "export const named = 1;\nconsole.log('BANNER');" });
  const other = loading(/\.ts$/, ({ path }) =>
    path.endsWith("search.ts")
      ? { contents: readFileSync(path, "utf8").replace("BANNER", "hello"), loader: "ts" }
      : undefined,
  );
  const plugins = order === "before" ? [enhance(), other, enhance()] : [other, enhance(), enhance()];
  const result = await esbuild.build(esbuildOptions(project, { plugins }));
  expect(printed(project)).toBe("hello\nstring\n");
  expect(result.metafile).toBeUndefined();
});

test("fails if an earlier plugin takes a model's file", async () => {
  const other = loading(/\.ts$/, ({ path }) => ({ contents: readFileSync(path), loader: "ts" }));
  await expect(esbuild.build(esbuildOptions(createShop(), { plugins: [other, enhance()] }))).rejects.toThrow(
    /item\.ts.*ENH7002/,
  );
});

test("refuses a model outside the tsconfig, and takes a file there that only uses models", async () => {
  const project = createShop({
    "tools/report.ts": `import { QueryError } from "model-enhancer";\nimport "../src/main.js";\n// class A extends Model {}\nclass Mine extends QueryError {}`,
    "tools/stray.ts": `import { Model as Base } from "model-enhancer";\n\nexport class Stray extends Base {}`,
  });
  await esbuild.build(esbuildOptions(project, { entryPoints: ["tools/report.ts"] }));
  expect(printed(project)).toBe("string\n");
  await expect(esbuild.build(esbuildOptions(project, { entryPoints: ["tools/stray.ts"] }))).rejects.toThrow(
    /tools\/stray\.ts:3:7: .*ENH7001/,
  );
});

test("takes another tsconfig, and writes the reports of enhance.yml", async () => {
  const project = createShop({
    "tsconfig.json": { files: ["src/kinds.ts"] },
    "tsconfig.app.json": { compilerOptions: { module: "nodenext", strict: true }, include: ["src"] },
    "enhance.yml": "report: [report.json]\n",
  });
  await esbuild.build(esbuildOptions(project, { plugins: [enhance({ tsconfig: "tsconfig.app.json" })] }));
  expect(JSON.parse(project.read("report.json")).models.map(({ name }) => name)).toEqual(["Item"]);
});

test("names a missing tsconfig, a misspelt option and an unsupported compiler", async () => {
  const build = (project, options) => esbuild.build(esbuildOptions(project, { plugins: [enhance(options)] }));
  await expect(build(createShop(), { tsconfig: "nothing.json" })).rejects.toThrow(/ENH5001.*nothing\.json/);
  expect(() => enhance({ tsConfig: "a.json" })).toThrow('no option "tsConfig"');
  const old = createShop({
    "app/tsconfig.json": {},
    "app/main.ts": SHOP["src/kinds.ts"],
    "app/node_modules/typescript/package.json": { version: "5.3.3" },
  });
  await expect(build(old, { tsconfig: "app" })).rejects.toThrow("ENH5003: TypeScript 5.3.3 is not supported");
  expect(old.enhance("build", "-p", "app").stderr).toMatch(/ENH5003.*5\.3\.3.*5\.4 to 6\.x, or 7\.1/s);
});
