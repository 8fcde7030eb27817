import { cpSync } from "node:fs";
import { join } from "node:path";
import { assertEnhanced, emitted, generated, timeCold } from "../support/builds.js";
import { assertSame, interleave } from "../support/measure.js";
import { COMPILER_OPTIONS, link, node, root, writeFiles } from "../support/project.js";

const tspc = "node_modules/ts-patch/bin/tspc.js";

function project(context, name, plugins) {
  const made = generated(context, name);
  link(made.folder, "typescript", "typescript-6");
  // Through a link, ts-patch would find the checkout's TypeScript 7. Its other dependencies come through NODE_PATH.
  cpSync(join(root, "node_modules/ts-patch-4"), join(made.folder, "node_modules/ts-patch"), { recursive: true });
  writeFiles(made.folder, { "tsconfig.json": { compilerOptions: { ...COMPILER_OPTIONS, plugins }, include: ["src"] } });
  return made;
}

export default async function* transformer(context) {
  process.env.NODE_PATH = join(root, "node_modules");
  process.env.TSP_COMPILER_TS_PATH = join(root, "node_modules/typescript-6");
  process.env.TSP_CACHE_DIR = join(context.scratch, "ts-patch");
  const { folder, size } = project(context, "tspc", [{ transform: "model-enhancer/transformer" }]);
  const plain = project(context, "tspc-plain", []).folder;
  // The first run patches the compiler, and keeps the result.
  node(plain, tspc, "--version");
  const sides = { ours: () => timeCold(folder, tspc), theirs: () => timeCold(plain, tspc) };
  const samples = await interleave(sides, context.plan(5, 0, 90));
  assertSame({ with: emitted(folder), without: emitted(plain) });
  assertEnhanced(folder, "dist/main.js");
  yield { work: `\`tspc\` 6 with the transformer, ${size}`, beside: "`tspc` without it", ...samples, target: 1.15 };
}
