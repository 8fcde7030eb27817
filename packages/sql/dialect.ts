import type { StorageType } from "../query/shape.js";
import type { Fold } from "../query/syntax.js";
import type { Cell } from "./store.js";

/** How `like` treats case: `lower` and `upper` match the pattern against the text folded that way. */
export type PatternCase = "exact" | "blind" | Fold;

export interface SearchTarget {
  readonly table: string;
  /** The table's name in the statement, quoted. */
  readonly alias: string;
  readonly key: string;
  readonly keyType: StorageType;
  readonly columns: readonly string[];
}

/**
 * The SQL in which databases differ. Methods take SQL fragments and may repeat them; `value` is a bound parameter.
 * Every store gives the same results: nulls sort first, and text sorts by code point.
 */
export interface Dialect {
  readonly name: string;
  /** The parameter at `position`, counted from 1 in the order of the text. Without a type it is bare. */
  placeholder(position: number, type?: StorageType): string;
  /** Reads a column as a `Cell`. */
  select(column: string, type: StorageType): string;
  /** An expression for `<`, `>` and ORDER BY. */
  sortKey(expression: string, type: StorageType): string;
  direction(descending: boolean, nullable: boolean): string;
  equal(left: string, right: string, type: StorageType): string;
  /** `value` is bare, and holds what `list` made. */
  inList(expression: string, value: string, type: StorageType): string;
  /** Packs cells, none of them null, into one parameter, so that a list has no limit on its length. */
  list(cells: readonly Cell[], type: StorageType): Cell;
  /** `value` holds what `pattern` made. */
  like(expression: string, value: string, mode: PatternCase): string;
  /** Translates a pattern with `%`, `_` and backslash escapes. */
  pattern(text: string, mode: PatternCase): string;
  fold(expression: string, fold: Fold): string;
  /** Whether a JSON array holds the JSON `value`. */
  contains(array: string, value: string): string;
  arrayLength(array: string): string;
  /** The LIMIT and OFFSET clause; one of the two may be absent. */
  window(limit: string | undefined, offset: string | undefined): string;
  /** Ends a SELECT in a transaction so that the rows of `alias` cannot change under it. */
  lock(alias: string): string;
  /** Ends an INSERT for `Connection.insert`. */
  returning(key: string): string;
  /** `value` holds what `searchText` made; `rank` is an ORDER BY term that puts the best match first. */
  search(target: SearchTarget, value: string): { join: string; where: string; rank: string };
  /** Makes a query that needs all the words, from any text that a person types. */
  searchText(words: string): string;
  /** Postpones foreign-key checks, for records that need each other. */
  readonly deferKeys: string;
  /** Runs the postponed checks. Where absent, they run at the commit. */
  readonly checkKeys?: string | undefined;
  /** A statement with the id as its one parameter, where generated keys do not count on from an explicit one. */
  advanceKey?(table: string, key: string): string;
}
