import { QueryError } from "../model/errors.js";

const COMMENT_OR_QUOTED = /--.*|\/\*[^]*?(?:\*\/|$)|('[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\])/g;

/** Two of the three drivers would run the first statement, and drop the rest without a word. */
export function requireOneStatement(sql: string): void {
  if (!sql.includes(";")) return;
  const bare = sql.replace(COMMENT_OR_QUOTED, (_, quoted: string | undefined) => (quoted ? "x" : " "));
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
