import type { Place } from "../description.js";
import type { Problem } from "../enhancer.js";
import { CATALOGUE, WARNINGS, type DiagnosticName } from "./catalogue.js";

/** A problem of ours (`ENH…`), or of the compiler's (`TS…`). */
export interface Diagnostic extends Problem {
  readonly code: string;
  readonly severity: "error" | "warning";
}

export function diagnostic(
  name: DiagnosticName,
  place: Partial<Place> | undefined,
  values: Record<string, string | number> = {},
): Diagnostic {
  const [code, message, remedy] = CATALOGUE[name];
  const fill = (text: string): string =>
    text.replace(/\{(\w+)\}/g, (whole, key: string) => String(values[key] ?? whole));
  return {
    code,
    severity: WARNINGS.includes(name) ? "warning" : "error",
    message: fill(message),
    remedy: fill(remedy),
    place,
  };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** In order of file and position, each once. */
export function sortDiagnostics(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = new Map(
    diagnostics.map((item) => [
      [item.place?.file, item.place?.line, item.place?.column, item.code, item.message].join("\n"),
      item,
    ]),
  );
  return [...unique.values()].toSorted(
    ({ place: a = {}, code: first }, { place: b = {}, code: second }) =>
      compareText(a.file ?? "", b.file ?? "") ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0) ||
      compareText(first, second),
  );
}

/** Thrown where the project cannot even be opened. Hosts print its diagnostics, and no stack trace. */
export class ProjectError extends Error {
  override readonly name = "ProjectError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ code, message, remedy }) => `${code}: ${message} ${remedy ?? ""}`.trim()).join("\n"));
  }
}
