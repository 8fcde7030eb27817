import type { Database } from "./database.js";
import type { AnyModel, Changes, Key } from "./field-types.js";

/** One write through a model. Values are real, also those of masked fields. */
export interface ModelEvent {
  readonly type: "persisted" | "updated" | "removed";
  readonly record: AnyModel;
  readonly changes: Changes;
  /** The model's name. */
  readonly model: string;
  readonly id: Key;
  /** Every stored field after the write, or before a removal. Relations appear as ids, and an empty field as null. */
  readonly values: Record<string, unknown>;
  /** The name given to `withActor`. */
  readonly actor: string | undefined;
  readonly at: Date;
}

/** A run-time plugin, for `connect({ plugins })`. Every hook may be async. */
export interface Plugin {
  readonly name: string;
  /** Lower starts first and stops last. The default is 1000. */
  readonly priority?: number;
  onStart?(database: Database): unknown;
  onStop?(): unknown;
  /** Runs inside the transaction, which fails if this does. */
  onEvent?: ((event: ModelEvent) => unknown) | undefined;
  /** Runs last inside the transaction, with the events that no savepoint took back. */
  beforeCommit?(events: readonly ModelEvent[]): unknown;
  /** A failure here is reported through `onError`, and the committed work stands. */
  afterCommit?(events: readonly ModelEvent[]): unknown;
  status?(): unknown;
}
