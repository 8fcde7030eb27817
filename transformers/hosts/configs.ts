import { readFileSync, statSync } from "node:fs";
import { dirname, extname, join, resolve } from "node:path";
import {
  createFilesMatcher,
  createPathsMatcher,
  findTsconfig,
  parseTsconfig,
  type TsConfigJsonResolved,
} from "get-tsconfig";
import { decodeText } from "../../packages/text/decode.js";
import { slashes } from "../paths.js";

export const TYPESCRIPT = /\.(?:[cm]?ts|tsx)$/;
export const SCRIPT = /\.(?:[cm]?[jt]s|[jt]sx)$/;

const SOURCES_OF: Readonly<Record<string, readonly string[]>> = {
  ".js": [".ts", ".tsx"],
  ".jsx": [".tsx", ".ts"],
  ".mjs": [".mts"],
  ".cjs": [".cts"],
};
const IMPLIED = [".ts", ".tsx", ".js", "/index.ts", "/index.tsx", "/index.js"];

export function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
  } catch {
    // A part of the path is a file, or cannot be read.
    return false;
  }
}

/** The file that TypeScript takes `path` to mean: `a.js` and `a` may be `a.ts`. */
export function sourceAt(path: string): string | undefined {
  const extension = extname(path);
  const sources = (SOURCES_OF[extension] ?? []).map((source) => path.slice(0, -extension.length) + source);
  return [...sources, path, ...IMPLIED.map((ending) => resolve(path) + ending)].find(isFile);
}

/** TypeScript reads a tsconfig in UTF-16 too. get-tsconfig does not, but it asks its cache before it reads a file. */
class DecodingCache extends Map<string, string> {
  override get(key: string): string | undefined {
    const path = /^readFileSync:(.*):utf8$/s.exec(key)?.[1];
    return path === undefined ? super.get(key) : decodeText(readFileSync(path));
  }
}

/** A tsconfig, read without a compiler. */
export class Config {
  readonly json: TsConfigJsonResolved = {};
  #includes: ((file: string) => unknown) | undefined;
  #paths: ((specifier: string) => string[]) | null = null;

  constructor(readonly path: string) {
    try {
      this.json = parseTsconfig(path, new DecodingCache());
      this.#paths = createPathsMatcher({ path, config: this.json });
    } catch {
      // The compiler says what is wrong with it, and where.
    }
  }

  /** A solution lists other projects, and has no files of its own. */
  get isSolution(): boolean {
    const { files, include, references } = this.json;
    return references !== undefined && (files ?? include) !== undefined && !files?.length && !include?.length;
  }

  get references(): string[] {
    return (this.json.references ?? []).map((reference) => {
      const path = resolve(dirname(this.path), reference.path);
      return slashes(path.endsWith(".json") ? path : join(path, "tsconfig.json"));
    });
  }

  includes(file: string): boolean {
    return (this.#includes ??= createFilesMatcher({ path: this.path, config: this.json }))(file) !== undefined;
  }

  pathsFor(specifier: string): string[] {
    return this.#paths?.(specifier) ?? [];
  }
}

/** The main tsconfig, those that it refers to, and those of linked packages, as they were when first read. */
export class Configs {
  readonly #byPath = new Map<string, Config>();
  readonly #byFile = new Map<string, Config>();
  readonly main: Config;
  /** The main one and all that it refers to, without solutions. */
  readonly family: Config[];

  constructor(path: string) {
    const all = new Set([(this.main = this.#at(path))]);
    for (const config of all) for (const reference of config.references) all.add(this.#at(reference));
    this.family = [...all].filter((config) => !config.isSolution);
  }

  #at(path: string): Config {
    if (!this.#byPath.has(path)) this.#byPath.set(path, new Config(path));
    return this.#byPath.get(path)!;
  }

  #nearest(file: string): Config | undefined {
    const path = findTsconfig(dirname(file));
    const config = path === undefined ? undefined : this.#at(slashes(path));
    return [config, ...(config?.references ?? []).map((reference) => this.#at(reference))].find((one) =>
      one?.includes(file),
    );
  }

  /** The one that includes `file`. For a file that is only imported, the main one. */
  of(file: string): Config {
    let config = this.#byFile.get(file);
    config ??= this.family.find((one) => one.includes(file)) ?? this.#nearest(file) ?? this.family[0] ?? this.main;
    this.#byFile.set(file, config);
    return config;
  }

  /** Resolves a relative import, or one through `paths`, as TypeScript does. Undefined for any other. */
  resolve(specifier: string, importer: string): string | undefined {
    if (/^(?:\.\.?(?:\/|$)|\/|[A-Za-z]:[\\/])/.test(specifier)) {
      return sourceAt(resolve(dirname(importer), specifier) + (/(?:^|\/)\.{0,2}$/.test(specifier) ? "/index" : ""));
    }
    if (slashes(importer).includes("/node_modules/")) return undefined;
    const found = this.of(slashes(importer)).pathsFor(specifier).map(sourceAt);
    return found.find((file) => file !== undefined && !/\.d\.[cm]?ts$/.test(file));
  }
}
