import { buildWith } from "../build.js";
import { Builder } from "../builder.js";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { formatDiagnostics } from "../diagnostics/format.js";
import { summariesOf } from "../enhance/status.js";
import type { EnhancerOptions } from "../enhancer.js";
import { writeOutput } from "../output.js";
import { relativePath } from "../paths.js";
import { reportedDiagnostic, reportOf } from "../report/report.js";
import { enhancerFrom } from "../settings/load-enhancer.js";
import type { Compiled } from "./compile-with.js";
import { scratchProject } from "./scratch-project.js";

interface ScratchBuild extends Pick<Compiled, "diagnostics" | "status" | "report" | "close"> {
  readonly outDir: string;
  /** By path within `outDir`. */
  readonly outputs: ReadonlyMap<string, string>;
  /** The diagnostics as text, if there are errors. */
  readonly failure: string | undefined;
}

/** Builds `files` as `enhance build` would, with enhancers that are already loaded. */
export function buildScratch(
  given: readonly unknown[],
  options: EnhancerOptions,
  files: Readonly<Record<string, string>>,
  directory: string,
): ScratchBuild {
  const enhancers = given.map((exported) => ({ enhancer: enhancerFrom(exported, options), options }));
  const { root, remove } = scratchProject(files, directory);
  const configPath = `${root}/tsconfig.json`;
  const builder = new Builder(configPath);
  try {
    const settings = { enhancers, reports: [], files: [], fingerprint: "" };
    const { analysis, outputs, ...built } = buildWith(builder, settings, { configPath, check: true, emit: true });
    const { summaries, failures } = summariesOf(analysis);
    const diagnostics = [...built.diagnostics, ...failures];
    const { outDir } = analysis;
    writeOutput(outputs);
    return {
      outDir,
      outputs: new Map(
        outputs.map(({ path, content }) => [relativePath(outDir, path), Buffer.from(content).toString()]),
      ),
      failure: hasErrors(diagnostics) ? formatDiagnostics(diagnostics, root) : undefined,
      diagnostics: diagnostics.map((item) => reportedDiagnostic(item, root)),
      status: Object.fromEntries(summaries),
      report: reportOf(analysis),
      close: remove,
    };
  } finally {
    builder.close();
  }
}
