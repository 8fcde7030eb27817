import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { PACKAGE } from "../built-ins.js";
import type { Program } from "../compiler/compiler.js";

const SPECIFIER = /\b(?:from|import|require|path)(?:\s|\/\*[^]*?\*\/|\/\/.*|[(=])*["'`]([^"'`\n]+)["'`]/g;

function stemOf(path: string): string {
  return path.replace(/(?:\.d)?\.[cm]?[jt]sx?$/, "");
}

interface Imports {
  /** Without extensions. */
  readonly stems: readonly string[];
  /** Has an import that only the compiler can follow. */
  readonly vague: boolean;
  /** Declares something that files can see without importing it. */
  readonly global: boolean;
}

/** Which files can see which, read from their text. Where it cannot tell, it assumes that they can. */
export class ImportGraph {
  readonly #imports = new Map<string, Imports>();
  readonly #files: string[];
  readonly #stems: Set<string>;

  /** `ownName` is that of the project's package, by which it may import itself. */
  constructor(
    program: Program,
    readonly ownName: string | undefined,
  ) {
    this.#files = program
      .fileNames()
      .filter((file) => !file.includes("/node_modules/") && !file.startsWith("bundled:"));
    this.#stems = new Set(this.#files.map(stemOf));
    for (const file of this.#files) this.#read(program, file);
  }

  #read(program: Program, file: string): void {
    const text = program.textOf(file);
    const { paths, baseUrl } = program.options;
    const stems: string[] = [];
    let vague = false;
    for (const [, specifier] of text.matchAll(SPECIFIER)) {
      if (specifier.startsWith(".")) {
        const stem = stemOf(posix.join(posix.dirname(file), specifier));
        stems.push(stem, `${stem}/index`);
        vague ||= !this.#stems.has(stem) && !this.#stems.has(`${stem}/index`);
      } else if (!isBuiltin(specifier) && specifier.split("/")[0] !== PACKAGE) {
        vague ||= !!(paths ?? baseUrl) || /^[#/]/.test(specifier) || `${specifier}/`.startsWith(`${this.ownName}/`);
      }
    }
    const global =
      !/^\s*(?:import|export)\b/m.test(text) ||
      /\bdeclare\s+(?:global|module)\b|\bexport\s+as\s+namespace\b/.test(text);
    this.#imports.set(file, { stems, vague, global });
  }

  /** Takes note of new text. Gives false if a file is, or was, one that everything can see. */
  update(program: Program, changed: readonly string[]): boolean {
    const isModule = (file: string): boolean => this.#imports.get(file)?.global === false;
    const were = changed.every(isModule);
    for (const file of changed) if (this.#imports.has(file)) this.#read(program, file);
    return were && changed.every(isModule);
  }

  /** The files and all that import them, however indirectly. Undefined if that reaches a global declaration. */
  dependentsOf(changed: readonly string[]): Set<string> | undefined {
    const importers = new Map<string, string[]>();
    const reached = new Set(changed);
    for (const [file, { stems, vague }] of this.#imports) {
      if (vague && changed.length > 0) reached.add(file);
      for (const stem of stems) (importers.get(stem) ?? importers.set(stem, []).get(stem)!).push(file);
    }
    for (const file of reached) {
      if (this.#imports.get(file)!.global) return undefined;
      for (const importer of importers.get(stemOf(file)) ?? []) reached.add(importer);
    }
    return reached;
  }
}
