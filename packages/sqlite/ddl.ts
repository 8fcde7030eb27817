import type { StorageType } from "../query/shape.js";
import { quote } from "../sql/identifiers.js";
import type { Column, Index, Table } from "../sql/table.js";
import { decimalKey } from "./dialect.js";
import { createSearch } from "./search.js";

/** Each name gives the column the right affinity, and tells apart the types that share one. */
export const COLUMN_TYPES: Record<StorageType, string> = {
  string: "TEXT",
  number: "REAL",
  int: "INTEGER",
  boolean: "BOOLEAN",
  bigint: "BIGINT",
  date: "DATETIME",
  dateOnly: "DATE",
  decimal: "DECIMAL_TEXT",
  bytes: "BLOB",
  json: "JSON_TEXT",
};

export function columnDefinition({ name, type, nullable, references }: Column): string {
  const definition = `${quote(name)} ${COLUMN_TYPES[type]}${nullable ? "" : " NOT NULL"}`;
  if (!references) return definition;
  const target = `${quote(references.table)} (${quote(references.column)})`;
  return `${definition} REFERENCES ${target}${references.cascade ? " ON DELETE CASCADE" : ""}`;
}

export function createIndex(table: Table, { name, columns, unique }: Index): string {
  const isDecimal = (column: string): boolean =>
    table.columns.some((it) => it.name === column && it.type === "decimal");
  const terms = columns.map((column) => (isDecimal(column) ? decimalKey(quote(column)) : quote(column)));
  return `CREATE ${unique ? "UNIQUE " : ""}INDEX ${quote(name)} ON ${quote(table.name)} (${terms.join(", ")})`;
}

/** The statements that create a table with its indexes. */
export function createTable(table: Table): string[] {
  const lines = table.columns.map(columnDefinition);
  if (table.generated) lines[0] += " PRIMARY KEY AUTOINCREMENT";
  else lines.push(`PRIMARY KEY (${table.primaryKey.map(quote).join(", ")})`);
  return [
    `CREATE TABLE ${quote(table.name)} (\n  ${lines.join(",\n  ")}\n)`,
    ...table.indexes.map((index) => createIndex(table, index)),
    ...(table.search.length > 0 ? createSearch(table) : []),
  ];
}
