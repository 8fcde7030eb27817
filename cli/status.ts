import type { Command } from "commander";
import { analyseProject } from "./analysis.js";
import { printDiagnostics, projectOption, type ProjectOption } from "./terminal.js";

function linesOf(status: unknown): string[] {
  if (status === null) return [];
  if (Array.isArray(status)) return status.flatMap(linesOf);
  return (typeof status === "string" ? status : JSON.stringify(status, undefined, 2)).split("\n");
}

export function statusCommand(program: Command): void {
  program
    .command("status")
    .description("show each enhancer's summary")
    .addOption(projectOption())
    .option("--json", "print JSON, with each summary under its enhancer's name")
    .action(async (options: ProjectOption & { json?: boolean }) => {
      const analysis = await analyseProject(options);
      if (!analysis) return;
      const { summariesOf } = await import("../transformers/enhance/status.js");
      const { summaries, failures } = summariesOf(analysis);
      if (!printDiagnostics(failures)) return;
      if (options.json) console.log(JSON.stringify(Object.fromEntries(summaries), undefined, 2));
      else console.log(summaries.map(([name, status]) => [`[${name}]`, ...linesOf(status)].join("\n")).join("\n\n"));
    });
}
