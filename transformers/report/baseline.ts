/** Compares the models with an earlier report, for `enhance check --baseline`. Additions and moved lines pass. */
import { readFileSync } from "node:fs";
import { decodeText } from "../../packages/text/decode.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Analysis } from "../pipeline.js";
import type { Report, ReportedField, ReportedModel } from "./format.js";
import { reportOf } from "./report.js";
import { isMasked, storageOf, typeOf } from "./words.js";

function isField(field: Partial<ReportedField> | null): boolean {
  const lists = [field?.annotations, field?.choices ?? [], field?.joinColumns ?? []];
  return typeof field?.name === "string" && typeof field.type === "string" && lists.every(Array.isArray);
}

function isModel(model: Partial<ReportedModel> | null): boolean {
  const named = typeof model?.name === "string" && typeof model.table === "string";
  return named && Array.isArray(model.fields) && model.fields.every(isField);
}

/** The models in a report, or the end of the sentence "The baseline …". */
export function readBaseline(path: string): ReportedModel[] | string {
  let report: Partial<Report> | null;
  try {
    report = JSON.parse(decodeText(readFileSync(path))) as Partial<Report> | null;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    return error instanceof SyntaxError
      ? "is not JSON"
      : code === "ENOENT"
        ? "does not exist"
        : `cannot be read (${code})`;
  }
  if (!Array.isArray(report?.models) || typeof report.version !== "number") return "is not an enhancement report";
  if (report.version !== 1) return `has version ${String(report.version)}, and this release reads version 1`;
  const damaged = report.models.findIndex((model) => !isModel(model));
  return damaged < 0 ? report.models : `is damaged at models[${damaged}]`;
}

/** Whether the field has a column or a join table. */
function holdsData({ annotations, type }: ReportedField): boolean {
  return type !== "unknown" && !annotations.includes("Transient") && !annotations.includes("Inverse");
}

function placeOf({ column, joinTable }: ReportedField): string | undefined {
  return column === undefined ? joinTable && `join table "${joinTable}"` : `column "${column}"`;
}

/** Each as the end of a sentence that starts with the field's name. */
function* changesOfStorage(old: ReportedField, now: ReportedField): Generator<string> {
  if (placeOf(old) !== undefined && placeOf(old) !== placeOf(now))
    yield `moved from the ${placeOf(old)} to the ${placeOf(now) ?? storageOf(now)}`;
  else if (old.joinColumns && String(old.joinColumns) !== String(now.joinColumns))
    yield `changed its join columns from ${old.joinColumns.join(", ")} to ${now.joinColumns?.join(", ")}`;
  const retargeted = old.target !== undefined && old.target !== now.target;
  const lost = (old.choices ?? []).filter((choice) => now.choices && !now.choices.includes(choice));
  // One text among numbers turns a numeric column into text.
  const numeric = ({ choices }: ReportedField): boolean | undefined =>
    choices?.every((item) => typeof item === "number");
  const restored = old.choices !== undefined && numeric(old) !== numeric(now);
  if (old.type !== now.type || retargeted || restored || old.list !== now.list || old.items !== now.items)
    yield `changed its type from ${typeOf(old)} to ${typeOf(now)}`;
  else if (lost.length > 0) yield `no longer allows ${lost.map((choice) => JSON.stringify(choice)).join(", ")}`;
  if (Boolean(old.nullable) !== now.nullable) yield now.nullable ? "became nullable" : "is no longer nullable";
}

function* changesOfModel(old: ReportedModel, now: ReportedModel, { project }: Analysis): Generator<Diagnostic> {
  const description = project.concrete.find(({ name }) => name === now.name)!;
  const { place } = description;
  const altered = (change: string): Diagnostic => diagnostic("baselineAltered", place, { subject: now.name, change });
  if (old.table !== now.table) yield altered(`moved from the table "${old.table}" to "${now.table}"`);
  if (old.key && old.key.column !== now.key.column)
    yield altered(`changed its key column from "${old.key.column}" to "${now.key.column}"`);
  if (old.key && old.key.type !== now.key.type)
    yield altered(`changed its key type from ${old.key.type} to ${now.key.type}`);
  if (old.tracked && !now.tracked) yield diagnostic("baselineTracking", place, { model: now.name });

  for (const field of old.fields) {
    // A renamed field that keeps its column has lost no data.
    const sameStorage = now.fields.find((other) => placeOf(field) !== undefined && placeOf(other) === placeOf(field));
    const namesake = now.fields.find(({ name }) => name === field.name);
    const heir = namesake && holdsData(namesake) ? namesake : (sameStorage ?? namesake);
    const subject = `${now.name}.${heir?.name ?? field.name}`;
    const at = description.fields.find(({ name }) => name === heir?.name)?.place ?? place;
    if (holdsData(field) && !(heir && holdsData(heir)))
      yield diagnostic("baselineRemoved", at, { subject: `The ${placeOf(field) ?? "column"} of ${subject}` });
    else if (holdsData(field))
      for (const change of changesOfStorage(field, heir!)) yield diagnostic("baselineAltered", at, { subject, change });
    const hid = field.annotations.includes("Hidden");
    if (heir && (hid ? !heir.annotations.includes("Hidden") : isMasked(field) && !isMasked(heir)))
      yield diagnostic("baselineMask", at, { subject, annotation: hid ? "Hidden" : "Mask" });
  }
}

/** `file` is where the baseline came from. A model that is gone has no other place. */
export function compareWithBaseline(
  baseline: readonly ReportedModel[],
  file: string,
  analysis: Analysis,
): Diagnostic[] {
  const current = new Map(reportOf(analysis).models.map((model) => [model.name, model]));
  return baseline.flatMap((old) => {
    const now = current.get(old.name);
    if (now) return [...changesOfModel(old, now, analysis)];
    return [diagnostic("baselineRemoved", { file }, { subject: `The model ${old.name} (table "${old.table}")` })];
  });
}
