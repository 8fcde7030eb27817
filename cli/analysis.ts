import { findConfig } from "../transformers/compiler/installation.js";
import type { Analysis } from "../transformers/pipeline.js";
import { printDiagnostics, type ProjectOption } from "./terminal.js";

/** Analyses the project without type checking it. Prints its problems, and gives undefined if there are errors. */
export async function analyseProject({ project }: ProjectOption): Promise<Analysis | undefined> {
  const { build } = await import("../transformers/build.js");
  const { analysis, diagnostics } = build({ configPath: findConfig(project), check: false, emit: false });
  return printDiagnostics(diagnostics) ? analysis : undefined;
}
