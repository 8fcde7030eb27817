import type { Row } from "../sql/store.js";
import type { Descriptor } from "./descriptor.js";
import type { AnyModel } from "./field-types.js";
import type { Slots } from "./layers.js";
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

  constructor(
    readonly model: Descriptor,
    /** The row as last loaded or saved, never changed in place. Absent until the first save. */
    public row: Row | undefined,
    public session: Session | undefined,
  ) {}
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

/** Whether two objects stand for one row. */
export function sameRecord(a: Instance, b: Instance): boolean {
  return a === b || (a.id !== undefined && a.id === b.id);
}
