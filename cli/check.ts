import { resolve } from "node:path";
import { Option, type Command } from "commander";
import { findConfig } from "../transformers/compiler/installation.js";
import {
  diagnostic,
  hasErrors,
  ProjectError,
  sortDiagnostics,
  type Diagnostic,
} from "../transformers/diagnostics/diagnostic.js";
import { slashes } from "../transformers/paths.js";
import type { Analysis } from "../transformers/pipeline.js";
import { FORMATS, printOutcome, type Outcome } from "./check-output.js";
import { projectOption, WRONG_CALL, type ProjectOption } from "./terminal.js";

interface Options extends ProjectOption {
  readonly baseline?: string;
  readonly format: (typeof FORMATS)[number];
}

type Comparison = (analysis: Analysis) => Diagnostic[];

async function comparisonWith(path: string): Promise<Comparison | Diagnostic> {
  const { compareWithBaseline, readBaseline } = await import("../transformers/report/baseline.js");
  const models = readBaseline(path);
  if (typeof models === "string") return diagnostic("badBaseline", undefined, { path, reason: models });
  return (analysis) => compareWithBaseline(models, slashes(resolve(path)), analysis);
}

async function check(project: string | undefined, compare: Comparison | undefined): Promise<Outcome> {
  const { build } = await import("../transformers/build.js");
  try {
    const { analysis, diagnostics } = build({ configPath: findConfig(project), check: true, emit: false });
    // A model with errors would look altered.
    const changes = compare && !hasErrors(diagnostics) ? compare(analysis) : [];
    const counts = { models: analysis.project.concrete.length, queries: analysis.queries.length };
    return { diagnostics: sortDiagnostics([...diagnostics, ...changes]), ...counts };
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    return { diagnostics: error.diagnostics, models: 0, queries: 0 };
  }
}

export function checkCommand(program: Command): void {
  program
    .command("check")
    .description("run the build's checks, and write nothing")
    .addOption(projectOption())
    .option("--baseline <report>", "fail if a model in this JSON report was removed or altered, or lost a protection")
    .addOption(new Option("--format <format>", "how to print the result").choices(FORMATS).default("pretty"))
    .action(async ({ project, baseline, format }: Options) => {
      const compare = baseline === undefined ? undefined : await comparisonWith(baseline);
      if (typeof compare !== "object") return printOutcome(await check(project, compare), format);
      await printOutcome({ diagnostics: [compare], models: 0, queries: 0 }, format);
      process.exitCode = WRONG_CALL;
    });
}
