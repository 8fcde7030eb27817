/** Each host as a user runs it. A driver builds src/main.ts and runs it, and gives `{ status, stdout, output }`. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import * as esbuild from "esbuild";
import esbuildPlugin from "model-enhancer/esbuild";
import rollupPlugin from "model-enhancer/rollup";
import vitePlugin from "model-enhancer/vite";
import webpackPlugin from "model-enhancer/webpack";
import { rollup } from "rollup";
import * as vite from "vite";
import webpack from "webpack";
import { root } from "../support/project.js";

export const TRANSFORMER = { plugins: [{ transform: "model-enhancer/transformer" }] };
/** Tools that are linked into a project would find this checkout's `typescript`, which is TypeScript 7. */
export const ALIAS = ["--require", join(root, "test/hosts/alias-typescript.cjs")];
export const isPackage = (id) => /^(?:model-enhancer|node:)/.test(id);

/** The arguments and options that run `tspc` on one of the installed compilers. */
export function tspcCommand(project, typescript, ...args) {
  const script = join(root, "node_modules", typescript === "typescript-6" ? "ts-patch-4" : "ts-patch-3", "bin/tspc.js");
  const env = {
    ...process.env,
    TSP_COMPILER_TS_PATH: join(root, "node_modules", typescript),
    TSP_CACHE_DIR: join(root, "node_modules/.cache", `ts-patch-${typescript}`),
  };
  return [process.execPath, [...ALIAS, script, ...args], { cwd: project.dir, env, encoding: "utf8" }];
}

export function tspc(project, typescript, ...args) {
  const { status, stdout, stderr } = spawnSync(...tspcCommand(project, typescript, ...args));
  return { status, stdout, output: stdout + stderr };
}

export const esbuildOptions = (project, more = {}) => ({
  absWorkingDir: project.dir,
  entryPoints: ["src/main.ts"],
  bundle: true,
  platform: "node",
  target: "node20",
  format: "esm",
  outfile: "bundle/main.mjs",
  logLevel: "silent",
  plugins: [esbuildPlugin()],
  ...more,
});

export const rollupOptions = (project, ...plugins) => ({
  input: project.path("src/main.ts"),
  external: isPackage,
  plugins: [rollupPlugin({ tsconfig: project.dir }), ...plugins],
  output: {
    dir: project.path("bundle"),
    entryFileNames: "main.mjs",
    chunkFileNames: "[name]-[hash].mjs",
    sourcemap: true,
  },
  onwarn() {},
});

export async function runRollup(options) {
  const bundle = await rollup(options);
  await bundle.write(options.output);
  await bundle.close();
}

export const viteOptions = (project, more = {}) => ({
  root: project.dir,
  configFile: false,
  logLevel: "silent",
  plugins: [vitePlugin()],
  ssr: { external: ["model-enhancer"] },
  server: { middlewareMode: true, ws: false },
  optimizeDeps: { noDiscovery: true },
  build: {
    ssr: "src/main.ts",
    outDir: "bundle",
    minify: true,
    sourcemap: true,
    rollupOptions: { output: { entryFileNames: "main.mjs", chunkFileNames: "[name]-[hash].mjs" } },
  },
  ...more,
});

export const webpackOptions = (project, more = {}) => ({
  context: project.dir,
  entry: "./src/main.ts",
  target: "node20",
  mode: "development",
  devtool: "source-map",
  externals: ({ request }, done) => done(null, isPackage(request) ? `commonjs ${request}` : undefined),
  output: { path: project.path("bundle"), filename: "main.cjs", chunkFilename: "[id].cjs" },
  resolveLoader: { modules: [join(root, "node_modules")] },
  plugins: [webpackPlugin()],
  ...more,
});

export function runWebpack(options) {
  return new Promise((resolve, reject) => {
    webpack(options, (error, stats) => {
      if (error ?? stats.hasErrors()) reject(error ?? new Error(stats.toString("errors-only")));
      else resolve(stats);
    });
  });
}

/** esbuild counts columns in bytes from 0. */
function textOfFailure({ errors, message }) {
  if (!errors?.[0]?.pluginName) return message;
  const lines = errors.map(({ text, location }) => {
    const { file = "", line = 0, column = 0, lineText = "" } = location ?? {};
    return `${file}:${line}:${Buffer.from(lineText).subarray(0, column).toString().length + 1} - error ${text}\n`;
  });
  return lines.join("");
}

const bundler = (build, file = "bundle/main.mjs") => ({
  async run(project) {
    try {
      await build(project);
    } catch (error) {
      return { status: 1, stdout: "", output: textOfFailure(error) };
    }
    return project.node(file);
  },
});

const compiler = (typescript, compile, compilerOptions) => ({
  options: { typescript, compilerOptions },
  run(project) {
    const result = compile(project);
    return result.status === 0 ? project.node("out/main.js") : result;
  },
});

const enhanceBuild = (typescript) => compiler(typescript, (project) => project.enhance("build"));
const patched = (typescript) => compiler(typescript, (project) => tspc(project, typescript, "--pretty"), TRANSFORMER);

const VITE_DEV = `
import enhance from "model-enhancer/vite";
import { createServer } from "vite";
const server = await createServer({
  logLevel: "silent",
  plugins: [enhance()],
  ssr: { external: ["model-enhancer"] },
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
});
// The program may go on after its module has loaded.
process.once("beforeExit", () => server.close());
await server.ssrLoadModule("/src/main.ts").catch((error) => { console.error(error.message); process.exitCode = 1; });
`;

/** `options` are for createProject. */
export const COMPILERS = {
  "enhance build on 5.4": enhanceBuild("typescript-5.4"),
  "enhance build on 5.9": enhanceBuild("typescript-5.9"),
  "enhance build on 6": enhanceBuild("typescript-6"),
  "enhance build on 7": enhanceBuild("typescript"),
};

export const PATCHED = {
  "tspc on 5.4": patched("typescript-5.4"),
  "tspc on 5.9": patched("typescript-5.9"),
  "tspc on 6": patched("typescript-6"),
};

export const BUNDLERS = {
  "esbuild, minified ESM with splitting": bundler((project) =>
    esbuild.build(
      esbuildOptions(project, {
        minify: true,
        splitting: true,
        outfile: undefined,
        outdir: "bundle",
        outExtension: { ".js": ".mjs" },
      }),
    ),
  ),
  "esbuild, minified CommonJS": bundler(
    (project) => esbuild.build(esbuildOptions(project, { minify: true, format: "cjs", outfile: "bundle/main.cjs" })),
    "bundle/main.cjs",
  ),
  "vite build": bundler((project) => vite.build(viteOptions(project))),
  "vite dev": {
    options: { packages: ["vite"] },
    run(project) {
      project.write({ "serve.mjs": VITE_DEV });
      return project.node("serve.mjs");
    },
  },
  rollup: bundler((project) => runRollup(rollupOptions(project))),
  webpack: bundler((project) => runWebpack(webpackOptions(project)), "bundle/main.cjs"),
  register: { run: (project) => project.node("--import", "model-enhancer/register", "src/main.ts") },
};

/** The command lines of the native compilers that serve `project`. */
export function compilerProcesses(project) {
  const { stdout } = spawnSync("ps", ["-A", "-ww", "-o", "args="], { encoding: "utf8" });
  return stdout.split("\n").filter((line) => line.includes("--api") && line.includes(project.dir));
}
