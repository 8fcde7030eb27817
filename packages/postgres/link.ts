import { randomBytes } from "node:crypto";
import type { RawValue } from "../sql/store.js";
import { CELL_PARSERS, dateParameters, isLossy, parameterOf, RAW_PARSERS, type Parser } from "./cells.js";
import { connectionLost, Refusal, statementError } from "./errors.js";
import { Exchange, GUARD, type Statement } from "./exchange.js";

/** The part of a pooled `pg` client that the store uses. */
export interface PoolClient {
  readonly connection?: unknown;
  readonly pipeline?: boolean;
  query(query: Exchange): unknown;
  getTypeParser(typeId: number): Parser;
  on(event: "error", listener: (error: Error) => void): unknown;
  release(destroy?: boolean): void;
}

/** `prepared` and `once` give cells, from a named statement and an unnamed one. `raw` is the user's own SQL. */
export type Usage = "prepared" | "once" | "raw";

/** Each prepared statement holds memory in the server. */
const MAX_STATEMENTS = 500;

/** A prepared statement that was deallocated, or whose table changed under it. */
const OUTDATED = ["26000", "0A000"];

const NONE: readonly never[] = [];
const cellParser = (typeId: number): Parser | undefined => CELL_PARSERS[typeId];

type Known = Statement & { readonly dates: readonly number[] };

/** One connection to the server, with the statements that are prepared on it. It runs one statement at a time. */
export class Link {
  /** Set once the connection is of no more use. */
  lost: Error | undefined;
  /** When it last went back to the pool. */
  idleSince = performance.now();
  readonly #statements = new Map<string, Known>();
  /** Behind a pooler, another process's statement must never answer to one of these names. */
  readonly #prefix = `enhance_${randomBytes(6).toString("hex")}_`;
  #named = 0;
  #retired: string[] = [];

  constructor(readonly client: PoolClient) {
    // Without a listener, a connection that drops between two statements would end the process.
    client.on("error", (error) => (this.lost ??= connectionLost(error)));
  }

  #retire(statement: Statement): void {
    const { name, sql } = statement;
    if (this.#statements.get(sql) !== statement) return;
    this.#statements.delete(sql);
    if (name !== "") this.#retired.push(name);
  }

  /** From now on the server parses the statement each time, and so follows its columns' types. */
  #unprepare(statement: Known): void {
    if (statement.name === "") return;
    this.#retire(statement);
    this.#statements.set(statement.sql, { name: "", sql: statement.sql, dates: statement.dates });
  }

  #statement(sql: string, usage: Usage): Known {
    if (usage !== "prepared") return { name: "", sql, dates: usage === "raw" ? NONE : dateParameters(sql) };
    let statement = this.#statements.get(sql);
    if (statement) return statement.name === "" ? { ...statement } : statement;
    if (this.#statements.size >= MAX_STATEMENTS) this.#retire(this.#statements.values().next().value!);
    statement = { name: this.#prefix + ++this.#named, sql, dates: dateParameters(sql) };
    this.#statements.set(sql, statement);
    return statement;
  }

  /** A `guarded` statement that fails leaves the open transaction as it was. */
  send(sql: string, params: readonly RawValue[] = NONE, usage: Usage = "once", guarded = false): Promise<Exchange> {
    return new Promise((resolve, reject) => {
      if (this.lost) return reject(this.lost);
      const statement = this.#statement(sql, usage);
      const values = params.map(parameterOf);
      for (const at of statement.dates) if (values[at] !== null) values[at] += "+00";
      const retired = this.#retired.length > 0 ? this.#retired.splice(0) : NONE;
      const parserOf =
        usage === "raw" ? (typeId: number) => RAW_PARSERS[typeId] ?? this.client.getTypeParser(typeId) : cellParser;
      const exchange: Exchange = new Exchange({ statement, values, parserOf, guarded, retired }, (error) => {
        if (!error && exchange.parameterTypes?.some(isLossy)) this.#unprepare(statement);
        if (error) resolve(this.#recover(error, statement, guarded, () => this.send(sql, params, usage, guarded)));
        else if (exchange.unreadable) reject(exchange.unreadable);
        else resolve(exchange);
      });
      this.client.query(exchange);
    });
  }

  async #recover(
    cause: Error,
    statement: Statement,
    guarded: boolean,
    again: () => Promise<Exchange>,
  ): Promise<Exchange> {
    const error = statementError(cause, statement.sql);
    if (!(error instanceof Refusal)) throw (this.lost ??= error);
    const ranBefore = statement.columns !== undefined;
    if (!ranBefore || !error.violation) this.#retire(statement);
    if (guarded) {
      try {
        await this.send(`ROLLBACK TO ${GUARD}`);
        await this.send(`RELEASE ${GUARD}`);
      } catch {
        // The transaction had failed before, or the connection is gone. Either way its commit says so.
        throw error;
      }
    }
    if (ranBefore && OUTDATED.includes(error.code)) return again();
    throw error;
  }
}
