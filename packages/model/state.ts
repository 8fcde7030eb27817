import type { Row } from "../sql/store.js";
import type { Descriptor } from "./descriptor.js";
import { StaleRecordError } from "./errors.js";
import type { AnyModel } from "./field-types.js";
import type { Slots } from "./layers.js";
import { covers, type Link } from "./rollbacks.js";
import type { Session } from "./session.js";

/** A record, with its fields open by name. */
export type Instance = AnyModel & Slots;

/** What the run time remembers of a record. */
export class RecordState {
  /** The records that each always-loaded collection held when it was last loaded or saved. */
  members: Map<string, readonly Instance[]> | undefined = undefined;
  deleted = false;
  /** A save under way on a connection of its own. */
  saving: Promise<unknown> | undefined = undefined;
  /** Where the model's rollbacks stood when it got its row. */
  #since: Link;
  #time: number;

  constructor(
    readonly model: Descriptor,
    /** The row as last loaded or saved, never changed in place. Absent until the first save. */
    public row: Row | undefined,
    public session: Session | undefined,
  ) {
    this.#since = model.rollbacks.last;
    this.#time = model.rollbacks.time;
  }

  /** Its row is a new one, which no earlier rollback concerns. */
  renew(): void {
    this.#since = this.model.rollbacks.last;
    this.#time = this.model.rollbacks.time;
  }

  /** Whether it was loaded from a row that a rollback has taken back. */
  get undone(): boolean {
    for (; this.row && this.#since.next; this.#since = this.#since.next)
      if (covers(this.#since.range!, this.session!, this.#time, this.row[0] as number)) return true;
    return false;
  }

  get gone(): boolean {
    return this.deleted || this.undone;
  }
}

// oxlint-disable-next-line typescript/no-extraneous-class -- its constructor makes any object the `this` of a subclass
class Adopter {
  constructor(target: object) {
    return target;
  }
}

/** Puts the state in a private field: quicker than a WeakMap, and unseen by spreads, loggers and deep equality. */
class Stamped extends Adopter {
  readonly #state: RecordState;

  constructor(record: object, state: RecordState) {
    super(record);
    this.#state = state;
  }

  static read(record: object): RecordState | undefined {
    return #state in record ? record.#state : undefined;
  }
}

export function stamp(record: object, state: RecordState): void {
  void new Stamped(record, state);
}

export function stateOfValue(value: unknown): RecordState | undefined {
  return typeof value === "object" && value !== null ? Stamped.read(value) : undefined;
}

export function stateOf(record: object): RecordState {
  const state = Stamped.read(record);
  if (state) return state;
  throw new TypeError("This is no record, but a copy or proxy of one. Use the original, or build() a new one.");
}

/** For work that goes by a record's key, which may by now be another row's. */
export function refuseUndone(record: Instance): void {
  const { undone, model } = stateOf(record);
  if (undone) throw StaleRecordError.gone(model.name, record.id);
}

/** Whether two objects stand for one row. */
export function sameRecord(a: Instance, b: Instance): boolean {
  return a === b || (a.id !== undefined && a.id === b.id);
}
