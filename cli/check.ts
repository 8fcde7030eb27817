import type { Command } from "commander";
import { findConfig } from "../transformers/compiler/installation.js";
import { plural, printDiagnostics, projectOption, type ProjectOption } from "./terminal.js";

export function checkCommand(program: Command): void {
  program
    .command("check")
    .description("run the build's checks, and write nothing")
    .addOption(projectOption())
    .action(async ({ project }: ProjectOption) => {
      const { build } = await import("../transformers/build.js");
      const { analysis, diagnostics } = build({ configPath: findConfig(project), check: true, emit: false });
      if (!printDiagnostics(diagnostics)) return;
      console.log(
        `No errors in ${plural(analysis.project.concrete.length, "model")} and ${plural(analysis.queries.length, "query", "queries")}.`,
      );
    });
}
