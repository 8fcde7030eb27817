/** How the pages and the baseline check speak of what the JSON holds. */
import type { Report, ReportedField } from "./format.js";

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}

export function headline({ models, queries, diagnostics }: Report): string {
  const scans = queries.filter(({ indexed }) => !indexed).length;
  const checked = counted(queries.length, "checked query", "checked queries");
  return `${counted(models.length, "model")}, ${checked} (${scans} without an index), ${counted(diagnostics.length, "warning")}.`;
}

export function isMasked({ annotations }: ReportedField): boolean {
  return annotations.includes("Mask") || annotations.includes("Hidden");
}

/** Without its nullability. */
export function typeOf({ type, target, choices, list, items }: ReportedField): string {
  if (target !== undefined) return type === "toMany" ? `${target}[]` : target;
  if (list) return `${items ?? "json"}[]`;
  return type === "enum" && choices ? choices.map((choice) => JSON.stringify(choice)).join(" | ") : type;
}

export function storageOf({ column, joinTable, inverse, target }: ReportedField): string {
  if (joinTable !== undefined) return `table ${joinTable}`;
  return column ?? (inverse === undefined ? "not stored" : `inverse of ${target}.${inverse}`);
}
