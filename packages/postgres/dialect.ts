import type { StorageType } from "../query/shape.js";
import type { Fold } from "../query/syntax.js";
import type { Dialect, PatternCase } from "../sql/dialect.js";
import { quote } from "../sql/identifiers.js";
import { casedLetters, caseVariants, foldCase } from "../sql/letter-case.js";
import { arrayText, literal, UTC_MARK } from "./cells.js";
import { searchClause } from "./search.js";

/** The casts are free on our own columns, and let `uuid`, enum, `json` and `jsonb` columns compare alike. */
function sortKey(expression: string, type: StorageType): string {
  if (type === "string") return `${expression}::text COLLATE "C"`;
  return type === "json" ? `${expression}::jsonb` : expression;
}

function letterPattern(letter: string, mode: Exclude<PatternCase, "exact">): string {
  const variants = caseVariants(letter, mode);
  if (variants.length === 0) return "(?!)";
  if (variants.length > 1) return letter < "\x80" ? `[${variants.join("")}]` : `(?:${variants.join("|")})`;
  return variants[0].replace(/[$()*+.?[\\\]^{|}]/, "\\$&");
}

/** ILIKE follows the database's locale, so a pattern that ignores case becomes a regular expression of each variant. */
function pattern(text: string, mode: PatternCase): string {
  // LIKE refuses a backslash that escapes nothing.
  if (mode === "exact") return text.replace(/\\[^]?/gu, (escape) => (escape.length === 1 ? "\\\\" : escape));
  const body = text.replace(/\\([^])|(%+|[^])/gu, (_, escaped: string | undefined, plain: string | undefined) => {
    if (plain?.startsWith("%")) return ".*";
    return plain === "_" ? "." : letterPattern(escaped ?? plain!, mode);
  });
  return `^${body}$`;
}

/** Under the C collation `lower` and `upper` fold ASCII alone, so other text is translated letter by letter. */
function fold(expression: string, to: Fold): string {
  const text = sortKey(expression, "string");
  const from = casedLetters()
    .filter((letter) => foldCase(letter, to) !== letter)
    .join("");
  const translated = `translate(${text}, '${from}', '${foldCase(from, to)}')`;
  return `(CASE WHEN length(${text}) = octet_length(${text}) THEN ${to}(${text}) ELSE ${translated} END)`;
}

/** Only ever moves the sequence forward. One that was never used has no last value to read. */
function advanceKey(table: string, key: string): string {
  const sequence = `pg_get_serial_sequence(${literal(quote(table))}, ${literal(key)})::regclass`;
  const behind = "CASE WHEN $1::bigint > 0 THEN $1 > coalesce(pg_sequence_last_value(s), nextval(s)) END";
  return `SELECT setval(s, $1::bigint) FROM (SELECT ${sequence} AS s) q WHERE ${behind}`;
}

/** Other parameters take the type of their column, so that PostgreSQL refuses what does not fit and never rounds it. */
const PARAMETER_SUFFIXES: Partial<Record<StorageType, string>> = {
  int: "::bigint",
  bigint: "::bigint",
  date: UTC_MARK,
};

export const postgresDialect: Dialect = {
  name: "postgres",
  placeholder: (position, type) => `$${position}${(type && PARAMETER_SUFFIXES[type]) ?? ""}`,
  select: (column, type) => (type === "bigint" || type === "decimal" ? `${column}::text` : column),
  sortKey,
  // An index serves the plain order, so nulls are placed only where there can be some.
  direction: (descending, nullable) =>
    (descending ? " DESC" : "") + (nullable ? (descending ? " NULLS LAST" : " NULLS FIRST") : ""),
  equal: (left, right, type) => (type === "json" ? `${left}::jsonb = ${right}::jsonb` : `${left} = ${right}`),
  inList(expression, value, type) {
    if (type === "json") return `${expression}::jsonb = ANY(${value}::jsonb[])`;
    return `${expression} = ANY(${value}${type === "int" || type === "bigint" ? "::bigint[]" : ""})`;
  },
  list: arrayText,
  like: (expression, value, mode) => `${sortKey(expression, "string")} ${mode === "exact" ? "LIKE" : "~"} ${value}`,
  pattern,
  fold,
  contains: (array, value) =>
    `EXISTS (SELECT 1 FROM jsonb_array_elements(${array}::jsonb) item WHERE item.value = ${value}::jsonb)`,
  arrayLength: (array) => `jsonb_array_length(${array}::jsonb)`,
  window: (limit, offset) => (limit ? ` LIMIT ${limit}` : "") + (offset ? ` OFFSET ${offset}` : ""),
  // A plain FOR UPDATE would also block inserts of rows that refer to these.
  lock: (alias) => ` FOR NO KEY UPDATE OF ${alias}`,
  returning: (key) => ` RETURNING ${key}`,
  search: searchClause,
  searchText: (words) => [...new Set(words.match(/[\p{L}\p{N}\p{M}\p{Co}]+/gu))].join(" "),
  deferKeys: "SET CONSTRAINTS ALL DEFERRED",
  checkKeys: "SET CONSTRAINTS ALL IMMEDIATE",
  advanceKey,
};
