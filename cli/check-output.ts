/** The formats of `enhance check`. Each sets the exit code. */
import { hasErrors, type Diagnostic } from "../transformers/diagnostics/diagnostic.js";
import { relativePath } from "../transformers/paths.js";
import { plural, printDiagnostics, PROBLEMS } from "./terminal.js";

export interface Outcome {
  readonly diagnostics: readonly Diagnostic[];
  readonly models: number;
  readonly queries: number;
}

function summary({ diagnostics, models, queries }: Outcome): string {
  const errors = diagnostics.filter(({ severity }) => severity === "error").length;
  if (errors > 0) return `Found ${plural(errors, "error")}.`;
  return `No errors in ${plural(models, "model")} and ${plural(queries, "query", "queries")}.`;
}

/** A workflow command. Its separators are escaped, so that no text from the source can start another. */
function annotation({ code, severity, message, remedy, place = {} }: Diagnostic): string {
  const file = place.file && relativePath(process.env.GITHUB_WORKSPACE ?? process.cwd(), place.file);
  const properties = Object.entries({ file, line: place.line, col: place.column, title: code })
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  const text = remedy ? `${message}\n${remedy}` : message;
  return `::${severity} ${properties.join(",")}::${text.replace(/[%\r\n]/g, encodeURIComponent)}`;
}

export const FORMATS = ["pretty", "json", "github"] as const;

export async function printOutcome(outcome: Outcome, format: (typeof FORMATS)[number]): Promise<void> {
  const ok = !hasErrors(outcome.diagnostics);
  if (!ok) process.exitCode = PROBLEMS;
  if (format === "github") console.log([...outcome.diagnostics.map(annotation), summary(outcome)].join("\n"));
  else if (format === "json") {
    const { reportedDiagnostic } = await import("../transformers/report/report.js");
    const diagnostics = outcome.diagnostics.map((item) => reportedDiagnostic(item, process.cwd()));
    console.log(JSON.stringify({ ok, models: outcome.models, queries: outcome.queries, diagnostics }, undefined, 2));
  } else if (printDiagnostics(outcome.diagnostics)) console.log(summary(outcome));
}
