import type { StorageType } from "../query/shape.js";
import type { Fold } from "../query/syntax.js";
import type { Dialect, PatternCase } from "../sql/dialect.js";
import { casedLetters, caseVariants, foldCase } from "../sql/letter-case.js";
import type { Cell } from "../sql/store.js";
import { searchClause, searchText } from "./search.js";

/**
 * Text that sorts as the decimal does, in SQL that needs no user function: the sign, the length of the whole part,
 * then the digits. A negative number has its length and digits complemented.
 */
export function decimalKey(value: string): string {
  const size = `instr(ltrim(${value}, '-') || '.', '.')`;
  const digits = `rtrim(replace(ltrim(${value}, '-'), '.', ''), '0')`;
  const complement = [..."jihgfedcba"].reduce(
    (text, letter, digit) => `replace(${text}, '${digit}', '${letter}')`,
    digits,
  );
  const negative = `'0' || printf('%04d', 9999 - ${size}) || ${complement} || '~'`;
  return `(CASE WHEN substr(${value}, 1, 1) = '-' THEN ${negative} ELSE '1' || printf('%04d', ${size}) || ${digits} END)`;
}

/** JSON as sorted leaves, so that the order of keys does not matter. */
function jsonKey(value: string): string {
  const leaves = `SELECT fullkey || ' ' || type || ' ' || quote(atom) AS leaf FROM json_tree(${value}) ORDER BY 1`;
  return `(SELECT group_concat(leaf, char(10)) FROM (${leaves}))`;
}

function sortKey(expression: string, type: StorageType): string {
  return type === "decimal" ? decimalKey(expression) : type === "json" ? jsonKey(expression) : expression;
}

/** GLOB respects case and reads Unicode, where LIKE ignores case for ASCII alone. */
function glob(pattern: string, mode: PatternCase): string {
  return pattern.replace(/\\([^])|([^])/gu, (_, escaped: string | undefined, plain: string) => {
    if (plain === "%") return "*";
    if (plain === "_") return "?";
    const letter = escaped ?? plain;
    const variants = mode === "exact" ? [letter] : caseVariants(letter, mode);
    if (variants.length === 0) return "[^\x01-\u{10ffff}]";
    return variants.length > 1 || "*?[".includes(letter) ? `[${variants.join("")}]` : variants[0];
  });
}

/** SQLite folds ASCII alone, so other text is translated letter by letter. */
function fold(text: string, to: Fold): string {
  const from = casedLetters()
    .filter((letter) => foldCase(letter, to) !== letter)
    .join("");
  const letter = `substr(${text}, n, 1)`;
  const folded = `substr(${letter} || '${foldCase(from, to)}', instr('${from}', ${letter}) + 1, 1)`;
  const steps = `SELECT 1, '' UNION ALL SELECT n + 1, done || ${folded} FROM f WHERE n <= length(${text})`;
  const translated = `(WITH RECURSIVE f(n, done) AS (${steps}) SELECT done FROM f WHERE n > length(${text}))`;
  return `(CASE WHEN length(${text}) = length(CAST(${text} AS BLOB)) THEN ${to}(${text}) ELSE ${translated} END)`;
}

/** SQLite can misread the digits of a double by one bit, so a list holds each as an integer and a power of two. */
function binaryParts(value: number): [whole: number, power: number] {
  let power = 0;
  for (; Math.abs(value) > Number.MAX_SAFE_INTEGER; power++) value /= 2;
  for (; !Number.isInteger(value); power--) value *= 2;
  return [value, power];
}

/** The doubles of a list, put together again. A shift reaches 60 bits at a time. */
function doubles(value: string): string {
  const first = `SELECT (value ->> 0) * 1.0, value ->> 1 FROM json_each(${value})`;
  const scaled = "iif(p > 0, v * (1 << min(p, 60)), v / (1 << min(-p, 60))), p - max(-60, min(p, 60))";
  return `WITH RECURSIVE d(v, p) AS (${first} UNION ALL SELECT ${scaled} FROM d WHERE p <> 0) SELECT v FROM d WHERE p = 0`;
}

function list(cells: readonly Cell[], type: StorageType): string {
  if (type === "bigint") return `[${cells.join()}]`;
  if (type === "number") return JSON.stringify((cells as number[]).map(binaryParts));
  return JSON.stringify(
    type === "bytes" ? cells.map((cell) => Buffer.from(cell as Uint8Array).toString("hex")) : cells,
  );
}

export const sqliteDialect: Dialect = {
  name: "sqlite",
  placeholder: (_position, type) => (type === "bigint" ? "CAST(? AS INTEGER)" : "?"),
  select: (column, type) => (type === "bigint" || type === "decimal" ? `CAST(${column} AS TEXT)` : column),
  sortKey,
  direction: (descending) => (descending ? " DESC" : ""),
  equal: (left, right, type) => `${sortKey(left, type)} = ${sortKey(right, type)}`,
  inList(expression, value, type) {
    if (type === "number") return `${expression} IN (${doubles(value)})`;
    const item = type === "bytes" ? "unhex(item.value)" : sortKey("item.value", type);
    return `${sortKey(expression, type)} IN (SELECT ${item} FROM json_each(${value}) item)`;
  },
  list,
  like: (expression, value) => `${expression} GLOB ${value}`,
  pattern: glob,
  fold,
  contains(array, value) {
    const same = `${jsonKey(`${array} -> item.fullkey`)} = ${jsonKey(value)}`;
    // Counted, since SQLite 3.51 turns EXISTS into a join, and an element that is there twice then uses up OFFSET.
    return `(SELECT count(*) FROM json_each(${array}) item WHERE ${same}) > 0`;
  },
  arrayLength: (array) => `json_array_length(${array})`,
  // The sum hides the parameter from the planner, which would otherwise prepare the statement anew for each run.
  window: (limit, offset) => ` LIMIT ${limit ? `${limit} + 0` : -1}${offset ? ` OFFSET ${offset}` : ""}`,
  lock: () => "",
  returning: () => "",
  search: searchClause,
  searchText,
  deferKeys: "PRAGMA defer_foreign_keys = ON",
};
