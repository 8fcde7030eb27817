import { assertEnhanced, generated, timeCold, timeNode } from "../support/builds.js";
import { assertSame, interleave } from "../support/measure.js";
import { link, node, writeFiles } from "../support/project.js";

const script = (enhanced) => `import { build } from "esbuild";
${enhanced ? 'import enhance from "model-enhancer/esbuild";' : ""}
await build({
  entryPoints: ["src/main.ts"],
  outdir: "dist",
  bundle: true,
  format: "esm",
  platform: "node",
  target: "node20",
  sourcemap: true,
  logLevel: "error",
  external: ["libsql"],
  plugins: [${enhanced ? "enhance()" : ""}],
});
`;

function project(context, name, enhanced) {
  const made = generated(context, name);
  link(made.folder, "esbuild");
  writeFiles(made.folder, { "bundle.js": script(enhanced) });
  return made;
}

const exportsOf = (folder) =>
  node(folder, "--input-type=module", "-e", 'console.log(Object.keys(await import("./dist/main.js")).join())');

export default async function* esbuild(context) {
  const { folder, size } = project(context, "esbuild", true);
  const bare = project(context, "esbuild-bare", false).folder;
  const { both, theirs } = await interleave(
    {
      both: async () => ({ cold: await timeCold(folder, "bundle.js"), warm: await timeNode(folder, "bundle.js") }),
      theirs: () => timeNode(bare, "bundle.js"),
    },
    context.plan(9, 0, 55),
  );
  assertSame({ with: exportsOf(folder), without: exportsOf(bare) });
  assertEnhanced(folder, "dist/main.js");
  const row = (key) => ({ beside: "bare esbuild", ours: both.map((sample) => sample[key]), theirs });
  yield { work: `esbuild with the plugin, cold, ${size}`, ...row("cold"), target: 3 };
  yield { work: "esbuild with the plugin, warm cache", ...row("warm"), target: 1.3 };
}
