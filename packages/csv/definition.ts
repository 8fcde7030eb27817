/** Joins what this process's models say of each table with what other processes have recorded. */
import { indexOn, type Column, type Table } from "../sql/table.js";
import { keyOf, type Manifest, type StoredTable } from "./manifest.js";

export interface FileColumn extends Column {
  /**
   * `model`: a field of this process, or a key. `recorded`: a field of another process, or of an earlier release; it is
   * kept with its type. `unknown`: a column that someone added to the file, kept letter for letter.
   */
  readonly origin: "model" | "recorded" | "unknown";
}

export interface Definition extends Table {
  readonly columns: readonly FileColumn[];
  /** The names of the unique indexes that are recorded, and that the model does not ask for. */
  readonly leftovers: readonly string[];
}

/** In such a column an empty cell can be empty text. */
export function isFreeText({ type, choices, references }: Column): boolean {
  return type === "string" && !choices && !references;
}

/** Whether a new row from this process would be unreadable to the one that has the column's field. */
export function blocksInserts(column: FileColumn): boolean {
  return column.origin === "recorded" && !column.nullable && column.initial === undefined && !isFreeText(column);
}

function recordedColumns(stored: StoredTable | undefined, known: readonly Column[]): FileColumn[] {
  return (stored?.columns ?? [])
    .filter(({ name }) => !known.some((column) => keyOf(column.name) === keyOf(name)))
    .map((column) => ({ ...column, field: column.name, origin: "recorded" }));
}

/** A table for which this process has no model: only its key is needed. */
function bareTable({ name, key, columns, lastId }: StoredTable): Table {
  const keys = columns.slice(0, key.length).map((column) => ({ ...column, field: column.name }));
  return {
    name,
    model: name,
    columns: keys,
    primaryKey: key,
    generated: lastId !== undefined,
    indexes: [],
    search: [],
  };
}

export function define(model: Table | undefined, stored: StoredTable | undefined): Definition {
  const table = model ?? bareTable(stored!);
  const own = table.columns.map((column): FileColumn => ({ ...column, origin: "model" }));
  const unique = (stored?.unique ?? []).map((columns) => indexOn(table.name, columns, true));
  const leftovers = unique.filter(({ name }) => !table.indexes.some((index) => index.name === name));
  return {
    ...table,
    columns: [...own, ...recordedColumns(stored, own)],
    indexes: [...table.indexes, ...leftovers],
    leftovers: leftovers.map(({ name }) => name),
  };
}

/** Leaves out the references to tables that are not `present`, whose files are gone. */
export function within(table: Definition, present: ReadonlySet<string>): Definition {
  const columns = table.columns.map((column) =>
    column.references && !present.has(keyOf(column.references.table)) ? { ...column, references: undefined } : column,
  );
  return { ...table, columns };
}

export function targetsOf(columns: readonly Pick<Column, "references">[]): string[] {
  return columns.flatMap(({ references }) => (references ? keyOf(references.table) : []));
}

/** The tables of `roots`, and all that references tie to them in either direction: integrity needs no others. */
export function connected(roots: Iterable<string>, { tables }: Manifest): Set<string> {
  const found = new Set(roots);
  for (const name of found) {
    for (const [other, { columns }] of tables) {
      const targets = targetsOf(columns);
      if (targets.includes(name)) found.add(other);
      if (other === name) for (const target of targets) if (tables.has(target)) found.add(target);
    }
  }
  return found;
}
