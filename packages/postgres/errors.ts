/** `pg`'s errors quote values in their message, detail and context, so none of them leaves the driver. */
import { DatabaseError, ModelError } from "../model/errors.js";
import type { Violation } from "../sql/store.js";

interface ServerError extends Error {
  readonly severity: string;
  readonly code: string;
  readonly table?: string;
  readonly column?: string;
  readonly constraint?: string;
  readonly detail?: string;
  readonly routine?: string;
}

const VIOLATIONS: Record<string, Violation["kind"] | undefined> = {
  "23505": "unique",
  "23503": "foreignKey",
  "23001": "foreignKey",
  "23502": "notNull",
  "23514": "check",
  "23P01": "check",
};

/** The classes of SQLSTATE whose messages name objects and limits, never data. */
const QUOTABLE = /^(08|0A|21|23|25|26|28|2B|34|3B|3D|3F|40|42|53|54|55|57|58)/;

const REASONS: Record<string, string | undefined> = {
  "22001": "a text is too long for its column",
  "22003": "a number is out of its column's range",
  "22012": "division by zero",
  "22P05": "a character is not in the database's encoding, which should be UTF8",
  "22": "a value does not fit its type",
  P0: "a trigger or function raised an error, whose text is in the server's log",
};

const SHOWN_SQL = 200;

/** A statement that the server refused. The connection is still good. */
export class Refusal extends DatabaseError {
  readonly #violation: Violation | undefined;

  constructor(
    message: string,
    /** The SQLSTATE, such as `40001` for a transaction that is worth running again. */
    readonly code: string,
    violation?: Violation,
  ) {
    super(message);
    this.#violation = violation;
  }

  get violation(): Violation | undefined {
    return this.#violation;
  }
}

function violationOf({ code, table, column, constraint, detail }: ServerError): Violation | undefined {
  const kind = VIOLATIONS[code];
  if (kind === "notNull") return { kind, table, columns: column === undefined ? undefined : [column] };
  if (kind !== "unique") return kind && { kind };
  const names = /^[^(]*\(([^()]*)\)=\(/.exec(detail ?? "")?.[1].match(/"(?:[^"]|"")*"|[^, ]+/g);
  const columns = names?.map((name) => name.replace(/^"|"$/g, "").replaceAll('""', '"'));
  return { kind, table, index: constraint, columns };
}

function isServerError(error: Error): error is ServerError {
  return "severity" in error && "code" in error;
}

/** The severity is translated, so the codes that end a session are listed too. */
function endsSession({ severity, code, routine }: ServerError): boolean {
  if (severity === "FATAL" || severity === "PANIC") return true;
  // The wrong number of values counts as a breach of the protocol, yet the session goes on.
  return /^(08|57P|25P03)/.test(code) && !(code === "08P01" && routine === "exec_bind_message");
}

function reasonOf(error: Error): string {
  if (!isServerError(error)) return error.message || String(Reflect.get(error, "code"));
  if (QUOTABLE.test(error.code)) return error.message;
  return REASONS[error.code] ?? REASONS[error.code.slice(0, 2)] ?? "the server's log tells why";
}

export function connectionLost(error: Error): DatabaseError {
  const outcome =
    "An open transaction is rolled back; a commit or a lone write that was under way may have been stored.";
  return new DatabaseError(
    `The connection to PostgreSQL was lost: ${reasonOf(error)}. ${outcome} The next query reconnects.`,
  );
}

/** What a failed statement throws: a `Refusal`, or an error after which the connection is of no use. */
export function statementError(error: Error, sql: string): Error {
  if (error instanceof ModelError) return error;
  if (!isServerError(error) || endsSession(error)) return connectionLost(error);
  const statement = sql.length > SHOWN_SQL ? `${sql.slice(0, SHOWN_SQL)}…` : sql;
  const message = `PostgreSQL refused a statement: ${reasonOf(error)} (SQLSTATE ${error.code}). It was: ${statement}`;
  return new Refusal(message, error.code, violationOf(error));
}

export function unreachable(error: Error): DatabaseError {
  const remedy = "Check that the server runs, and the URL's host, port, database, user and password.";
  return new DatabaseError(`Cannot connect to PostgreSQL: ${reasonOf(error)}. ${remedy}`);
}
