import { dirname, resolve } from "node:path";
import type ts from "typescript-6";
import { applyToTree } from "../apply/tree.js";
import { classicProgram, type TypeScript } from "../compiler/classic.js";
import { checkVersion } from "../compiler/installation.js";
import { diagnostic, hasErrors, ProjectError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { formatDiagnostics } from "../diagnostics/format.js";
import { writeOutput } from "../output.js";
import { slashes } from "../paths.js";
import { analyse, type Analysis } from "../pipeline.js";
import { read } from "../read/read.js";
import { reportFiles } from "../report/files.js";
import { loadSettings } from "../settings/settings.js";
import { EmitLedger, isBuilt, type BuiltProgram } from "./tspc-incremental.js";

/** ts-patch keeps the compiler's own `emit` here, and calls it once it has the transformers. */
interface PatchedProgram extends ts.Program {
  originalEmit?: (
    file?: ts.SourceFile,
    write?: unknown,
    token?: unknown,
    only?: unknown,
    ...rest: unknown[]
  ) => ts.EmitResult;
}

/** The compiler prints "TS" and a number. ENH1001 becomes TS91001, and keeps its own code in the text. */
const CODE_OFFSET = 90_000;

const ledgers = new Map<string, EmitLedger>();

/** One program under `tspc`. It is analysed once, however many times it is asked to emit. */
export class TspcRun {
  readonly #root: string;
  readonly #errors: Diagnostic[] = [];
  readonly #done = new WeakMap<ts.TransformationContext, Set<string>>();
  readonly #ledger: EmitLedger | undefined;
  #analysed: { analysis: Analysis | undefined } | undefined;

  constructor(
    readonly compiler: TypeScript,
    readonly program: PatchedProgram,
    readonly addDiagnostic: (diagnostic: ts.Diagnostic) => unknown,
  ) {
    const options = program.getCompilerOptions();
    const config = slashes(
      resolve(program.getCurrentDirectory(), (options.configFilePath as string | undefined) ?? "tsconfig.json"),
    );
    this.#root = dirname(config);
    this.#withholdOnErrors();
    if (!isBuilt(program)) {
      this.#analysis();
      return;
    }
    const key = [config, options.outDir, options.tsBuildInfoFile].join("\n");
    if (!ledgers.has(key)) ledgers.set(key, new EmitLedger(compiler, options, this.#root));
    this.#ledger = ledgers.get(key)!;
    this.#finishPasses(program, this.#ledger);
  }

  #convert({ code, message, remedy, place = {} }: Diagnostic): ts.Diagnostic {
    const { file: name, line, column = 1 } = place;
    const file = name === undefined ? undefined : this.program.getSourceFile(name);
    const start = file && (place.start ?? 0);
    const where = name !== undefined && !file ? `${name}${line === undefined ? "" : `:${line}:${column}`}: ` : "";
    return {
      category: this.compiler.DiagnosticCategory.Error,
      code: CODE_OFFSET + (Number(code.replace(/\D/g, "")) || 0),
      messageText: `${where}${code}: ${message}${remedy ? `\n  ${remedy}` : ""}`,
      file,
      start,
      length: file && (place.end ?? start!) - start!,
    };
  }

  #report(diagnostics: readonly Diagnostic[]): void {
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    const warnings = diagnostics.filter(({ severity }) => severity !== "error");
    // The compiler fails on any diagnostic that it is given, even a warning.
    if (warnings.length > 0) console.error(formatDiagnostics(warnings, process.cwd()));
    this.#errors.push(...errors);
    // A builder would file these under the source being emitted, and repeat them after they were put right.
    if (!isBuilt(this.program)) for (const error of errors) this.addDiagnostic(this.#convert(error));
  }

  /** Undefined if there are errors. */
  #analysis(): Analysis | undefined {
    if (this.#analysed) return this.#analysed.analysis;
    this.#analysed = { analysis: undefined };
    const root = this.#root;
    try {
      checkVersion(this.compiler.version);
      if (this.program.getSyntacticDiagnostics().length > 0) return undefined;
      const settings = loadSettings(root);
      const program = classicProgram(this.compiler, this.program);
      const analysis = analyse(read(program, root), { root, options: program.options, settings, bundles: false });
      this.#report(analysis.diagnostics);
      if (hasErrors(analysis.diagnostics)) return undefined;
      if (!program.options.noEmit) writeOutput([...analysis.assets, ...reportFiles(analysis, settings.reports)]);
      return (this.#analysed.analysis = analysis);
    } catch (error) {
      if (!(error instanceof ProjectError)) throw error;
      this.#report(error.diagnostics);
      return undefined;
    }
  }

  /** A failed build leaves the earlier JavaScript as it was. A builder keeps track of declarations, so those go on. */
  #withholdOnErrors(): void {
    const { originalEmit } = this.program;
    if (!originalEmit) return;
    this.program.originalEmit = (file, write, token, only, ...rest) => {
      if (only || this.#analysis()) return originalEmit(file, write, token, only, ...rest);
      if (file) this.#ledger?.withheld(file.fileName);
      const { declaration, composite } = this.program.getCompilerOptions();
      const declares = this.#ledger && only === undefined && (declaration ?? composite);
      return declares ? originalEmit(file, write, token, true, ...rest) : { emitSkipped: true, diagnostics: [] };
    };
  }

  #finishPasses(program: BuiltProgram, ledger: EmitLedger): void {
    const { emitBuildInfo, getBuildInfo } = program;
    program.getBuildInfo = (...args) => {
      const { enhancers = [], reports = [] } = this.#analysis()?.host.settings ?? {};
      return ledger.store(getBuildInfo(...args), enhancers.length + reports.length > 0);
    };
    program.emitBuildInfo = (write, ...args) => {
      const analysis = this.#analysis();
      const problems = analysis ? ledger.catchUp(program, analysis, write) : [];
      if (analysis && this.#errors.length === 0) {
        const result = emitBuildInfo(write, ...args);
        return { ...result, diagnostics: [...result.diagnostics, ...problems] };
      }
      ledger.discard();
      return { emitSkipped: true, diagnostics: this.#errors.map((error) => this.#convert(error)) };
    };
  }

  transform(context: ts.TransformationContext, file: ts.SourceFile): ts.SourceFile {
    const { fileName } = file;
    const analysis = this.#analysis();
    const done = this.#done.get(context) ?? new Set();
    // The plugin may be listed twice, as through a tsconfig and a loader's own options.
    if (!analysis || done.has(fileName)) return file;
    this.#done.set(context, done.add(fileName));
    const edits = analysis.edits.get(fileName);
    const edited = edits ? applyToTree(this.compiler, this.program, context, file, edits) : file;
    if (edited) this.#ledger?.emitted(fileName, edits);
    else this.#report([diagnostic("changedEarlier", { file: fileName }, { list: "plugins in the tsconfig" })]);
    return edited ?? file;
  }
}
