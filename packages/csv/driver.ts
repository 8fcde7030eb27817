import { QueryError } from "../model/errors.js";
import { andThen, drive, type Steps } from "../model/steps.js";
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
import type { Folder } from "./folder.js";

const COMMENTS_AND_QUOTES = /--[^\n]*|\/\*[^]*?\*\/|'[^']*'|"[^"]*"|`[^`]*`|\[[^\]]*\]/g;

/** Refuses what would change only the mirror, and so be lost. */
function isWrite(sql: string): boolean {
  const words = sql.replace(COMMENTS_AND_QUOTES, " ");
  if (/^\s*(?:select|values|explain)\b/i.test(words)) return false;
  if (/^\s*(?:with|insert|update|delete|replace)\b/i.test(words))
    return /\b(?:insert|update|delete|replace\s+into)\b/i.test(words);
  const remedy = "Change the models for tables and columns, and use db.transaction() for a transaction.";
  throw new QueryError(`The CSV store runs only SELECT, INSERT, UPDATE and DELETE. ${remedy}`);
}

/** Runs statements on the mirror: a read after the files were looked at, a write inside the folder's transaction. */
export class CsvDriver implements Driver, Transaction {
  readonly concurrent = false;
  readonly #folder: Folder;
  readonly #sql: Driver & Transaction;

  constructor(folder: Folder) {
    this.#folder = folder;
    this.#sql = folder.mirror.sql;
  }

  #explained<T>(statement: () => Maybe<T>): Maybe<T> {
    try {
      return statement();
    } catch (error) {
      throw this.#folder.explain(error);
    }
  }

  #read<T>(statement: () => Maybe<T>): Maybe<T> {
    return andThen(this.#folder.settle(), () => this.#explained(statement));
  }

  #write<T>(statement: () => Maybe<T>): Maybe<T> {
    return this.#folder.inTransaction ? this.#explained(statement) : drive(this.#alone(statement));
  }

  *#alone<T>(statement: () => Maybe<T>): Steps<T> {
    yield this.begin();
    try {
      const result: T = yield this.#explained(statement);
      this.commit();
      return result;
    } catch (error) {
      this.rollback();
      throw error;
    }
  }

  rows(sql: string, params: readonly Cell[]): Maybe<Row[]> {
    return this.#read(() => this.#sql.rows(sql, params));
  }

  row(sql: string, params: readonly Cell[]): Maybe<Row | undefined> {
    return this.#read(() => this.#sql.row(sql, params));
  }

  cursor(sql: string, params: readonly Cell[]): Maybe<Cursor> {
    return this.#read(() => this.#sql.cursor(sql, params));
  }

  run(sql: string, params: readonly Cell[]): Maybe<number> {
    return this.#write(() => this.#sql.run(sql, params));
  }

  insert(sql: string, params: readonly Cell[]): Maybe<number> {
    return this.#write(() => this.#sql.insert(sql, params));
  }

  raw(sql: string, params: readonly RawValue[]): Maybe<RawResult> {
    const writes = isWrite(sql);
    const folder = this.#folder;
    const statement = (): Maybe<RawResult> => this.#sql.raw(sql, params);
    const ready = andThen(folder.settle(), () => folder.settle(folder.namedIn(sql)));
    return andThen(ready, () => (writes ? this.#write(statement) : this.#explained(statement)));
  }

  migrate(tables: readonly Table[], mode: SchemaMode): Maybe<void> {
    this.#folder.mode = mode;
    return this.#folder.settle({ models: tables });
  }

  begin(): Maybe<Transaction> {
    return andThen(this.#folder.begin(), () => this);
  }

  control(sql: string): void {
    void this.#sql.control(sql);
    if (sql.startsWith("ROLLBACK")) this.#folder.rolledBack();
  }

  commit(): void {
    this.#folder.commit();
  }

  rollback(): void {
    this.#folder.rollback();
  }

  explain(error: unknown): Violation | undefined {
    return this.#sql.explain(error);
  }

  close(): void {
    this.#folder.close();
  }
}
