/** Compares a table's file with its model, before anything is written. */
import { SchemaError } from "../model/errors.js";
import { closest } from "../query/suggest.js";
import type { SchemaMode } from "../sql/store.js";
import type { Column, Table } from "../sql/table.js";
import { blocksInserts, type FileColumn } from "./definition.js";
import type { Layout } from "./layout.js";
import { keyOf, type StoredColumn, type StoredTable } from "./manifest.js";
import { MANIFEST } from "./paths.js";
import { isBlank, type Sheet } from "./sheet.js";

export interface Difference {
  readonly model: string;
  readonly field?: string;
  readonly message: string;
}

export interface Comparison {
  readonly path: string;
  readonly sheet: Sheet | undefined;
  readonly layout: Layout;
  readonly stored: StoredTable | undefined;
  /** `"none"` also stands for a file that changes while the store is open, which is never repaired. */
  readonly mode: SchemaMode;
}

const CREATE = 'connect with schema: "create"';

function recordOf({ stored }: Comparison, column: Column): StoredColumn | undefined {
  return stored?.columns.find(({ name }) => keyOf(name) === keyOf(column.name));
}

function whyNotAdded(comparison: Comparison, column: FileColumn): string | undefined {
  const { path, sheet, layout, stored, mode } = comparison;
  const { table } = layout;
  const unknown = table.columns.filter(({ origin }) => origin === "unknown").map(({ name }) => name);
  const similar = closest(column.name, unknown);
  const lack = `has no column ${column.name} in ${path}${similar ? `, whose "${similar}" may be meant` : ""}`;
  if (mode !== "create") return `${lack}. Put it in the header, or ${CREATE}.`;
  if (!sheet?.lines.length) return undefined;
  if (table.primaryKey.includes(column.name)) {
    // New ids for rows that had some would turn every reference to them to another row.
    const isNew = table.primaryKey.length === 1 && !(table.generated ? stored?.lastId : stored);
    return isNew ? undefined : `${lack}. Restore it, or add it with empty cells to give every row a new id.`;
  }
  if (similar && recordOf(comparison, column)) return `${lack}. Correct the header, or add the column.`;
  if (column.nullable || column.initial !== undefined) return undefined;
  return `is required, and ${lack}. Give the field a literal initial value, make it optional, or add the column and fill it in.`;
}

function kindOf({ type, references }: StoredColumn): string {
  return references ? `${type} that refers to ${keyOf(references.table)}` : type;
}

function whyNotRead(comparison: Comparison, column: FileColumn, place: number): string | undefined {
  const { path, sheet, mode } = comparison;
  const recorded = recordOf(comparison, column);
  if (!recorded || mode === "none") return undefined;
  if (kindOf(recorded) !== kindOf(column)) {
    const remedy = `Change the field back; or convert the cells, and delete the column's line in ${MANIFEST}.`;
    return `has the type ${kindOf(column)}, but ${column.name} in ${path} has the type ${kindOf(recorded)}. ${remedy}`;
  }
  if (recorded.nullable === column.nullable) return undefined;
  const [now, before] = column.nullable ? ["optional", "required"] : ["required", "optional"];
  const change = `is ${now}, but ${column.name} in ${path} is ${before}`;
  if (mode === "check") return `${change}. Change the field back, or ${CREATE}.`;
  const empty = column.nullable ? undefined : sheet!.lines.find(({ texts }) => isBlank(texts[place] ?? ""));
  return empty && `${change}, and empty in row ${empty.row}. Fill in every row, or make the field optional.`;
}

function indexDifferences({ path, layout: { table }, stored }: Comparison): Difference[] {
  const { model, indexes, leftovers } = table;
  return indexes.flatMap(({ name, unique, columns }) => {
    const index = `unique index on ${columns.join(", ")} in ${path}`;
    if (leftovers.includes(name))
      return { model, message: `${model} does not ask for the ${index}. Delete it in ${MANIFEST}.` };
    const isMissing = unique && stored && !stored.unique.some((recorded) => recorded.join() === columns.join());
    return isMissing ? { model, message: `${model} has no ${index}. To add it, ${CREATE}.` } : [];
  });
}

export function blockingColumn({ model, name }: Table, column: Column): Difference {
  const remedy = `Restore the field, delete the column, or keep it as an unknown one: delete its line in ${MANIFEST}.`;
  return {
    model,
    message: `${model} has no field for ${name}.${column.name}, which is required and would block inserts. ${remedy}`,
  };
}

export function missingFile({ model }: Table, path: string): Difference {
  return { model, message: `${model} has no table: ${path} is missing or empty. Restore it, or ${CREATE}.` };
}

/** What the mode does not allow. */
export function differencesOf(comparison: Comparison): Difference[] {
  const { path, sheet, layout, mode } = comparison;
  const { table, places, missing } = layout;
  if (!sheet) return mode === "create" ? [] : [missingFile(table, path)];
  const differences = table.columns.flatMap((column, at): Difference[] => {
    if (column.origin !== "model")
      return mode !== "none" && blocksInserts(column) ? [blockingColumn(table, column)] : [];
    const why = missing.includes(column) ? whyNotAdded(comparison, column) : whyNotRead(comparison, column, places[at]);
    return why ? [{ model: table.model, field: column.field, message: `${table.model}.${column.field} ${why}` }] : [];
  });
  return mode === "check" ? [...differences, ...indexDifferences(comparison)] : differences;
}

export function schemaError(differences: readonly Difference[]): SchemaError {
  const messages = differences.map(({ message }) => message);
  const list = ["The files do not fit the models:", ...messages].join("\n- ");
  return new SchemaError(messages.length === 1 ? messages[0] : list, differences[0]);
}
