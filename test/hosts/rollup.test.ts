import enhance from "model-enhancer/rollup";
import { watch } from "rollup";
import { expect, onTestFinished, test } from "vitest";
import { transformSync } from "esbuild";
import { ALIAS, compilerProcesses, rollupOptions, runRollup } from "./hosts.js";
import { CONST_ENUM, createShop, expectToFollowEdits, METADATA, THROWING } from "./shop.js";

const printed = (project) => project.node("bundle/main.mjs").stdout;

test("watch follows edits, and ends the compiler when it closes", async () => {
  const project = createShop();
  let problems = "";
  const watcher = watch(rollupOptions(project));
  onTestFinished(() => watcher.close());
  watcher.on("event", (event) => {
    if (event.code === "ERROR") problems = event.error.message;
    if (event.code === "BUNDLE_END") problems = "";
    void event.result?.close();
  });
  await expectToFollowEdits(project, "bundle/main.mjs", () => problems);
  expect(compilerProcesses(project)).not.toEqual([]);
  await watcher.close();
  await expect.poll(() => compilerProcesses(project), { timeout: 30_000 }).toEqual([]);
});

test("source maps lead to the user's lines, also when listed twice beside a transpiler", async () => {
  const project = createShop(THROWING.files);
  const seen = [];
  const transpiler = {
    name: "esbuild",
    transform(code) {
      seen.push(code);
      return transformSync(code, { loader: "ts", sourcemap: true });
    },
  };
  await runRollup(rollupOptions(project, transpiler, enhance({ tsconfig: project.dir })));
  expect(seen.join()).toMatch(/\$register.*: never/s);
  expect(project.node("--enable-source-maps", "bundle/main.mjs").stderr).toContain(project.path(THROWING.place));
});

test.each(["typescript", "typescript-5.4"])("keeps decorator metadata on %s", async (compiler) => {
  const project = createShop(METADATA.files, { compilerOptions: METADATA.compilerOptions, typescript: compiler });
  await runRollup(rollupOptions(project));
  expect(printed(project)).toBe(METADATA.printed);
});

test("fails if an earlier plugin has changed a model's file", async () => {
  const options = rollupOptions(createShop());
  options.plugins.unshift({ name: "banner", transform: { order: "pre", handler: (code) => `// Banner\n${code}` } });
  await expect(runRollup(options)).rejects.toThrow(/item\.ts - error ENH7002/);
});

test.each(["enhance(), typescript()", "typescript(), enhance()"])(
  "works as [%s] with @rollup/plugin-typescript",
  (plugins) => {
    const project = createShop(
      {
        ...CONST_ENUM.files,
        "build.cjs": `const { default: enhance } = require("model-enhancer/rollup");
const typescript = require("@rollup/plugin-typescript");
require("rollup")
  .rollup({ input: "src/main.ts", external: ["model-enhancer"], plugins: [${plugins}] })
  .then((bundle) => bundle.write({ dir: "out", entryFileNames: "main.mjs" }));`,
      },
      { typescript: "typescript-5.9", packages: ["rollup", "tslib", "@rollup/plugin-typescript"] },
    );
    const built = project.node(...ALIAS, "build.cjs");
    expect(built.status, built.output).toBe(0);
    expect(project.node("out/main.mjs").output).toBe(CONST_ENUM.printed);
  },
);
