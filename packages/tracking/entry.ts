import type { Descriptor } from "../model/descriptor.js";
import type { Changes, Key } from "../model/field-types.js";
import { mask } from "../model/masking.js";
import type { ModelEvent } from "../model/plugin.js";

const EVENTS = { persisted: "POST PERSIST", updated: "POST UPDATE", removed: "POST REMOVE" } as const;

/** One tracked write. Masked and hidden fields hold one `*` for each character. */
export interface Entry {
  readonly event: (typeof EVENTS)[keyof typeof EVENTS];
  readonly at: Date;
  readonly actor: string;
  readonly model: string;
  readonly id: Key;
  /** The same for all entries of one transaction. */
  readonly transaction: string;
  /** Every stored field after the write, or before a removal. Relations appear as ids, and an empty field as null. */
  readonly values: Record<string, unknown>;
  readonly changes: Changes;
}

/** Replaces the values of the model's masked fields, in copies. */
export function masked<T extends Pick<Entry, "values" | "changes">>(
  model: Descriptor,
  source: T,
): Pick<Entry, "values" | "changes"> {
  const values = { ...source.values };
  const changes = { ...source.changes };
  for (const { name, masked: secret } of model.fields) {
    if (!secret) continue;
    if (name in values) values[name] = mask(values[name]);
    if (name in changes) changes[name] = { from: mask(changes[name].from), to: mask(changes[name].to) };
  }
  return { values, changes };
}

export function entryOf(model: Descriptor, event: ModelEvent, transaction: string): Entry {
  const { values, changes } = masked(model, event);
  const { at, id, actor = "_UNKNOWN_" } = event;
  return { event: EVENTS[event.type], at, actor, model: model.name, id, transaction, values, changes };
}
