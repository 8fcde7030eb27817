/** A project's package.json, and the commands that install what it lacks. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "../../packages/text/decode.js";
import { slashes } from "../../transformers/paths.js";
import type { Folder } from "./folder.js";

type Table = Partial<Record<string, string>>;

export interface Manifest {
  readonly version?: string;
  readonly packageManager?: string;
  readonly scripts?: Table;
  readonly dependencies?: Table;
  readonly devDependencies?: Table;
}

const LOCKFILES = { "pnpm-lock.yaml": "pnpm", "yarn.lock": "yarn", "bun.lock": "bun", "bun.lockb": "bun" };

export function dependencyOf(manifest: Manifest, name: string): string | undefined {
  return manifest.dependencies?.[name] ?? manifest.devDependencies?.[name];
}

export function scriptsOf(manifest: Manifest): [name: string, command: string][] {
  return Object.entries(manifest.scripts ?? {}).map(([name, command]) => [name, String(command)]);
}

function manifestIn(directory: string): Manifest {
  try {
    return JSON.parse(decodeText(readFileSync(join(directory, "package.json")))) as Manifest;
  } catch {
    return {};
  }
}

/** What to ask for to get this very package and its compiler. It may have come from a folder, a tarball or git. */
export function ownRanges(): { enhancer: string; typescript: string } {
  const home = slashes(dirname(createRequire(import.meta.url).resolve("model-enhancer/package.json")));
  const { version, devDependencies } = manifestIn(home);
  const [installer, inside] = home.split("/node_modules/");
  const asked = inside === undefined ? `file:${home}` : dependencyOf(manifestIn(installer), "model-enhancer");
  const enhancer = asked?.replace(/^file:(.*)/, (_, path: string) => `file:${slashes(resolve(installer, path))}`);
  return { enhancer: enhancer ?? `^${version}`, typescript: devDependencies!.typescript! };
}

export function packageManagerOf(folder: Folder, manifest: Manifest): string {
  const named = /^(?:npm|pnpm|yarn|bun)\b/.exec(manifest.packageManager ?? "")?.[0];
  return named ?? Object.entries(LOCKFILES).find(([lockfile]) => folder.has(lockfile))?.[1] ?? "npm";
}

export function installCommands(folder: Folder, manifest: Manifest, classic: boolean): string[] {
  const manager = packageManagerOf(folder, manifest);
  const add = manager === "npm" ? "npm install" : `${manager} add`;
  const commands = [
    ...(dependencyOf(manifest, "model-enhancer") ? [] : [`${add} model-enhancer`]),
    ...(dependencyOf(manifest, "typescript") ? [] : [`${add} -D typescript${classic ? "@6" : ""}`]),
  ];
  const installed = ["model-enhancer", "typescript"].every((name) => folder.has(`node_modules/${name}`));
  return commands.length > 0 || installed ? commands : [`${manager} install`];
}
