import type { Dialect, SearchTarget } from "../sql/dialect.js";
import { digest, quote, shorten } from "../sql/identifiers.js";
import { casedLetters, foldCase } from "../sql/letter-case.js";
import type { Table } from "../sql/table.js";
import { literal } from "./cells.js";

export const WORDS_FUNCTION = "enhance_words";

const LAST_SYMBOL = 0x1fbff;

/** A bracket expression for the characters up to `last` that part words. */
function separators(last: number): string {
  const parts = (code: number): boolean =>
    code <= last && /[\p{P}\p{S}\p{Z}\p{Cc}\p{Cf}\ufe0f]/u.test(String.fromCodePoint(code));
  const escaped = (code: number): string =>
    code > 0xffff ? `\\U${code.toString(16).padStart(8, "0")}` : `\\u${code.toString(16).padStart(4, "0")}`;
  let ranges = "";
  for (let code = 1; code <= last; code++) {
    if (!parts(code)) continue;
    const first = code;
    while (parts(code + 1)) code++;
    ranges += first === code ? escaped(code) : `${escaped(first)}-${escaped(code)}`;
  }
  return literal(`[${ranges}]+`);
}

/**
 * Splits text into lower-case words as SQLite does. PostgreSQL's own parser keeps addresses and paths whole, and knows
 * only the letters of the database's locale. The tables are part of the function, so an index never goes out of step
 * with a newer Unicode. A database that counts bytes, not characters, is split at ASCII alone.
 */
export function createWordsFunction(): string {
  const folded = (text: string): string => foldCase(foldCase(text, "upper"), "lower");
  const capitals = casedLetters()
    .filter((letter) => letter >= "\x80" && letter !== "ı" && folded(letter) !== letter)
    .join("");
  return `CREATE OR REPLACE FUNCTION ${WORDS_FUNCTION}(text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
  SELECT string_agg(CASE
    WHEN length(word) = octet_length(word) OR word !~ '[${capitals}]' THEN word
    ELSE translate(word, '${capitals}', '${folded(capitals)}')
  END, ' ')
  FROM regexp_split_to_table(lower($1 COLLATE "C"), CASE
    WHEN length('é') = 1 THEN ${separators(LAST_SYMBOL)}
    ELSE ${separators(0x7f)}
  END) word
$$`;
}

function vector(columns: readonly string[], prefix: string): string {
  const text = columns.map((column) => `coalesce(${prefix}${quote(column)}::text, '')`).join(" || ' ' || ");
  return `to_tsvector('simple', ${WORDS_FUNCTION}(${text}))`;
}

export function searchClause({ alias, columns }: SearchTarget, value: string): ReturnType<Dialect["search"]> {
  const words = vector(columns, `${alias}.`);
  // As a subquery it is worked out once, not for each row.
  const query = `(SELECT plainto_tsquery('simple', ${WORDS_FUNCTION}(${value})))`;
  return { join: "", where: `${words} @@ ${query}`, rank: `ts_rank(${words}, ${query}, 1) DESC` };
}

/** The digest tells an index on other columns from the one that is wanted. */
export function searchIndexName({ name, search }: Table): string {
  return shorten(`enhance_${name}_search_${digest(search.join("\n"))}`);
}

export function createSearch(table: Table): string[] {
  if (table.search.length === 0) return [];
  return [
    `CREATE INDEX ${quote(searchIndexName(table))} ON ${quote(table.name)} USING gin (${vector(table.search, "")})`,
  ];
}
