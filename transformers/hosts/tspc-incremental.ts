/**
 * Under --incremental, --watch and --build, the compiler emits only the files whose JavaScript it thinks has changed.
 * Ours also changes with a type in another file, so this notes the edits that each output has, and emits the rest.
 */
import { createHash } from "node:crypto";
import { readFileSync, rmSync } from "node:fs";
import type ts from "typescript-6";
import type { FileEdits } from "../apply/edits.js";
import type { TypeScript } from "../compiler/classic.js";
import type { Analysis } from "../pipeline.js";
import { isDeclarationFile, relativePath } from "../paths.js";

interface BuildInfo {
  /** Up to TypeScript 5.5 the lists are one level down. */
  program?: BuildInfo;
  fileNames?: string[];
  affectedFilesPendingEmit?: unknown[];
  modelEnhancer?: Record<string, string>;
}

/** A program that a builder drives. The builder ends each pass by asking it to write the .tsbuildinfo. */
export interface BuiltProgram extends ts.Program {
  getBuildInfo(...args: unknown[]): BuildInfo;
  emitBuildInfo(write?: ts.WriteFileCallback, ...args: unknown[]): ts.EmitResult;
}

/** The compiler's own `EmitOnly.Js`. */
const JS_ONLY = 0 as unknown as boolean;

export function isBuilt(program: ts.Program): program is BuiltProgram {
  return "getBuildInfo" in program;
}

function digestOf(edits: FileEdits | undefined): string {
  return edits ? createHash("sha256").update(JSON.stringify(edits.edits)).digest("base64url").slice(0, 16) : "";
}

function storedIn(path: string | undefined): Record<string, string> {
  try {
    return (path && (JSON.parse(readFileSync(path, "utf8")) as BuildInfo).modelEnhancer) || {};
  } catch {
    return {};
  }
}

/** The edits in each output of one project. It lasts as long as a watch, and between runs lives in the .tsbuildinfo. */
export class EmitLedger {
  readonly #digests: Map<string, string>;

  constructor(
    compiler: TypeScript,
    options: ts.CompilerOptions,
    readonly root: string,
    readonly path = compiler.getTsBuildInfoEmitOutputFilePath(options),
  ) {
    this.#digests = new Map(Object.entries(storedIn(path)));
  }

  emitted(file: string, edits: FileEdits | undefined): void {
    this.#digests.set(relativePath(this.root, file), digestOf(edits));
  }

  withheld(file: string): void {
    this.#digests.delete(relativePath(this.root, file));
  }

  catchUp(program: BuiltProgram, { edits }: Analysis, write: ts.WriteFileCallback | undefined): ts.Diagnostic[] {
    const { noEmit, emitDeclarationOnly } = program.getCompilerOptions();
    if (noEmit || emitDeclarationOnly) return [];
    for (const file of program.getSourceFiles()) {
      const { fileName, isDeclarationFile: declares } = file;
      if (declares || fileName.endsWith(".json") || program.isSourceFileFromExternalLibrary(file)) continue;
      if (this.#digests.get(relativePath(this.root, fileName)) === digestOf(edits.get(fileName))) continue;
      const { diagnostics } = program.emit(file, write, undefined, JS_ONLY);
      if (diagnostics.length > 0) return [...diagnostics];
    }
    return [];
  }

  /** With `recheck`, one file stays pending, since the compiler calls no transformer when no source has changed. */
  store(info: BuildInfo, recheck: boolean): BuildInfo {
    const lists = info.program ?? info;
    const id =
      (lists.fileNames ?? []).findLastIndex((name) => /\.[cm]?tsx?$/.test(name) && !isDeclarationFile(name)) + 1;
    if (recheck && id > 0) lists.affectedFilesPendingEmit ??= [id];
    return { ...info, modelEnhancer: Object.fromEntries([...this.#digests].toSorted()) };
  }

  /** After an error, so that the next run does not find everything up to date. */
  discard(): void {
    if (this.path) rmSync(this.path, { force: true });
  }
}
