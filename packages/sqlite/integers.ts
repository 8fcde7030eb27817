/** SQLite's integers have 64 bits and a number has 53. One that does not fit is refused, and never rounded. */
import { DatabaseError } from "../model/errors.js";
import type { Row } from "../sql/store.js";
import type { Parameter, Prepared } from "./engine.js";

const LIMIT = Number.MAX_SAFE_INTEGER;

export function tooLarge(): DatabaseError {
  return new DatabaseError("A stored integer is too large for a number. Declare its field as bigint.");
}

/** `node:sqlite` refuses such an integer itself, in these words. */
export function isTooLarge(error: unknown): boolean {
  return error instanceof RangeError && error.message.startsWith("Value is too large to be represented");
}

function mayBeRounded(row: Row): boolean {
  for (let at = 0; at < row.length; at++) {
    const cell = row[at];
    if (typeof cell === "number" && (cell > LIMIT || cell < -LIMIT)) return true;
  }
  return false;
}

/**
 * `libsql` and `better-sqlite3` round without a word. Reading every integer as a `bigint` would slow each load, so only a
 * result with a number that large is read again that way, to tell an integer from a double.
 */
export function unrounded(statement: Prepared, withBigints: () => Prepared): Prepared {
  let exact: Prepared | undefined;
  const check = (params: readonly Parameter[]): void => {
    const cells: unknown[] = (exact ??= withBigints()).all(params).flat();
    if (cells.some((cell) => typeof cell === "bigint" && (cell > LIMIT || cell < -LIMIT))) throw tooLarge();
  };
  return {
    all(params) {
      const rows = statement.all(params);
      if (rows.some(mayBeRounded)) check(params);
      return rows;
    },
    get(params) {
      const row = statement.get(params);
      if (row !== undefined && mayBeRounded(row)) check(params);
      return row;
    },
    run: (params) => statement.run(params),
  };
}
