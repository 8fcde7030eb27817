import type { StorageType } from "../query/shape.js";
import type { Difference } from "../sql/catalog.js";
import { indexStatement, initialLiteral, OWNER_MARK, referenceClause } from "../sql/ddl.js";
import { quote } from "../sql/identifiers.js";
import type { Column, Index, Table } from "../sql/table.js";
import { decimalKey } from "./dialect.js";
import { createSearch, dropSearch } from "./search.js";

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
  return references ? `${definition} ${referenceClause(references)}` : definition;
}

export function createIndex(table: Table, index: Index): string {
  return indexStatement(table, index, (name, { type }) => (type === "decimal" ? decimalKey(name) : name));
}

/** The table alone. `extra` defines columns that no field has. */
export function tableStatement(table: Table, extra: readonly string[] = []): string {
  const lines = [...table.columns.map(columnDefinition), ...extra];
  if (table.generated) lines[0] += " PRIMARY KEY AUTOINCREMENT";
  else lines.push(`PRIMARY KEY (${table.primaryKey.map(quote).join(", ")})`);
  return `CREATE TABLE ${quote(table.name)} ( /* ${OWNER_MARK} */\n  ${lines.join(",\n  ")}\n)`;
}

/** The statements that create a table with its indexes. */
export function createTable(table: Table): string[] {
  return [tableStatement(table), ...table.indexes.map((index) => createIndex(table, index)), ...createSearch(table)];
}

export function additions(differences: readonly Difference[]): string[] {
  return differences.flatMap((difference) => {
    const { kind, table } = difference;
    if (kind === "missingTable") return createTable(table);
    if (kind === "missingIndex") return createIndex(table, difference.index);
    if (kind === "search") return [...dropSearch(table.name), ...createSearch(table)];
    if (kind !== "missingColumn") return [];
    const initial = initialLiteral(difference.column);
    return `ALTER TABLE ${quote(table.name)} ADD COLUMN ${columnDefinition(difference.column)}${initial ? ` DEFAULT ${initial}` : ""}`;
  });
}
