import { dirname, join } from "node:path";
import { withOriginalPositions } from "./apply/source-maps.js";
import { applyToText } from "./apply/text.js";
import type { Compiler, OutputFile } from "./compiler/compiler.js";
import { openCompiler } from "./compiler/installation.js";
import { diagnostic, hasErrors, ProjectError, sortDiagnostics, type Diagnostic } from "./diagnostics/diagnostic.js";
import { analyse, type Analysis } from "./pipeline.js";
import { read } from "./read/read.js";
import { reportFiles } from "./report/files.js";
import { REPORT_NAME } from "./report/report.js";
import { loadSettings } from "./settings/settings.js";

export interface BuildOptions {
  readonly configPath: string;
  /** Whether to report type errors. */
  readonly check: boolean;
  readonly emit: boolean;
  /** Absolute paths for further reports. */
  readonly reports?: readonly string[];
}

export interface BuildResult {
  readonly analysis: Analysis;
  /** The compiler's and ours. */
  readonly diagnostics: readonly Diagnostic[];
  /** Empty if there are errors. Nothing has been written yet. */
  readonly outputs: readonly OutputFile[];
}

function emitProblems({ program: { options }, configPath: file }: Compiler): Diagnostic[] {
  if (options.outFile)
    return [
      diagnostic("unsupportedOption", { file }, { option: "outFile", remedy: "Use outDir, or a bundler plugin." }),
    ];
  const option = (["noEmit", "emitDeclarationOnly"] as const).find((name) => options[name]);
  return option ? [diagnostic("nothingEmitted", { file }, { option })] : [];
}

function emit(compiler: Compiler, analysis: Analysis): OutputFile[] {
  if (compiler.program.options.noEmit) return [];
  const edited = new Map([...analysis.edits].map(([file, edits]) => [file, applyToText(file, edits)]));
  const outputs = compiler.emit(new Map([...edited].map(([file, { text }]) => [file, text])));
  return outputs.map((output) =>
    edited.has(output.source!) ? withOriginalPositions(output, edited.get(output.source!)!) : output,
  );
}

/** The whole pipeline with the project's own compiler: read, enhance, apply, report. Throws `ProjectError`. */
export function build(request: BuildOptions): BuildResult {
  const root = dirname(request.configPath);
  const settings = loadSettings(root);
  const compiler = openCompiler(request.configPath);
  try {
    const fatal = compiler.fatalProblems();
    if (hasErrors(fatal)) throw new ProjectError(sortDiagnostics(fatal));
    const { program } = compiler;
    const typeProblems = request.check ? compiler.typeProblems() : [];
    const analysis = analyse(read(program, root), { root, options: program.options, settings, bundles: false });
    const diagnostics = sortDiagnostics([
      ...typeProblems,
      ...analysis.diagnostics,
      ...(request.emit ? emitProblems(compiler) : []),
    ]);
    if (!request.emit || hasErrors(diagnostics)) return { analysis, diagnostics, outputs: [] };
    const reports = reportFiles(analysis, [
      join(analysis.outDir, REPORT_NAME),
      ...settings.reports,
      ...(request.reports ?? []),
    ]);
    return { analysis, diagnostics, outputs: [...emit(compiler, analysis), ...analysis.assets, ...reports] };
  } finally {
    compiler.close();
  }
}
