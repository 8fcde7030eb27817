import type { Dialect, SearchTarget } from "../sql/dialect.js";
import { quote, shorten } from "../sql/identifiers.js";
import type { Table } from "../sql/table.js";

/** FTS5 takes the names that add `_data`, `_content` and so on to this one, so the table's name cannot come last. */
export function searchTableName(table: string): string {
  return shorten(`enhance_${table}_search`);
}

/** Gives string keys the stable integers that FTS5 needs: VACUUM may renumber a table's own rowids. */
export function searchKeysName(table: string): string {
  return shorten(`enhance_${table}_keys`);
}

export function searchClause(
  { table, alias, key, keyType }: SearchTarget,
  value: string,
): ReturnType<Dialect["search"]> {
  const index = quote(searchTableName(table));
  const row = `${alias}.${quote(key)}`;
  const join =
    keyType === "int"
      ? ` JOIN ${index} s ON s.rowid = ${row}`
      : ` JOIN ${quote(searchKeysName(table))} k ON k.key = ${row} JOIN ${index} s ON s.rowid = k.id`;
  return { join, where: `s.${index} MATCH ${value}`, rank: "s.rank" };
}

/** Quotes each word, so that nothing a person types is FTS5 syntax. No words match no rows. */
export function searchText(words: string): string {
  const found = new Set(words.match(/[\p{L}\p{N}\p{M}\p{Co}]+/gu));
  return found.size > 0 ? [...found].map((word) => `"${word}"`).join(" ") : '""';
}

/** Currency signs and emoji that came after Unicode 6.1, as ranges. FTS5 would take them for letters of the word before. */
const LATE_SYMBOLS =
  "20ba-20c1 23f8-23fa 1f321-1f336 1f37d-1f37f 1f396-1f39f 1f3c5-1f3df 1f3f3-1f3ff 1f43f-1f441 1f4f8-1f4ff 1f549-1f5fa " +
  "1f641-1f644 1f6cb-1f6ff 1f7e0-1f7f0 1f90c-1f9ff 1fa70-1faff";

let separators: string | undefined;

function tokenizer(): string {
  separators ??= LATE_SYMBOLS.replace(/(\w+)-(\w+) ?/g, (_, from: string, to: string) => {
    const [first, last] = [parseInt(from, 16), parseInt(to, 16)];
    return String.fromCodePoint(...Array.from({ length: last - first + 1 }, (_unused, at) => first + at));
  });
  return `unicode61 remove_diacritics 0 separators '${separators}'`;
}

/** Creates a table's full-text index, fills it from the rows there, and keeps it in step through triggers. */
export function createSearch(table: Table): string[] {
  if (table.search.length === 0) return [];
  const name = searchTableName(table.name);
  const [index, source, key] = [name, table.name, table.primaryKey[0]].map(quote);
  const keys = table.generated ? undefined : quote(searchKeysName(table.name));
  const slots = table.search.map((_, at) => `c${at}`).join(", ");
  const texts = (row: string): string => table.search.map((column) => `${row}.${quote(column)}`).join(", ");
  const rowid = (row: string): string =>
    keys ? `(SELECT id FROM ${keys} WHERE key = ${row}.${key})` : `${row}.${key}`;
  const drop = (row: string): string =>
    `DELETE FROM ${index} WHERE rowid = ${rowid(row)};${keys ? ` DELETE FROM ${keys} WHERE key = ${row}.${key};` : ""}`;
  const addKey = keys ? ` INSERT INTO ${keys} (key) VALUES (new.${key});` : "";
  // REPLACE deletes a row without firing its trigger, so an insert first clears what may be left.
  const add = `${drop("new")}${addKey} INSERT INTO ${index} (rowid, ${slots}) VALUES (${rowid("new")}, ${texts("new")});`;
  const trigger = (suffix: string, event: string, body: string): string =>
    `CREATE TRIGGER ${quote(`${name}_${suffix}`)} AFTER ${event} ON ${source} BEGIN ${body} END`;
  return [
    ...(keys ? [`CREATE TABLE ${keys} (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE)`] : []),
    ...(keys ? [`INSERT INTO ${keys} (key) SELECT ${key} FROM ${source}`] : []),
    `CREATE VIRTUAL TABLE ${index} USING fts5(${slots}, tokenize = "${tokenizer()}")`,
    `INSERT INTO ${index} (rowid, ${slots}) SELECT ${rowid("t")}, ${texts("t")} FROM ${source} t`,
    trigger("insert", "INSERT", add),
    trigger("update", `UPDATE OF ${[key, ...table.search.map(quote)].join(", ")}`, `${drop("old")} ${add}`),
    trigger("delete", "DELETE", drop("old")),
  ];
}

export function dropSearch(table: string): string[] {
  const name = searchTableName(table);
  return [
    ...["insert", "update", "delete"].map((suffix) => `DROP TRIGGER IF EXISTS ${quote(`${name}_${suffix}`)}`),
    ...[name, searchKeysName(table)].map((part) => `DROP TABLE IF EXISTS ${quote(part)}`),
  ];
}
