import { resolve } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import { findConfig } from "../transformers/compiler/installation.js";
import { writeOutput } from "../transformers/output.js";
import { relativePath } from "../transformers/paths.js";
import { plural, printDiagnostics, projectOption, type ProjectOption } from "./terminal.js";

interface Options extends ProjectOption {
  readonly check: boolean;
  readonly report?: string[];
}

function addReport(path: string, earlier: string[] = []): string[] {
  if (!/\.(?:json|md|html)$/i.test(path)) throw new InvalidArgumentError("A report ends in .json, .md or .html.");
  return [...earlier, resolve(path)];
}

export function buildCommand(program: Command): void {
  program
    .command("build")
    .description("type-check, enhance and emit the project")
    .addOption(projectOption())
    .option("--no-check", "skip type checking; models and queries are still checked")
    .option("--report <file>", "also write the report as .json, .md or .html (repeatable)", addReport)
    .action(async ({ project, check, report: reports }: Options) => {
      const { build } = await import("../transformers/build.js");
      const { analysis, diagnostics, outputs } = build({ configPath: findConfig(project), check, emit: true, reports });
      if (!printDiagnostics(diagnostics)) return;
      writeOutput(outputs);
      const counts = `${plural(analysis.project.concrete.length, "model")} and checked ${plural(analysis.queries.length, "query", "queries")}`;
      console.log(`Enhanced ${counts}. Output is in ${relativePath(process.cwd(), analysis.outDir) || "."}.`);
    });
}
