// Builds dist/: one run time in ES modules, and one set of declarations, for `import` and `require` alike.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Each entry point's source and, where it has a default export, the name under which the source also exports that. */
const ENTRIES = {
  index: ["packages/model/index"],
  sqlite: ["packages/sqlite/index"],
  postgres: ["packages/postgres/index"],
  csv: ["packages/csv/index"],
  tracking: ["packages/tracking/index"],
  fixtures: ["packages/fixtures/index"],
  admin: ["packages/admin/index"],
  store: ["packages/store/index"],
  plugin: ["transformers/plugin"],
  testing: ["transformers/testing/index"],
  transformer: ["transformers/hosts/transformer", "transformer"],
  esbuild: ["transformers/hosts/esbuild", "enhance"],
  vite: ["transformers/hosts/vite", "enhance"],
  rollup: ["transformers/hosts/rollup", "enhance"],
  webpack: ["transformers/hosts/webpack", "enhance"],
  register: ["transformers/hosts/register"],
};

/** Files that are run or loaded by path, and that users do not import. */
const PROGRAMS = {
  cli: "cli/main",
  "register-hooks": "transformers/hosts/register-hooks",
  "report-pages": "transformers/report/pages",
};

const entries = Object.entries(ENTRIES).filter(([, [source]]) => existsSync(`${source}.ts`));
const sources = [...entries.map(([name, [source]]) => [name, source]), ...Object.entries(PROGRAMS)];

/** The conformance suite's models are compiled at the end, by the command line that is built here. */
const conformanceModels = {
  name: "conformance-models",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\/models\/models\.js$/ }, () => ({ path: "./conformance/models.js", external: true })),
};

/**
 * esbuild makes a chunk for each set of entry points that share a file, and Node takes a millisecond to load each. So a
 * file that uses any part of the core run time is made to reach all of it, which keeps the core in one chunk.
 */
const USES_CORE = /^import (?!type)[^;]*\/(?:model|query|sql|text|validation)\/[\w-]+\.js";/m;
const oneCore = {
  name: "one-core",
  setup: ({ onLoad }) =>
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const text = readFileSync(path, "utf8");
      const core = USES_CORE.test(text) ? `import ${JSON.stringify(resolve("packages/model/index.ts"))};` : "";
      return { contents: text + core, loader: "ts" };
    }),
};

rmSync("dist", { recursive: true, force: true });
const { metafile } = await build({
  entryPoints: sources.map(([out, source]) => ({ in: `${source}.ts`, out })).filter((entry) => existsSync(entry.in)),
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  packages: "external",
  plugins: [conformanceModels, oneCore],
  metafile: true,
  logLevel: "warning",
  logOverride: { "ignored-bare-import": "silent" },
});
// esbuild imports chunks from which a file needs nothing. They have no side effects, as package.json says, so Node would
// load them in vain, and a user's esbuild warns of each where the package is linked.
for (const file of readdirSync("dist").map((name) => `dist/${name}`)) {
  writeFileSync(file, readFileSync(file, "utf8").replace(/^import "\.\/chunk-\w+\.js";\n/gm, ""));
}
if (existsSync("dist/cli.js")) chmodSync("dist/cli.js", 0o755);

// `require` gets a CommonJS file that hands on the ES module's exports, so there is still one run time. The names are
// spelled out because Node reads them from the text when an ES module imports a CommonJS package that re-exports ours.
for (const [name] of entries) {
  const names = metafile.outputs[`dist/${name}.js`].exports;
  const lines = [
    '"use strict";',
    `const entry = require("./${name}.js");`,
    ...(names.includes("default") ? ['Object.defineProperty(exports, "__esModule", { value: true });'] : []),
    ...names.map((key) => `exports.${key} = entry.${key};`),
  ];
  writeFileSync(`dist/${name}.cjs`, `${lines.join("\n")}\n`);
}

const flags = ["--noEmit", "false", "--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...flags], { stdio: "inherit" });
// ES modules can import CommonJS declarations, but not the other way round.
writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
for (const [name, [source, main]] of entries) {
  const from = `from "./types/${source}.js";\n`;
  const text = `export * ${from}${main ? `export { ${main} as default } ${from}` : ""}`;
  writeFileSync(`dist/${name}.d.ts`, text);
  writeFileSync(`dist/${name}.d.cts`, text);
}

// Only the declarations that an entry point reaches are published.
const reached = new Set(entries.map(([name]) => join("dist", `${name}.d.ts`)));
for (const file of reached) {
  for (const [, path] of readFileSync(file, "utf8").matchAll(/"(\.\.?\/[^"]+)\.js"/g)) {
    const imported = join(dirname(file), `${path}.d.ts`);
    if (existsSync(imported)) reached.add(imported);
  }
}
for (const file of readdirSync("dist/types", { recursive: true }).map((name) => join("dist/types", name))) {
  if (file.endsWith(".d.ts") && !reached.has(file)) rmSync(file);
}

execFileSync(process.execPath, ["dist/cli.js", "build", "--no-check", "-p", "packages/testing/models"], {
  stdio: ["ignore", "ignore", "inherit"],
});
rmSync("dist/conformance/enhancement-report.json");
