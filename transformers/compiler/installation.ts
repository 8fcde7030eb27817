import { statSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { diagnostic, ProjectError } from "../diagnostics/diagnostic.js";
import { slashes } from "../paths.js";
import { ClassicCompiler, type TypeScript } from "./classic.js";
import type { Compiler } from "./compiler.js";
import { NativeCompiler } from "./native.js";

/** The project's own `typescript` package. */
export interface Installation {
  readonly version: string;
  readonly native: boolean;
  require(specifier: string): unknown;
}

/** Finds a tsconfig from `-p`, which may name a file or a folder. Without it, looks in the current folder and upwards. */
export function findConfig(given: string | undefined, directory: string = process.cwd()): string {
  const path = resolve(directory, given ?? ".");
  const first = statSync(path, { throwIfNoEntry: false })?.isDirectory() ? join(path, "tsconfig.json") : path;
  for (
    let candidate = first, below = "";
    candidate !== below;
    candidate = resolve((below = candidate), "../../tsconfig.json")
  ) {
    if (statSync(candidate, { throwIfNoEntry: false })?.isFile()) return slashes(candidate);
    if (given !== undefined) break;
  }
  throw new ProjectError([diagnostic("noConfig", undefined, { path: first })]);
}

export function checkVersion(version: string): void {
  const [major, minor] = version.split(".").map(Number);
  if (major < 5 || (major === 5 && minor < 4) || (major === 7 && minor < 1)) {
    throw new ProjectError([diagnostic("compilerVersion", undefined, { version })]);
  }
}

export function findInstallation(configPath: string): Installation {
  for (const base of [configPath, import.meta.url]) {
    let manifest: string;
    try {
      manifest = createRequire(base).resolve("typescript/package.json");
    } catch {
      continue;
    }
    const require = createRequire(base);
    const { version } = require(manifest) as { version: string };
    checkVersion(version);
    return { version, native: parseInt(version, 10) >= 7, require };
  }
  throw new ProjectError([diagnostic("noCompiler", undefined)]);
}

/** Opens a project with its own compiler. The caller must `close()` it. */
export function openCompiler(configPath: string, bundles = false): Compiler {
  const installation = findInstallation(configPath);
  if (installation.native) return new NativeCompiler(installation, configPath, bundles);
  return new ClassicCompiler(installation.require("typescript") as TypeScript, configPath);
}
