/** Refuses the user's own SQL where some driver would run it wrongly. */
import { QueryError } from "../model/errors.js";
import type { RawValue } from "../sql/store.js";

const COMMENT_OR_QUOTED = /--[^\n]*|\/\*[^]*?(?:\*\/|$)|('[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\])/g;
const NUMBERED_OR_NAMED = /\?\d|(?<!:)[:@][\w\x80-\uffff]|(?<![\w$\x80-\uffff])\$[\w\x80-\uffff]/;

/** Two of the three drivers would run the first statement, and drop the rest without a word. */
function requireOneStatement(bare: string): void {
  if (!bare.includes(";")) return;
  const parts = bare.split(";").map((part) => part.trim());
  const statements = parts.filter(Boolean);
  // A trigger's body has semicolons of its own, the last one before its END.
  const isTrigger = /^create\s+(temp(orary)?\s+)?trigger\b/i.test(statements[0]);
  const last = isTrigger ? statements.findIndex((part) => /^end$/i.test(part)) : 0;
  if (last >= 0 && last < statements.length - 1) {
    throw new QueryError(
      "sql takes one statement. Run each by itself, inside db.transaction() if they belong together.",
    );
  }
}

/** `libsql` drops a value that has no place, and it and `node:sqlite` fill a place that has no value with null. */
function requireMatchingValues(bare: string, count: number): void {
  const places = bare.split("?").length - 1;
  if (places < count)
    throw new QueryError(
      "A value of the SQL stands inside quotes or a comment. Write like ${`%${text}%`}, not like '%${text}%'.",
    );
  if (places > count || NUMBERED_OR_NAMED.test(bare))
    throw new QueryError("The SQL has a parameter of its own, such as ? or :name. Write ${value} in its place.");
}

export function checkRaw(sql: string, params: readonly RawValue[]): void {
  const bare = sql.replace(COMMENT_OR_QUOTED, (_, quoted: string | undefined) => (quoted ? " x " : " "));
  requireOneStatement(bare);
  requireMatchingValues(bare, params.length);
  // `libsql`, and `node:sqlite` on Node 22, read text only up to a NUL.
  const at = params.findIndex((value) => typeof value === "string" && value.includes("\0"));
  if (at >= 0) throw new QueryError(`Value ${at + 1} of the SQL is text with a NUL character. Pass it as bytes.`);
}
