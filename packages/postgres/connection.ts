import { randomBytes } from "node:crypto";
import { DatabaseError, SchemaError } from "../model/errors.js";
import { drive } from "../model/steps.js";
import type { Catalog } from "../sql/catalog.js";
import { planSchema } from "../sql/schema-plan.js";
import type { Cell, Connection, Cursor, Maybe, RawResult, RawValue, Row, SchemaMode } from "../sql/store.js";
import type { Table } from "../sql/table.js";
import { postgresCatalog } from "./catalog.js";
import { Refusal } from "./errors.js";
import type { Exchange } from "./exchange.js";
import type { Link, Usage } from "./link.js";

/** Any fixed number would do; this one is "enha" in ASCII. It is held until the transaction ends. */
const LOCK_SCHEMA = "SELECT pg_advisory_xact_lock(1701734497, hashtext(coalesce(current_schema(), '')))";

/** Opens a cursor through `send`. One `WITH HOLD` outlives the transaction of its own statement. */
export async function declareCursor(
  send: (sql: string, params: readonly Cell[]) => Promise<Exchange>,
  sql: string,
  params: readonly Cell[],
  hold: boolean,
): Promise<{ read(count: number): Promise<Row[]>; close(): Promise<void> }> {
  // Behind a pooler, another process's cursor must never answer to this name.
  const name = `enhance_cursor_${randomBytes(8).toString("hex")}`;
  await send(`DECLARE ${name} NO SCROLL CURSOR ${hold ? "WITH HOLD " : ""}FOR ${sql}`, params);
  return {
    read: async (count) => (await send(`FETCH ${count} FROM ${name}`, [])).rows as Row[],
    close: async () => void (await send(`CLOSE ${name}`, [])),
  };
}

/** What the pool and a transaction have in common. */
export abstract class PostgresConnection implements Connection {
  constructor(readonly usage: Usage) {}

  abstract send(sql: string, params: readonly RawValue[], usage: Usage): Promise<Exchange>;
  abstract cursor(sql: string, params: readonly Cell[]): Promise<Cursor>;
  /** Runs `work` on one connection, all or none. */
  protected abstract atomically<T>(work: (link: Link) => Promise<T>): Promise<T>;

  async rows(sql: string, params: readonly Cell[]): Promise<Row[]> {
    return (await this.send(sql, params, this.usage)).rows as Row[];
  }

  async row(sql: string, params: readonly Cell[]): Promise<Row | undefined> {
    return (await this.send(sql, params, this.usage)).rows[0] as Row | undefined;
  }

  async run(sql: string, params: readonly Cell[]): Promise<number> {
    const { tag } = await this.send(sql, params, this.usage);
    return Number(tag.slice(tag.lastIndexOf(" ") + 1));
  }

  async insert(sql: string, params: readonly Cell[]): Promise<number> {
    const row = await this.row(sql, params);
    if (row) return row[0] as number;
    throw new DatabaseError("The insert stored no row, so the record has no id. Check the table's triggers.");
  }

  async raw(sql: string, params: readonly RawValue[]): Promise<RawResult> {
    const { rows, columns } = await this.send(sql, params, "raw");
    return { columns: columns.map(({ name }) => name), rows };
  }

  /** Runs `work` on the catalogue, all or none. Compiling its queries would take far longer than running them. */
  async onCatalog<T>(work: (catalog: Catalog, link: Link) => Maybe<T>): Promise<T> {
    return this.atomically(async (link) => {
      await link.send("SET LOCAL jit = off");
      return work(
        postgresCatalog(async (sql, params) => (await link.send(sql, params)).rows as Row[]),
        link,
      );
    });
  }

  async migrate(tables: readonly Table[], mode: SchemaMode): Promise<void> {
    const plan = (catalog: Catalog): Maybe<string[]> => drive(planSchema(catalog, tables, mode));
    if ((await this.onCatalog(plan)).length === 0) return;
    try {
      await this.onCatalog(async (catalog, link) => {
        await link.send(LOCK_SCHEMA);
        // Planned again under the lock, since another process may have got there first.
        for (const sql of await plan(catalog)) await link.send(sql);
      });
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      const remedy = 'Apply what "enhance schema --dialect postgres --diff URL" prints, as a user who may.';
      throw new SchemaError(`The schema was not changed. ${error.message}\n${remedy}`);
    }
  }
}
