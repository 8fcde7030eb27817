import { DatabaseError } from "../model/errors.js";
import type { Cell, Cursor, RawValue, Transaction } from "../sql/store.js";
import { declareCursor, PostgresConnection } from "./connection.js";
import type { Exchange } from "./exchange.js";
import type { Link, Usage } from "./link.js";
import type { Links } from "./links.js";

/** The user's own statements that a savepoint round them would undo or forbid. */
const STEERING = /^\s*(set\s+transaction|savepoint|release|rollback)\b/i;

/** A transaction that has begun on `link`, which goes back to the pool when it ends. */
export class PostgresTransaction extends PostgresConnection implements Transaction {
  #link: Link | undefined;

  constructor(
    readonly links: Links,
    link: Link,
    usage: Usage,
  ) {
    super(usage);
    this.#link = link;
  }

  get link(): Link {
    if (!this.#link) throw DatabaseError.outlived();
    return this.#link;
  }

  send(sql: string, params: readonly RawValue[], usage: Usage): Promise<Exchange> {
    return this.link.send(sql, params, usage, usage !== "raw" || !STEERING.test(sql));
  }

  cursor(sql: string, params: readonly Cell[]): Promise<Cursor> {
    return declareCursor((text, values) => this.send(text, values, "once"), sql, params, false);
  }

  protected async atomically<T>(work: (link: Link) => Promise<T>): Promise<T> {
    await this.control("SAVEPOINT enhance_schema");
    try {
      return await work(this.link);
    } catch (error) {
      await this.control("ROLLBACK TO enhance_schema");
      throw error;
    } finally {
      await this.control("RELEASE enhance_schema");
    }
  }

  async control(sql: string): Promise<void> {
    await this.link.send(sql);
  }

  async commit(): Promise<void> {
    // PostgreSQL answers the commit of a failed transaction with a rollback, and no error.
    if ((await this.link.send("COMMIT")).tag !== "COMMIT")
      throw new DatabaseError("PostgreSQL rolled the transaction back after an error. Run it again.");
    this.#end();
  }

  async rollback(): Promise<void> {
    const link = this.#link;
    // A connection that cannot roll back is closed, which does the same.
    await link?.send("ROLLBACK").catch((error: Error) => (link.lost ??= error));
    this.#end();
  }

  #end(): void {
    if (this.#link) this.links.give(this.#link);
    this.#link = undefined;
  }
}
