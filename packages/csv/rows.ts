/** Turns the lines of a file into a table's rows, and rows into lines. */
import { randomUUID } from "node:crypto";
import { ConstraintError } from "../model/errors.js";
import type { Cell, Row } from "../sql/store.js";
import { initialCell, OWN, printCell, readCell, type Conventions } from "./cells.js";
import { blocksInserts, isFreeText, type FileColumn } from "./definition.js";
import type { Layout } from "./layout.js";
import { markShownBy, type Mark } from "./numbers.js";
import type { CsvOptions } from "./options.js";
import { rowError, Unreadable } from "./problems.js";
import { blockingColumn, schemaError } from "./schema.js";
import { isBlank, printLines, type Line } from "./sheet.js";

const NUMERIC = new Set(["number", "int", "bigint", "decimal"]);

/** The store writes commas between cells and a point in numbers, so in such a file `1.234` is never a thousand. */
export function conventionsOf(
  layout: Layout,
  lines: readonly Line[],
  delimiter: string,
  options: CsvOptions,
): Conventions {
  const places = layout.places.filter((_, at) => NUMERIC.has(layout.table.columns[at].type));
  let shown: Set<Mark | undefined> | undefined;
  return {
    dateOrder: options.dateOrder,
    isDecimal(mark, whole) {
      if (delimiter === "," && mark === ".") return true;
      if (options.decimalMark) return mark === options.decimalMark;
      shown ??= new Set(lines.flatMap(({ texts }) => places.map((place) => markShownBy(texts[place]?.trim() ?? ""))));
      if (delimiter === "," && !shown.has(",")) return whole || shown.has(".") ? false : undefined;
      return shown.has(mark) && !shown.has(mark === "." ? "," : ".") ? true : undefined;
    },
  };
}

/** `text` is undefined where the line ends early. `added` is set for a line without an id, which a person typed. */
function cellOfBlank(column: FileColumn, text: string | undefined, added: boolean): Cell {
  if (column.nullable) return null;
  if (isFreeText(column) && !added && text !== undefined) return "";
  if (column.initial !== undefined || column.origin === "recorded") return initialCell(column);
  throw new Unreadable(
    `is required, and its cell is empty. Fill it in${isFreeText(column) ? ", with ' for no text" : ""}.`,
  );
}

/** The key of a row without one stays null. */
export function readRows(path: string, layout: Layout, lines: readonly Line[], conventions: Conventions): Row[] {
  const { table, places, header, missing } = layout;
  const { columns } = table;
  const width = header.length - missing.length;
  const hasId = table.primaryKey.length === 1;
  const defaults = columns.map((column) => (missing.includes(column) ? initialCell(column) : undefined));
  return lines.map(({ row, texts }) => {
    if (texts.length > width && !texts.slice(width).every(isBlank)) {
      const problem = `it has ${texts.length} cells, and the header has ${width}.`;
      throw rowError(
        path,
        row,
        `${problem} Name the column, or put quotes around a cell that holds the separator.`,
        table,
      );
    }
    const added = hasId && isBlank(texts[places[0]] ?? "");
    return columns.map((column, at) => {
      if (at === 0 && added) return null;
      if (defaults[at] !== undefined) return defaults[at];
      const text: string | undefined = texts[places[at]];
      if (column.origin === "unknown") return text || null;
      try {
        return text === undefined || isBlank(text)
          ? cellOfBlank(column, text, added)
          : readCell(column, text, conventions);
      } catch (error) {
        throw error instanceof Unreadable
          ? rowError(path, row, `${column.name} ${error.message}`, table, column)
          : error;
      }
    });
  });
}

/** Gives ids to the rows that have none, and tells whether there were any. */
export function assignIds({ table }: Layout, rows: readonly Row[], lastId: number): boolean {
  const added = rows.filter((row) => row[0] === null);
  if (added.length === 0) return false;
  let last = table.generated ? rows.reduce((most, row) => Math.max(most, row[0] as number), lastId) : 0;
  for (const row of added) row[0] = table.generated ? ++last : randomUUID();
  return true;
}

function textOf(column: FileColumn, cell: Cell): string {
  // A row from a process that lacks the field gets its initial value, as from a column's default.
  const value = cell ?? (column.nullable ? null : initialCell(column));
  if (value === null) return "";
  return column.origin === "unknown" && typeof value === "string" ? value : printCell(column, value);
}

export function printRows({ table, places }: Layout, rows: readonly Row[]): string[] {
  return printLines(
    rows.map((row) => {
      const texts: string[] = [];
      table.columns.forEach((column, at) => (texts[places[at]] = textOf(column, row[at])));
      return texts;
    }),
  );
}

/**
 * SQLite lets raw SQL put any value in any column, and one that cannot be read back would block the file for everyone.
 * Refuses such a row, and tells whether every cell of this one reads back as it is spelled now.
 */
export function readsBack({ table }: Layout, row: Row): boolean {
  const results = table.columns.map((column, at) => {
    const cell = row[at];
    if (cell === null && blocksInserts(column)) throw schemaError([blockingColumn(table, column)]);
    if (cell === null) return true;
    try {
      const text = printCell(column, cell);
      if (text.includes("\0")) throw new Unreadable("holds a NUL character.");
      return readCell(column, text, OWN) === cell || column.type === "bytes";
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      const place = { model: table.model, field: column.field };
      throw new ConstraintError(`${table.model}.${column.field} cannot be stored: the value ${error.message}`, place);
    }
  });
  return !results.includes(false);
}
