import type { Dialect } from "./dialect.js";
import type { Table } from "./table.js";

/** A store answers at once where it can, so that embedded stores pay for no promise. */
export type Maybe<T> = T | Promise<T>;

/**
 * A stored value, the same for every store. `boolean` is 0 or 1. `bigint` and `decimal` are digits in a string,
 * `date` is `YYYY-MM-DD HH:MM:SS.SSS` in UTC, `dateOnly` is `YYYY-MM-DD`, and `json` is JSON text.
 */
export type Cell = string | number | Uint8Array | null;
export type Row = Cell[];

/** A value in the user's own SQL, where no field tells its type. */
export type RawValue = Cell | boolean | bigint | Date;

/** What the user's own SQL gave, in the store's own types. Names may repeat. */
export interface RawResult {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly unknown[])[];
}

export type SchemaMode = "create" | "check" | "none";

/** The rows that a statement matched when the cursor was opened. Other statements may run between reads. */
export interface Cursor {
  /** Gives fewer than `count` rows only at the end. */
  read(count: number): Maybe<Row[]>;
  close(): Maybe<void>;
}

/** Runs statements. Outside a transaction each one commits by itself; inside, one that fails leaves it usable. */
export interface Connection {
  rows(sql: string, params: readonly Cell[]): Maybe<Row[]>;
  row(sql: string, params: readonly Cell[]): Maybe<Row | undefined>;
  /** Gives the number of rows that matched. */
  run(sql: string, params: readonly Cell[]): Maybe<number>;
  /** Runs an INSERT that ends with `Dialect.returning`, and gives the generated key. */
  insert(sql: string, params: readonly Cell[]): Maybe<number>;
  /** Runs the user's own SQL. */
  raw(sql: string, params: readonly RawValue[]): Maybe<RawResult>;
  /** Opens a cursor on a SELECT of one column. */
  cursor(sql: string, params: readonly Cell[]): Maybe<Cursor>;
  /** Makes tables ready for use, all or none. Every table that they refer to is among them or was given before. */
  migrate(tables: readonly Table[], mode: SchemaMode): Maybe<void>;
}

export interface Transaction extends Connection {
  /** Runs a statement that steers the transaction: a savepoint, or the dialect's `deferKeys` and `checkKeys`. */
  control(sql: string): Maybe<void>;
  /** If this throws, `rollback` follows. */
  commit(): Maybe<void>;
  rollback(): Maybe<void>;
}

/** What a database said about a refused write, as far as it says. */
export interface Violation {
  readonly kind: "unique" | "foreignKey" | "notNull" | "check";
  readonly table?: string | undefined;
  readonly columns?: readonly string[] | undefined;
  readonly index?: string | undefined;
}

export interface Driver extends Connection {
  /** True if transactions have connections of their own. If not, other work waits while one is open. */
  readonly concurrent: boolean;
  begin(): Maybe<Transaction>;
  /** Recognises a constraint failure among the errors that this driver throws. */
  explain(error: unknown): Violation | undefined;
  close(): Maybe<void>;
}

/** What `connect({ store })` takes. */
export interface Store {
  readonly name: string;
  readonly dialect: Dialect;
  open(): Maybe<Driver>;
}
