import { resolve } from "node:path";
import type { FileEdits } from "./apply/edits.js";
import { check } from "./check/check.js";
import { Project } from "./check/project.js";
import type { CheckedQuery } from "./check/queries.js";
import type { Options, OutputFile } from "./compiler/compiler.js";
import { sortDiagnostics, type Diagnostic } from "./diagnostics/diagnostic.js";
import { enhance, type EnhancedModel } from "./enhance/enhance.js";
import type { ImportStyle } from "./enhance/file-editor.js";
import { finish } from "./enhance/finish.js";
import type { FileReading, ProjectReading } from "./read/read.js";
import type { Settings } from "./settings/settings.js";

const JSX_PRESERVE = 1;

/** Where and for whom a project is analysed. */
export interface Host {
  /** The folder of the tsconfig. */
  readonly root: string;
  readonly options: Options;
  readonly settings: Settings;
  /** True for a bundler or a loader, which resolve source files; false for a compiler, whose output is imported. */
  readonly bundles: boolean;
}

/** Everything that the build knows and wants changed. Every host starts from this. */
export interface Analysis {
  readonly host: Host;
  readonly outDir: string;
  readonly project: Project;
  readonly files: readonly FileReading[];
  readonly models: readonly EnhancedModel[];
  readonly edits: ReadonlyMap<string, FileEdits>;
  readonly queries: readonly CheckedQuery[];
  /** The files that enhancers emit. */
  readonly assets: readonly OutputFile[];
  /** What enhancers read besides the source: files, and globs with the files that they matched. */
  readonly inputs: { readonly files: readonly string[]; readonly globs: Readonly<Record<string, readonly string[]>> };
  readonly diagnostics: readonly Diagnostic[];
}

/** Takes a reading through the enhancers and the checks. `apply/` then makes the edits, and `report/` tells of them. */
export function analyse(reading: ProjectReading, host: Host): Analysis {
  const { root, options, settings } = host;
  const imports: ImportStyle = host.bundles ? "source" : options.jsx === JSX_PRESERVE ? "emitted-jsx" : "emitted";
  const enhanced = enhance(reading.files, settings.enhancers, imports);
  const { files, models, edits } = enhanced;
  const project = new Project(
    models.map(({ description }) => description),
    reading.externals,
  );
  const { diagnostics, queries } = check(project, enhanced, root);
  const outDir = resolve(root, options.outDir ?? ".");
  const sources = files.map(({ file }) => file);
  const finished = finish(project.concrete, sources, settings, { root, outDir });
  const all = [...files, enhanced, { diagnostics }, finished].flatMap((phase) => phase.diagnostics);
  return {
    host,
    outDir,
    project,
    files,
    models,
    edits,
    queries,
    assets: finished.assets,
    inputs: finished.inputs,
    diagnostics: sortDiagnostics(all),
  };
}
