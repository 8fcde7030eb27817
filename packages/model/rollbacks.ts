/**
 * An embedded store hands out the keys of rolled-back rows again. A copy that was loaded from such a row must not pass
 * for the row that gets its key, and a transaction cannot afford to remember every record that it loads. So each model
 * keeps a chain of what rollbacks took back, and a record holds the link at which it came in.
 */
import type { Scope } from "./scope.js";
import type { Session } from "./session.js";

/** The keys that one rollback took back, from the rows inserted at `time` or later. */
interface Range {
  readonly session: Session;
  readonly time: number;
  readonly low: number;
  readonly high: number;
}

/** The last link is empty. Links that no record holds are collected. */
export interface Link {
  range: Range | undefined;
  next: Link | undefined;
}

export class Rollbacks {
  last: Link = { range: undefined, next: undefined };
  /** Moves on at an insert that a rollback may take back. */
  time = 0;

  /** With one writer, later generated keys are higher, so one note serves a run of inserts. A server reuses no key. */
  noteInsert(scope: Scope, key: number, generated: boolean): void {
    const { journal, session } = scope;
    if (!journal || session.driver.concurrent || (generated && scope.lastInserted === this)) return;
    if (generated) scope.lastInserted = this;
    const range = { session, time: ++this.time, low: key, high: generated ? Infinity : key };
    journal.undo.push(this.#takeBack.bind(this, range));
  }

  #takeBack(range: Range): void {
    this.last.range = range;
    this.last.next = { range: undefined, next: undefined };
    this.last = this.last.next;
  }
}

export function covers({ session, time, low, high }: Range, owner: Session, loaded: number, key: number): boolean {
  return session === owner && loaded >= time && key >= low && key <= high;
}
