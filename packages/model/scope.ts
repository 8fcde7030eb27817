import type { Cell, Connection, Maybe, Row } from "../sql/store.js";
import type { Descriptor } from "./descriptor.js";
import { DatabaseError } from "./errors.js";
import type { ModelEvent } from "./plugin.js";
import type { Rollbacks } from "./rollbacks.js";
import type { Mapping, Session } from "./session.js";

/** A function, or an object that stands in for one. */
export interface Undo {
  call(self: undefined): void;
}

/** What one transaction and its savepoints have done so far. */
export interface Journal {
  /** Puts records back as they were, last first. */
  readonly undo: Undo[];
  readonly events: ModelEvent[];
  /** Models whose tables were made ready in this transaction, and would go with a rollback. */
  readonly mappings: Map<Descriptor, Mapping>;
  /** Whether the store's foreign-key checks wait for the commit, which names no field. Writes then look for themselves. */
  deferred: boolean;
}

type Work<T, A, B> = (scope: Scope, a: A, b: B) => Maybe<T>;
type Statement<T> = Work<T, string, readonly Cell[]>;

const rows: Statement<Row[]> = (scope, sql, params) => scope.announce(sql, params).rows(sql, params);
const row: Statement<Row | undefined> = (scope, sql, params) => scope.announce(sql, params).row(sql, params);
const run: Statement<number> = (scope, sql, params) => scope.announce(sql, params).run(sql, params);

/**
 * Where statements run: the database itself, a transaction or a savepoint. A scope lends its connection to one
 * statement or one inner scope at a time, first come first served, so that no work strays into another's transaction.
 */
export class Scope {
  ended = false;
  /** Those of the model for which the store last generated a key here. */
  lastInserted: Rollbacks | undefined = undefined;
  readonly depth: number;
  /** The database of a store with many connections needs no turns. */
  readonly #shared: boolean;
  #busy = false;
  #waiting: (() => void)[] = [];
  #served = 0;

  constructor(
    readonly session: Session,
    readonly connection: Connection,
    readonly parent?: Scope,
    readonly journal?: Journal,
    /** Opened by a save or a delete, not by the user. Work that outlives it moves out to the parent. */
    readonly implicit = false,
  ) {
    this.depth = parent ? parent.depth + 1 : 0;
    this.#shared = !parent && session.driver.concurrent;
  }

  /** Whether a caller would have to wait for its turn. */
  get busy(): boolean {
    return this.#busy;
  }

  acquire(): Maybe<void> {
    if (this.#busy) return new Promise((resolve) => this.#waiting.push(resolve));
    this.#busy = !this.#shared;
  }

  release(): void {
    if (this.#served < this.#waiting.length) return this.#waiting[this.#served++]();
    this.#busy = false;
    if (this.#served > 0) [this.#waiting, this.#served] = [[], 0];
  }

  /** The scope in which work goes on once this one has ended. */
  successor(): Scope {
    if (this.implicit) return this.parent!;
    throw this.parent ? DatabaseError.outlived() : DatabaseError.closed();
  }

  /** Runs `work` when it is this caller's turn, and keeps others waiting until it ends. Arguments spare it a closure. */
  use<T, A = undefined, B = undefined>(work: Work<T, A, B>, a?: A, b?: B): Maybe<T> {
    const turn = this.acquire();
    return turn ? this.#holdAfter(turn, work, a!, b!) : this.#hold(work, a!, b!);
  }

  #holdAfter<T, A, B>(turn: Promise<void>, work: Work<T, A, B>, a: A, b: B): Promise<T> {
    return turn.then(() => this.#hold(work, a, b));
  }

  #hold<T, A, B>(work: Work<T, A, B>, a: A, b: B): Maybe<T> {
    if (this.ended) {
      this.release();
      return this.successor().use(work, a, b);
    }
    if (this.#shared) return work(this, a, b);
    let result: Maybe<T> | undefined;
    try {
      result = work(this, a, b);
      return result instanceof Promise ? result.finally(this.release.bind(this)) : result;
    } finally {
      if (!(result instanceof Promise)) this.release();
    }
  }

  /** Shows a statement to `onQuery`, and gives the connection to run it on. For callers that hold the turn. */
  announce(sql: string, params: readonly unknown[]): Connection {
    this.session.onQuery?.(sql, params);
    return this.connection;
  }

  rows(sql: string, params: readonly Cell[]): Maybe<Row[]> {
    return this.use(rows, sql, params);
  }

  row(sql: string, params: readonly Cell[]): Maybe<Row | undefined> {
    return this.use(row, sql, params);
  }

  run(sql: string, params: readonly Cell[]): Maybe<number> {
    return this.use(run, sql, params);
  }
}
