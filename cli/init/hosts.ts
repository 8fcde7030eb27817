/** Finds the hosts that a project uses, and sets each up. Each step only adds, and gives what is left for a person to do. */
import { join } from "node:path";
import fastGlob from "fast-glob";
import { parseTsconfig } from "get-tsconfig";
import { importLine, isCommonJs, withPlugin, type Bundler } from "./bundler-config.js";
import type { Folder } from "./folder.js";
import { dependencyOf, scriptsOf, type Manifest } from "./manifest.js";

export interface Host {
  readonly name: string;
  readonly advice: string[];
}

type Plugins = { transform?: string }[];

const TRANSFORMER = "model-enhancer/transformer";
const SCRIPT_FILES = "{js,mjs,cjs,ts,mts,cts}";

function scriptsThatMatch(manifest: Manifest, pattern: RegExp): string[] {
  return scriptsOf(manifest).flatMap(([name, command]) => (pattern.test(command) ? [name] : []));
}

function configsOf(folder: Folder, bundler: Bundler): string[] {
  const find = (pattern: string): string[] => fastGlob.sync(pattern, { cwd: folder.path }).toSorted();
  if (bundler !== "esbuild") return find(`${bundler === "vite" ? "{vite,vitest}" : bundler}.config.${SCRIPT_FILES}`);
  const usesEsbuild = (name: string): boolean => /(?:from|require\s*\()\s*["']esbuild["']/.test(folder.text(name));
  return find(`{,scripts/}*.${SCRIPT_FILES}`).filter(
    (name) => usesEsbuild(name) && /\b(?:build|context)/.test(folder.text(name)),
  );
}

function addPlugin(folder: Folder, name: string, bundler: Bundler): string[] {
  const text = folder.text(name);
  if (text.includes(`model-enhancer/${bundler}`)) return [];
  const edited = withPlugin(name, text, bundler);
  if (edited === undefined)
    return [`Add the plugin to ${name}:\n\n  ${importLine(bundler, isCommonJs(text))}\n  plugins: [enhance()]`];
  folder.extend(name, edited, "the plugin");
  return [];
}

function bundlerHost(folder: Folder, manifest: Manifest, bundler: Bundler): Host | undefined {
  const configs = configsOf(folder, bundler);
  if (configs.length > 0) return { name: bundler, advice: configs.flatMap((name) => addPlugin(folder, name, bundler)) };
  const [script] = scriptsThatMatch(manifest, new RegExp(`(?:^|[\\s;&|])${bundler}(?:st)?(?:\\s|$)`));
  if (script === undefined) return undefined;
  const snippet = `${importLine(bundler, false)}\n\nexport default { plugins: [enhance()] };\n`;
  if (bundler === "vite" && !scriptsThatMatch(manifest, /\bvite(?:st)?\b.*\s(?:-c|--config)\b/).length) {
    folder.create("vite.config.mjs", snippet);
    return { name: bundler, advice: [] };
  }
  const where =
    bundler === "esbuild"
      ? "esbuild's command takes no plugins, so call build() from a script"
      : "Open its configuration";
  const lines = `  ${importLine(bundler, false)}\n  plugins: [enhance()]`;
  return { name: bundler, advice: [`The script "${script}" runs ${bundler}. ${where}, and add:\n\n${lines}`] };
}

function inheritedPlugins(folder: Folder): Plugins {
  try {
    return (parseTsconfig(join(folder.path, "tsconfig.json")).compilerOptions?.plugins ?? []) as Plugins;
  } catch {
    // The base may be in a package that is not installed yet, and the file itself may not be written yet.
    return [];
  }
}

function tspcHost(folder: Folder, manifest: Manifest): Host | undefined {
  const used = dependencyOf(manifest, "ts-patch") !== undefined || scriptsThatMatch(manifest, /\btspc\b/).length > 0;
  // TypeScript 7 has no transformers.
  if (!used || Number(/\d+/.exec(dependencyOf(manifest, "typescript") ?? "")?.[0]) >= 7) return undefined;
  const own = folder.json<{ compilerOptions?: { plugins?: Plugins } }>("tsconfig.json").compilerOptions?.plugins;
  const plugins = own ?? inheritedPlugins(folder);
  if (!JSON.stringify(plugins).includes(`"${TRANSFORMER}"`)) {
    const entry = { transform: TRANSFORMER };
    const path = ["compilerOptions", "plugins", ...(own ? [0] : [])];
    // A list of its own hides the one that a tsconfig inherits.
    folder.addJson("tsconfig.json", path, own ? entry : [entry, ...plugins], "the transformer");
  }
  return { name: "tspc", advice: [] };
}

function registerHost(manifest: Manifest): Host | undefined {
  const runs = scriptsThatMatch(manifest, /(?:^|[\s;&|])(?:(?:tsx|ts-node(?:-dev)?)\s|node\s[^;&|]*\.[cm]?ts(?:\s|$))/);
  const done = scriptsThatMatch(manifest, /model-enhancer\/register/);
  if (runs.length === 0) return undefined;
  const advice = runs
    .filter((name) => !done.includes(name))
    .map(
      (name) => `If the script "${name}" loads models, run its file with: node --import model-enhancer/register FILE`,
    );
  return { name: "node --import model-enhancer/register", advice };
}

/** `tsc` alone leaves the models unenhanced, so its scripts are named, though never rewritten. */
function compilerHost(folder: Folder, manifest: Manifest, emitting: string[]): Host {
  const name = "enhance build";
  const advice = emitting.map((script) => `In the script "${script}", replace tsc with enhance build.`);
  const free = ["build", "build:enhance"].find((script) => manifest.scripts?.[script] === undefined);
  if (free && scriptsThatMatch(manifest, /\benhance\s+build\b/).length === 0)
    folder.addJson("package.json", ["scripts", free], name, `the script "${free}"`);
  return { name, advice };
}

export function setUpHosts(folder: Folder, manifest: Manifest): Host[] {
  const bundlers = (["esbuild", "vite", "rollup", "webpack"] as const).map((it) => bundlerHost(folder, manifest, it));
  const builders = [...bundlers, tspcHost(folder, manifest)].filter((host) => host !== undefined);
  const hosts = [...builders, registerHost(manifest) ?? []].flat();
  const { noEmit } = folder.json<{ compilerOptions?: { noEmit?: boolean } }>("tsconfig.json").compilerOptions ?? {};
  const compiles = /(?:^|[\s;&|])tsp?c(?![\w-])(?![^;&|]*--(?:noEmit|emitDeclarationOnly))(?![^]*\bvite build)/;
  const patched = builders.some(({ name }) => name === "tspc");
  const emitting = noEmit || patched ? [] : scriptsThatMatch(manifest, compiles);
  const needed =
    hosts.length === 0 || emitting.length > 0 || scriptsThatMatch(manifest, /\benhance\s+build\b/).length > 0;
  return needed ? [compilerHost(folder, manifest, emitting), ...hosts] : hosts;
}
