/** Matches a file's header with a table's columns. */
import type { Column } from "../sql/table.js";
import type { Definition, FileColumn } from "./definition.js";
import { rowError } from "./problems.js";
import { isBlank, type Sheet } from "./sheet.js";

export interface Layout {
  /** The table as the file has it: with its unknown columns, and without recorded ones that are gone. */
  readonly table: Definition;
  readonly header: readonly string[];
  /** For each of the table's columns, its place in `header`. */
  readonly places: readonly number[];
  /** The model's columns that the file lacks. They have places at the end of `header`. */
  readonly missing: readonly FileColumn[];
}

/** `First Name`, `first_name` and `firstName` are one name. */
function fold(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_.\u200b-]/g, "");
}

/** The spellings of a column's name, most exact first. Both columns of a join table have one field. */
function spellingsOf(table: Definition): ((column: Column, text: string) => boolean)[] {
  return [
    ({ name }, text) => name === text.trim(),
    ({ name }, text) => fold(name) === fold(text),
    ({ field }, text) => table.primaryKey.length === 1 && fold(field) === fold(text),
  ];
}

export function namesColumnOf(table: Definition): (text: string) => boolean {
  const names = new Set(table.columns.flatMap(({ name, field }) => [fold(name), fold(field)]));
  return (text) => text.length < 200 && !isBlank(text) && names.has(fold(text));
}

function claimPlaces(path: string, table: Definition, header: readonly string[], row: number): Map<number, FileColumn> {
  const claims = new Map<number, FileColumn>();
  const free = new Set(table.columns);
  for (const matches of spellingsOf(table)) {
    for (const column of free) {
      const place = header.findIndex((text, at) => !claims.has(at) && !isBlank(text) && matches(column, text));
      if (place < 0) continue;
      claims.set(place, column);
      free.delete(column);
    }
  }
  for (const column of claims.values()) {
    if (!header.some((text, at) => !claims.has(at) && !isBlank(text) && fold(text) === fold(column.name))) continue;
    throw rowError(path, row, `the header has ${column.name} twice. Rename or delete one of the two.`, table, column);
  }
  return claims;
}

/** Raw SQL finds an unknown column under its header, where that is a name of its own. */
function unknownColumn(text: string, place: number, others: readonly FileColumn[]): FileColumn {
  const taken = new Set(["", "_rowid_", ...others.map(({ name }) => name.toLowerCase())]);
  let name = text.trim();
  while (taken.has(name.toLowerCase())) name += `_${place + 1}`;
  return { name, field: name, type: "string", nullable: true, origin: "unknown" };
}

export function layOut(path: string, table: Definition, sheet: Sheet | undefined): Layout {
  const header = sheet?.header.texts.map((text) => text.trim()) ?? [];
  const isUnused = (place: number): boolean => sheet!.lines.every(({ texts }) => isBlank(texts[place] ?? ""));
  while (header.at(-1) === "" && isUnused(header.length - 1)) header.pop();
  const claims = claimPlaces(path, table, header, sheet?.header.row ?? 1);
  const found = new Map([...claims].map(([place, column]) => [column, place]));
  const columns = table.columns.filter((column) => column.origin === "model" || found.has(column));
  const missing = columns.filter((column) => !found.has(column));
  for (const [place, text] of header.entries()) {
    if (claims.has(place)) continue;
    columns.push(unknownColumn(text, place, columns));
    found.set(columns.at(-1)!, place);
  }
  for (const column of missing) found.set(column, header.push(column.name) - 1);
  const isThere = (name: string): boolean => columns.some((it) => it.name === name && it.origin !== "unknown");
  const indexes = table.indexes.filter((index) => index.columns.every(isThere));
  return {
    table: { ...table, columns, indexes },
    header,
    places: columns.map((column) => found.get(column)!),
    missing,
  };
}
