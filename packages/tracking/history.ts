import { kindOf } from "../model/codecs.js";
import type { Descriptor } from "../model/descriptor.js";
import { DatabaseError, QueryError } from "../model/errors.js";
import type { AnyModel, Key, ModelClass } from "../model/field-types.js";
import { descriptorOf } from "../model/registry.js";
import { currentScope, type Session } from "../model/session.js";
import { stateOf } from "../model/state.js";
import { drive } from "../model/steps.js";
import { masked, type Entry } from "./entry.js";
import { readEntries, type StoredEntry } from "./history-table.js";
import { Tracker } from "./tracker.js";

async function entriesOf(model: Descriptor, id: unknown, session?: Session): Promise<StoredEntry[]> {
  const { name, key } = model;
  if (!key.codec.accepts(id))
    throw new QueryError(`${name}: the id must be ${key.codec.expected}, but is ${kindOf(id)}.`, {
      model: name,
      field: "id",
    });
  const scope = currentScope(session);
  const tracker = scope.session.plugins.find((plugin) => plugin instanceof Tracker);
  if (!tracker?.keepsHistory)
    throw new DatabaseError("This database keeps no history. Connect with tracking({ sinks: [tableLog()] }).");
  const stored = await drive(readEntries(scope, name, id as Key));
  const pending = tracker.pending(scope.journal).filter((entry) => entry.model === name && entry.id === id);
  return [...stored, ...pending.map((entry) => ({ entry, secrets: [] }))];
}

/** A record's entries in `tableLog()`, oldest first. A field that is masked now is masked in all of them. */
export function history(record: AnyModel): Promise<Entry[]>;
export function history<T extends ModelClass>(model: T, id: T["prototype"]["id"]): Promise<Entry[]>;
export async function history(subject: AnyModel | ModelClass, id?: Key): Promise<Entry[]> {
  const state = typeof subject === "function" ? undefined : stateOf(subject);
  if (state && !state.row) return [];
  const model = state?.model ?? descriptorOf(subject);
  const entries = await entriesOf(model, state ? state.row![0] : id, state?.session);
  return entries.map(({ entry }) => Object.assign({ ...entry }, masked(model, entry)));
}

/**
 * A record's values at a time, or null if it did not exist then. Relations appear as ids. Masked and hidden fields are
 * left out, and so are inverse sides, which change without an entry for this record.
 */
export async function asOf<T extends ModelClass>(
  type: T,
  id: T["prototype"]["id"],
  date: Date,
): Promise<Record<string, unknown> | null> {
  const model = descriptorOf(type);
  if (!(date instanceof Date) || Number.isNaN(date.getTime()))
    throw new QueryError(`${model.name}: asOf() takes a valid Date.`, { model: model.name });
  const last = (await entriesOf(model, id)).findLast(({ entry }) => entry.at <= date);
  if (!last || last.entry.event === "POST REMOVE") return null;
  const shown = (name: string): boolean => {
    const field = model.field(name);
    return !last.secrets.includes(name) && !field?.masked && field?.inverse === undefined;
  };
  return Object.fromEntries(Object.entries(last.entry.values).filter(([name]) => shown(name)));
}
