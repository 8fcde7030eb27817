import type { Cell, Cursor, Driver, RawValue, Row, Violation } from "../sql/store.js";
import { declareCursor, PostgresConnection } from "./connection.js";
import { Refusal } from "./errors.js";
import type { Exchange } from "./exchange.js";
import type { Link, Usage } from "./link.js";
import type { Links } from "./links.js";
import { PostgresTransaction } from "./transaction.js";

const DEFAULT_POOL_SIZE = 10;

function cursorOver(rows: Row[]): Cursor {
  let position = 0;
  return { read: (count) => rows.slice(position, (position += count)), close() {} };
}

/** A pool, on which each statement and each transaction takes a connection of its own. */
export class PostgresDriver extends PostgresConnection implements Driver {
  readonly concurrent = true;
  /** What closes each cursor that holds a connection. */
  readonly #cursors = new Set<() => Promise<void>>();
  #reserved = 0;

  constructor(
    readonly links: Links,
    prepare: boolean,
  ) {
    super(prepare ? "prepared" : "once");
  }

  async send(sql: string, params: readonly RawValue[], usage: Usage): Promise<Exchange> {
    const link = await this.links.take();
    try {
      const exchange = await link.send(sql, params, usage);
      if (usage === "raw" && /^(BEGIN|START)/.test(exchange.tag)) await this.#refuseBegin(link);
      return exchange;
    } finally {
      this.links.give(link);
    }
  }

  /** Back in the pool, the open transaction would swallow other callers' writes. */
  async #refuseBegin(link: Link): Promise<never> {
    await link.send("ROLLBACK");
    throw new Refusal("BEGIN cannot run on a pool of connections. Use db.transaction().", "0A000");
  }

  async begin(sql = "BEGIN"): Promise<PostgresTransaction> {
    const transaction = new PostgresTransaction(this.links, await this.links.take(), this.usage);
    try {
      await transaction.control(sql);
      return transaction;
    } catch (error) {
      await transaction.rollback();
      throw error;
    }
  }

  protected async atomically<T>(work: (link: Link) => Promise<T>): Promise<T> {
    // A stricter default would hide what others committed while this one waited for a lock.
    const transaction = await this.begin("BEGIN ISOLATION LEVEL READ COMMITTED");
    try {
      const result = await work(transaction.link);
      await transaction.commit();
      return result;
    } finally {
      await transaction.rollback();
    }
  }

  /** Cursors get half of the pool at most, since their loops need connections too. Further ones read all their keys. */
  async cursor(sql: string, params: readonly Cell[]): Promise<Cursor> {
    const size = this.links.pool.options?.max ?? DEFAULT_POOL_SIZE;
    if (this.#reserved + 1 > size / 2) return cursorOver(await this.rows(sql, params));
    this.#reserved++;
    const link = await this.links.take().catch((error: unknown) => {
      this.#reserved--;
      throw error;
    });
    // Behind a transaction pooler, only an open transaction stays on one server connection.
    const hold = this.usage === "prepared";
    let declared: Awaited<ReturnType<typeof declareCursor>> | undefined;
    const close = async (): Promise<void> => {
      if (!this.#cursors.delete(close)) return;
      await (hold ? declared?.close() : link.send("ROLLBACK"))?.catch((error: Error) => (link.lost ??= error));
      this.#reserved--;
      this.links.give(link);
    };
    this.#cursors.add(close);
    try {
      if (!hold) await link.send("BEGIN");
      declared = await declareCursor((text, values) => link.send(text, values), sql, params, hold);
    } catch (error) {
      await close();
      throw error;
    }
    const read = async (count: number): Promise<Row[]> => {
      const rows = this.#cursors.has(close) ? await declared.read(count) : [];
      if (rows.length < count) await close();
      return rows;
    };
    return { read, close };
  }

  explain(error: unknown): Violation | undefined {
    return error instanceof Refusal ? error.violation : undefined;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#cursors].map((close) => close()));
    await this.links.close();
  }
}
