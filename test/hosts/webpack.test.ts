import { expect, onTestFinished, test } from "vitest";
import webpack from "webpack";
import { ALIAS, compilerProcesses, runWebpack, webpackOptions } from "./hosts.js";
import { CONST_ENUM, createShop, expectToFollowEdits, NUMBER_CODE, THROWING } from "./shop.js";

const printed = (project) => project.node("bundle/main.cjs").stdout;

test("watch follows edits, and ends the compiler when it closes", async () => {
  const project = createShop();
  let problems = "";
  const watching = webpack(webpackOptions(project)).watch({}, (error, stats) => {
    problems = error?.message ?? (stats.hasErrors() ? stats.toString("errors-only") : "");
  });
  const close = () => new Promise((resolve) => watching.close(resolve));
  onTestFinished(close);
  await expectToFollowEdits(project, "bundle/main.cjs", () => problems);
  await close();
  await expect.poll(() => compilerProcesses(project), { timeout: 30_000 }).toEqual([]);
});

test("the cache on disk does not keep a model whose types have changed", async () => {
  const project = createShop();
  const cache = { type: "filesystem", cacheDirectory: project.path("webpack-cache") };
  await runWebpack(webpackOptions(project, { cache }));
  project.write(NUMBER_CODE);
  await runWebpack(webpackOptions(project, { cache }));
  expect(printed(project)).toBe("number\n");
});

test("a production bundle with the run time in it works, and its source map leads to the user's lines", async () => {
  const project = createShop({
    "src/stored.ts": `import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { Item } from "./item.js";
void connect({ store: sqlite(":memory:") }).then(async () => console.log(String(await Item.create({ code: "a" }))));`,
  });
  await runWebpack(
    webpackOptions(project, { entry: "./src/stored.ts", mode: "production", externals: [], devtool: false }),
  );
  expect(project.node("bundle/main.cjs").output).toBe("Item[1]\n");
  project.write(THROWING.files);
  await runWebpack(webpackOptions(project));
  expect(project.node("--enable-source-maps", "bundle/main.cjs").stderr).toContain(THROWING.place);
});

test.each([false, true])("works beside ts-loader with transpileOnly %s", (transpileOnly) => {
  const project = createShop(
    {
      ...CONST_ENUM.files,
      "build.cjs": `const { default: enhance } = require("model-enhancer/webpack");
require("webpack")({
  entry: "./src/main.ts", target: "node", mode: "none", output: { filename: "main.cjs" }, plugins: [enhance()],
  externals: { "model-enhancer": "commonjs model-enhancer" },
  module: { rules: [{ test: /\\.ts$/, loader: "ts-loader", options: { transpileOnly: ${transpileOnly} } }] },
}, (error, stats) => console.log(error ?? stats.toJson().errors.map(({ message }) => message).join()));`,
    },
    {
      typescript: "typescript-5.9",
      packages: ["webpack", "ts-loader"],
      compilerOptions: { module: "esnext", moduleResolution: "bundler" },
    },
  );
  expect(project.node(...ALIAS, "build.cjs").output).toBe("\n");
  expect(project.node("dist/main.cjs").output).toBe(CONST_ENUM.printed);
});
