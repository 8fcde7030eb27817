import { dateToCell } from "../model/date-cells.js";
import { DatabaseError, QueryError } from "../model/errors.js";
import { BoundedCache } from "../query/bounded-cache.js";
import type {
  Cell,
  Cursor,
  Driver,
  Maybe,
  RawResult,
  RawValue,
  Row,
  SchemaMode,
  Transaction,
  Violation,
} from "../sql/store.js";
import type { Table } from "../sql/table.js";
import type { Engine, Prepared } from "./engine.js";
import { isTooLarge, tooLarge } from "./integers.js";
import { isBusy } from "./libsql.js";
import { planMigration } from "./migrate.js";
import { checkRaw } from "./raw-checks.js";

const MAX_STATEMENTS = 2000;
const VIOLATIONS: Record<string, Violation["kind"]> = {
  UNIQUE: "unique",
  "FOREIGN KEY": "foreignKey",
  "NOT NULL": "notNull",
  CHECK: "check",
};

function bindable(value: RawValue): Cell | bigint {
  if (typeof value === "boolean") return value ? 1n : 0n;
  // better-sqlite3 would store half a surrogate pair as invalid UTF-8, on which libsql ends the process.
  if (typeof value === "string") return value.toWellFormed();
  // Some drivers bind every number as a float, which would turn 1 into "1.0" beside text.
  if (Number.isSafeInteger(value)) return BigInt(value as number);
  return value instanceof Date ? dateToCell(value) : value;
}

function readable(value: unknown): unknown {
  if (value instanceof Uint8Array) return new Uint8Array(value);
  return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

type Way<T> = (statement: Prepared, params: readonly Cell[]) => T;

const all: Way<Row[]> = (statement, params) => statement.all(params);
const first: Way<Row | undefined> = (statement, params) => statement.get(params);
const changes: Way<number> = (statement, params) => Number(statement.run(params).changes);

function generatedKey(statement: Prepared, params: readonly Cell[]): number {
  const { changes: stored, lastInsertRowid } = statement.run(params);
  // The rowid is then still that of an earlier insert.
  if (Number(stored) === 0)
    throw new DatabaseError(
      "The insert stored no row, so the record has no id. Check the table's triggers and ON CONFLICT clauses.",
    );
  const key = Number(lastInsertRowid);
  if (Number.isSafeInteger(key)) return key;
  throw new DatabaseError("The id that SQLite generated is too large for a number. Give the table's rows lower ids.");
}

let cursors = 0;

/** One SQLite connection, which is also its own transaction. */
export class SqliteDriver implements Driver, Transaction {
  readonly concurrent = false;
  readonly #statements = new BoundedCache<string, Prepared>(MAX_STATEMENTS);
  #begun = false;
  #lost = false;

  constructor(
    readonly engine: Engine,
    readonly busyTimeout: number,
    readonly owned: boolean,
  ) {}

  #prepared(sql: string): Prepared {
    if (this.#lost) throw new DatabaseError("SQLite rolled the transaction back after an error. Run it again.");
    return this.#statements.get(sql) ?? this.#statements.remember(sql, this.engine.prepare(sql));
  }

  /** Waits for another process's lock without blocking this one's event loop. */
  #recover<T>(error: unknown, attempt: () => T): Promise<T> {
    // A full disk ends the whole transaction, and later statements would then each commit by themselves.
    if (this.#begun && !this.engine.inTransaction()) this.#lost = true;
    if (error instanceof Error && error.message === "parser stack overflow")
      throw new QueryError("The query is nested too deeply for this version of SQLite. Use fewer parentheses.");
    if (isTooLarge(error)) throw tooLarge();
    if (!isBusy(error) || this.#lost) throw error;
    return this.#retry(attempt);
  }

  async #retry<T>(attempt: () => T): Promise<T> {
    const deadline = Date.now() + this.busyTimeout;
    for (;;) {
      await new Promise((resolve) => setTimeout(resolve, 1 + Math.random() * 10));
      try {
        return attempt();
      } catch (cause) {
        if (!isBusy(cause)) throw cause;
        if (Date.now() < deadline) continue;
        const remedy = "Keep transactions short, or raise sqlite(path, { busyTimeout }).";
        throw new DatabaseError(`Another connection kept the database locked for ${this.busyTimeout} ms. ${remedy}`, {
          cause,
        });
      }
    }
  }

  patiently<T>(attempt: () => T): Maybe<T> {
    try {
      return attempt();
    } catch (error) {
      return this.#recover(error, attempt);
    }
  }

  /** As `patiently`, with no closure unless the first attempt fails. */
  #execute<T>(way: Way<T>, sql: string, params: readonly Cell[]): Maybe<T> {
    try {
      return way(this.#prepared(sql), params);
    } catch (error) {
      return this.#again(error, way, sql, params);
    }
  }

  #again<T>(error: unknown, way: Way<T>, sql: string, params: readonly Cell[]): Promise<T> {
    return this.#recover(error, () => way(this.#prepared(sql), params));
  }

  rows(sql: string, params: readonly Cell[]): Maybe<Row[]> {
    return this.#execute(all, sql, params);
  }

  row(sql: string, params: readonly Cell[]): Maybe<Row | undefined> {
    return this.#execute(first, sql, params);
  }

  run(sql: string, params: readonly Cell[]): Maybe<number> {
    return this.#execute(changes, sql, params);
  }

  insert(sql: string, params: readonly Cell[]): Maybe<number> {
    return this.#execute(generatedKey, sql, params);
  }

  raw(sql: string, params: readonly RawValue[]): Maybe<RawResult> {
    checkRaw(sql, params);
    return this.patiently(() => {
      if (this.#lost) this.#prepared(sql);
      const { columns, rows } = this.engine.raw(sql, params.map(bindable));
      return { columns, rows: rows.map((row) => row.map(readable)) };
    });
  }

  /** Copies the keys to a temporary table: an open statement would see the loop's own writes. */
  cursor(sql: string, params: readonly Cell[]): Maybe<Cursor> {
    return this.patiently(() => {
      const table = `temp.enhance_cursor_${++cursors}`;
      this.engine.prepare(`CREATE TABLE ${table} AS ${sql}`).run(params);
      const next = this.engine.prepare(`SELECT * FROM ${table} WHERE rowid > ? AND rowid <= ? ORDER BY rowid`);
      let position = 0;
      return {
        read: (count) => next.all([position, (position += count)]),
        close: () => this.engine.exec(`DROP TABLE IF EXISTS ${table}`),
      };
    });
  }

  migrate(tables: readonly Table[], mode: SchemaMode): Maybe<void> {
    const { engine } = this;
    return this.patiently(() => {
      if (planMigration(engine, tables, mode).length === 0) return;
      engine.exec(this.#begun ? "SAVEPOINT enhance_schema" : "BEGIN IMMEDIATE");
      try {
        // Planned again under the lock, since another process may have got there first.
        engine.exec(planMigration(engine, tables, mode).join(";\n"));
        engine.exec(this.#begun ? "RELEASE enhance_schema" : "COMMIT");
      } catch (error) {
        if (engine.inTransaction())
          engine.exec(this.#begun ? "ROLLBACK TO enhance_schema; RELEASE enhance_schema" : "ROLLBACK");
        throw error;
      }
    });
  }

  begin(): Maybe<Transaction> {
    return this.patiently(() => {
      this.engine.exec("BEGIN IMMEDIATE");
      this.#begun = true;
      return this;
    });
  }

  control(sql: string): void {
    // A pragma acts when it is prepared, so it cannot be kept.
    if (sql.startsWith("PRAGMA")) this.engine.exec(sql);
    else this.#prepared(sql).run([]);
  }

  commit(): Maybe<void> {
    return this.patiently(() => {
      if (this.#lost) this.#prepared("COMMIT");
      this.engine.exec("COMMIT");
      this.#begun = false;
    });
  }

  rollback(): void {
    this.#begun = this.#lost = false;
    if (this.engine.inTransaction()) this.engine.exec("ROLLBACK");
  }

  explain(error: unknown): Violation | undefined {
    const match =
      error instanceof Error && /(UNIQUE|FOREIGN KEY|NOT NULL|CHECK) constraint failed(?:: (.*))?/.exec(error.message);
    if (!match) return undefined;
    const kind = VIOLATIONS[match[1]];
    const detail = kind === "check" ? undefined : match[2];
    const index = detail && /^index '(.*)'$/.exec(detail)?.[1];
    if (!detail || index) return { kind, index };
    const table = detail.slice(0, detail.indexOf("."));
    return { kind, table, columns: detail.split(", ").map((column) => column.slice(table.length + 1)) };
  }

  close(): void {
    this.#statements.clear();
    if (!this.owned) return;
    // libsql keeps the file open until its statements are collected, so the log is folded in here.
    try {
      this.engine.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    } finally {
      this.engine.close();
    }
  }
}
