import { dirname, join } from "node:path";
import type { EditedText } from "./apply/text.js";
import { Builder } from "./builder.js";
import type { Compiler, OutputFile } from "./compiler/compiler.js";
import { diagnostic, hasErrors, ProjectError, sortDiagnostics, type Diagnostic } from "./diagnostics/diagnostic.js";
import { slashes } from "./paths.js";
import { analyse, type Analysis } from "./pipeline.js";
import { reportFiles } from "./report/files.js";
import { REPORT_NAME } from "./report/report.js";
import { loadSettings, type Settings } from "./settings/settings.js";

export interface BuildOptions {
  readonly configPath: string;
  /** Whether to report type errors. */
  readonly check?: boolean;
  /** Whether the compiler writes JavaScript. */
  readonly emit?: boolean;
  /** True for a bundler or a loader, which takes the enhanced TypeScript. */
  readonly bundles?: boolean;
  /** Absolute paths for further reports. */
  readonly reports?: readonly string[] | undefined;
}

export interface BuildResult {
  readonly analysis: Analysis;
  /** The compiler's and ours. */
  readonly diagnostics: readonly Diagnostic[];
  /** The enhanced TypeScript of each file that changes. Like `outputs`, it is empty if there are errors. */
  readonly edited: ReadonlyMap<string, EditedText>;
  /** Nothing has been written yet. */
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

/** An enhancer's file or a report could land on compiled output, or on a source. */
function refuseClashes(outputs: readonly OutputFile[], sources: readonly string[]): void {
  const taken = new Set(sources);
  for (const { path } of outputs) {
    if (taken.has(slashes(path)))
      throw new ProjectError([
        diagnostic("cannotWrite", undefined, { path, error: "a source or another output has that path." }),
      ]);
    taken.add(slashes(path));
  }
}

/** The whole pipeline: read, enhance and check, apply, report. Throws `ProjectError`. */
export function buildWith(builder: Builder, settings: Settings, request: BuildOptions): BuildResult {
  const { compiler, root } = builder;
  const { options } = compiler.program;
  const bundles = request.bundles === true;
  const produces = bundles || request.emit === true;
  const reading = builder.read();
  const enhanced = compiler.meanwhile(() => {
    const analysis = analyse(reading, { root, options, settings, bundles });
    return {
      analysis,
      edited: produces && !hasErrors(analysis.diagnostics) ? builder.apply(analysis) : new Map<string, EditedText>(),
    };
  });
  const typeProblems = request.check ? builder.typeProblems() : [];
  const { analysis, edited } = enhanced();
  const diagnostics = sortDiagnostics([
    ...typeProblems,
    ...analysis.diagnostics,
    ...(request.emit ? emitProblems(compiler) : []),
  ]);
  if (!produces || hasErrors(diagnostics)) return { analysis, diagnostics, edited: new Map(), outputs: [] };

  const paths = [
    ...(request.emit ? [join(analysis.outDir, REPORT_NAME)] : []),
    ...settings.reports,
    ...(request.reports ?? []),
  ];
  const reports = compiler.meanwhile(() => reportFiles(analysis, paths));
  const emitted = request.emit && !options.noEmit ? builder.emit(edited) : [];
  const outputs = [...emitted, ...analysis.assets, ...reports()];
  refuseClashes(outputs, compiler.program.fileNames());
  return { analysis, diagnostics, edited, outputs };
}

/** One build from nothing, with no cache. */
export function build(request: BuildOptions): BuildResult {
  const settings = loadSettings(dirname(request.configPath));
  const builder = new Builder(request.configPath, request.bundles);
  try {
    return buildWith(builder, settings, request);
  } finally {
    builder.close();
  }
}
