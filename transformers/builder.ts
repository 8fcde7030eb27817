import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import type { FileEdits } from "./apply/edits.js";
import { withOriginalPositions } from "./apply/source-maps.js";
import { applyToText, type EditedText } from "./apply/text.js";
import type { Compiler, OutputFile } from "./compiler/compiler.js";
import { openCompiler } from "./compiler/installation.js";
import type { ModelDescription } from "./description.js";
import { hasErrors, ProjectError, sortDiagnostics, type Diagnostic } from "./diagnostics/diagnostic.js";
import { ImportGraph } from "./incremental/import-graph.js";
import { isDeclarationFile } from "./paths.js";
import type { Analysis } from "./pipeline.js";
import { Reader, type FileReading, type ProjectReading } from "./read/read.js";

function packageName(root: string): string | undefined {
  try {
    return (JSON.parse(readFileSync(`${root}/package.json`, "utf8")) as { name?: string }).name;
  } catch {
    return undefined;
  }
}

/** Takes an open project through the phases, and after a change repeats each only for the files that it affects. */
export class Builder {
  readonly compiler: Compiler;
  readonly root: string;
  readonly #readings = new Map<string, FileReading>();
  readonly #externals = new Map<string, ModelDescription>();
  readonly #problems = new Map<string | undefined, Diagnostic[]>();
  readonly #outputs = new Map<string, { from: string | undefined; files: OutputFile[] }>();
  readonly #texts = new WeakMap<FileEdits, EditedText>();
  /** The files for which each phase is out of date. */
  #stale!: { read: Set<string>; check: Set<string>; emit: Set<string> };
  #graph: ImportGraph | undefined;

  constructor(configPath: string, bundles = false) {
    this.root = dirname(configPath);
    this.compiler = openCompiler(configPath, bundles);
    this.#forget();
  }

  #forget(): void {
    const files = this.compiler.program.fileNames();
    for (const known of [this.#readings, this.#externals, this.#problems, this.#outputs]) known.clear();
    this.#stale = { read: new Set(files), check: new Set(files), emit: new Set(files) };
    this.#graph = undefined;
  }

  /** Does in idle time what the first `update` would have to. */
  prepare(): ImportGraph {
    return (this.#graph ??= new ImportGraph(this.compiler.program, packageName(this.root)));
  }

  /** Takes in source files whose content changed. Any other change needs a new builder. */
  update(changed: readonly string[]): void {
    const { compiler } = this;
    const graph = this.#graph;
    const names = compiler.program.fileNames().join("\n");
    const signatures = graph ? changed.map((file) => compiler.signatureOf(file)) : [];
    compiler.update(changed);
    if (!graph || compiler.program.fileNames().join("\n") !== names || !graph.update(compiler.program, changed))
      return this.#forget();
    const reshaped = changed.filter(
      (file, at) => signatures[at] === undefined || signatures[at] !== compiler.signatureOf(file),
    );
    const affected = graph.dependentsOf(reshaped);
    if (!affected) return this.#forget();
    for (const file of [...affected, ...changed]) for (const stale of Object.values(this.#stale)) stale.add(file);
    // Declarations show no annotations or initial values, which subclasses take on.
    for (const { file, models, classes } of this.#readings.values()) {
      if (
        [...models, ...classes].some(({ baseFiles }) =>
          baseFiles.some((base) => affected.has(base) || changed.includes(base)),
        )
      )
        this.#stale.read.add(file);
    }
  }

  /** Throws `ProjectError` where the tsconfig or the syntax is broken. */
  read(): ProjectReading {
    const { compiler, root } = this;
    const fatal = compiler.fatalProblems();
    if (hasErrors(fatal)) throw new ProjectError(sortDiagnostics(fatal));
    const reader = new Reader(compiler.program, root);
    const sources = reader.sourceFiles();
    const stale = sources.filter((file) => this.#stale.read.has(file));
    for (const file of stale) this.#readings.delete(file);
    for (const reading of reader.readFiles(stale)) this.#readings.set(reading.file, reading);
    for (const model of reader.externals()) this.#externals.set(model.id, model);
    this.#stale.read.clear();
    return {
      files: sources.flatMap((file) => this.#readings.get(file) ?? []),
      externals: [...this.#externals.values()],
    };
  }

  /** What `tsc` would report. */
  typeProblems(): Diagnostic[] {
    const early = this.compiler.programProblems();
    if (hasErrors(early)) return early;
    const stale = this.#stale.check;
    for (const file of stale) this.#problems.delete(file);
    for (const problem of stale.size > 0 ? this.compiler.typeProblems([...stale]) : []) {
      const file = problem.place?.file;
      (this.#problems.get(file) ?? this.#problems.set(file, []).get(file)!).push(problem);
    }
    stale.clear();
    return [...this.#problems.values()].flat();
  }

  /** The enhanced text of each file that changes. */
  apply({ edits }: Analysis): Map<string, EditedText> {
    for (const [file, wanted] of edits)
      if (!this.#texts.has(wanted)) this.#texts.set(wanted, applyToText(file, wanted));
    return new Map([...edits].map(([file, wanted]) => [file, this.#texts.get(wanted)!]));
  }

  /** The output of every source file. A file that was not emitted anew gives the very same objects as before. */
  emit(edited: ReadonlyMap<string, EditedText>): OutputFile[] {
    const sources = this.compiler.program.fileNames().filter((file) => !isDeclarationFile(file));
    const stale = sources.filter(
      (file) => this.#stale.emit.has(file) || this.#outputs.get(file)?.from !== edited.get(file)?.text,
    );
    const texts = new Map(stale.flatMap((file) => (edited.has(file) ? [[file, edited.get(file)!.text] as const] : [])));
    const { compiler } = this;
    const { sourceMap, inlineSourceMap } = compiler.program.options;
    const traced = sourceMap || inlineSourceMap ? [...texts.keys()] : [];
    const trace = compiler.meanwhile(() => traced.forEach((file) => edited.get(file)!.decodedMap()));
    const enhanced = compiler.emitEdited(texts);
    trace();
    const mapped = compiler.meanwhile(() =>
      enhanced.map((output) => withOriginalPositions(output, edited.get(output.source!)!)),
    );
    const plain = stale.length > 0 ? compiler.emit(stale, texts) : [];
    for (const file of stale) this.#outputs.set(file, { from: texts.get(file), files: [] });
    for (const output of [...plain, ...mapped()]) this.#outputs.get(output.source!)!.files.push(output);
    this.#stale.emit.clear();
    return sources.flatMap((file) => this.#outputs.get(file)!.files);
  }

  close(): void {
    this.compiler.close();
  }
}
