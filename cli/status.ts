import type { Command } from "commander";
import { compareText, type Diagnostic } from "../transformers/diagnostics/diagnostic.js";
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
      const { guarded, inOrder } = await import("../transformers/enhance/enhance.js");
      const models = analysis.project.concrete.toSorted((a, b) => compareText(a.name, b.name));
      const failures: Diagnostic[] = [];
      const summaries = inOrder(analysis.host.settings.enhancers).map(({ enhancer, options: given }) => {
        const status = guarded(enhancer.name, "its status", undefined, failures, () =>
          JSON.stringify(enhancer.status?.(models, given)),
        );
        return [enhancer.name, JSON.parse(status ?? "null") as unknown] as const;
      });
      if (!printDiagnostics(failures)) return;
      if (options.json) console.log(JSON.stringify(Object.fromEntries(summaries), undefined, 2));
      else console.log(summaries.map(([name, status]) => [`[${name}]`, ...linesOf(status)].join("\n")).join("\n\n"));
    });
}
