/** The DDL that every dialect shares. */
import { normalDecimal } from "../model/decimals.js";
import { quote } from "./identifiers.js";
import type { Column, Index, Table } from "./table.js";

/** The version of the stored format. A release reads its own and every older one. */
export const FORMAT = 1;
export const FORMAT_TABLE = "enhance_format";
export const CREATE_FORMAT = [
  `CREATE TABLE IF NOT EXISTS ${FORMAT_TABLE} (version integer NOT NULL)`,
  `INSERT INTO ${FORMAT_TABLE} SELECT ${FORMAT} WHERE NOT EXISTS (SELECT 1 FROM ${FORMAT_TABLE})`,
];

/** The comment on each table that model-enhancer creates. */
export const OWNER_MARK = "model-enhancer";

export function textLiteral(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

/** The column's initial value in SQL. */
export function initialLiteral({ type, initial }: Column, literal = textLiteral): string | undefined {
  if (initial === undefined) return undefined;
  if (type === "json") return literal(JSON.stringify(initial));
  if (typeof initial !== "string") return String(initial);
  return literal((type === "decimal" && normalDecimal(initial)) || initial);
}

export function referenceClause({ table, column, cascade }: NonNullable<Column["references"]>): string {
  return `REFERENCES ${quote(table)} (${quote(column)})${cascade ? " ON DELETE CASCADE" : ""}`;
}

/** `term` gives what the index holds for a column, whose name it gets quoted. */
export function indexStatement(table: Table, index: Index, term: (name: string, column: Column) => string): string {
  const terms = index.columns.map((name) =>
    term(
      quote(name),
      table.columns.find((column) => column.name === name)!,
    ),
  );
  return `CREATE ${index.unique ? "UNIQUE " : ""}INDEX ${quote(index.name)} ON ${quote(table.name)} (${terms.join(", ")})`;
}
