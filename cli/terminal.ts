import { Option } from "commander";
import { hasErrors, type Diagnostic } from "../transformers/diagnostics/diagnostic.js";
import { formatDiagnostics } from "../transformers/diagnostics/format.js";

export const PROBLEMS = 1;
export const WRONG_CALL = 2;

export interface ProjectOption {
  readonly project?: string;
}

export function projectOption(): Option {
  return new Option("-p, --project <path>", "the tsconfig, or its folder");
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

/** Prints to standard error, and sets the exit code if there are errors. Gives true if there are none. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): boolean {
  if (diagnostics.length > 0) console.error(formatDiagnostics(diagnostics, process.cwd()));
  if (!hasErrors(diagnostics)) return true;
  console.error(`Found ${plural(diagnostics.filter(({ severity }) => severity === "error").length, "error")}.`);
  process.exitCode = PROBLEMS;
  return false;
}
