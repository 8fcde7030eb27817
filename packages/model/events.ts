import type { Row } from "../sql/store.js";
import { valueOfCell } from "./changes.js";
import { currentContext } from "./context.js";
import type { Changes, Key } from "./field-types.js";
import type { Field } from "./field.js";
import { groupByModel, keyOf, runHooks } from "./loader.js";
import type { ModelEvent } from "./plugin.js";
import type { Scope } from "./scope.js";
import type { Mapping } from "./session.js";
import { stateOf, type Instance } from "./state.js";
import { awaited, type Steps } from "./steps.js";

const HOOK_AFTER = { persisted: "PostPersist", updated: "PostUpdate", removed: "PostRemove" } as const;

/** One record's write, from which its event is made. */
export interface Write {
  readonly type: ModelEvent["type"];
  readonly record: Instance;
  /** The row as the database had it, where that was read. */
  before: Row | undefined;
  /** The earlier members of the join tables that changed. */
  readonly membersBefore?: Map<Field, Key[]>;
  /** The places of the cells that an update set. */
  changed?: readonly number[];
  values?: Record<string, unknown>;
}

/** The keys of a collection's stored members, by their owner's key. */
export function* relatedKeys(scope: Scope, field: Field, owners: readonly Key[]): Steps<Map<Key, Key[]>> {
  const { statements }: Mapping = yield scope.session.mapping(scope, field.model);
  const groups = new Map(owners.map((owner) => [owner, [] as Key[]]));
  const { sql, params } = statements.relatedKeys(field);
  const rows: Row[] = yield scope.rows(sql, params([owners]));
  for (const [owner, member] of rows) groups.get(owner as Key)!.push(member as Key);
  return groups;
}

/** The row as it now stands: others may have changed cells that this write left alone. */
function rowAfter({ type, record, before, changed }: Write): Row {
  const own = stateOf(record).row!;
  if (type === "persisted") return own;
  return type === "removed" ? before! : before!.map((cell, at) => (changed!.includes(at) ? own[at] : cell));
}

/** Reads the values for the events: after saving, but before removing. One statement for each collection. */
export function* captureValues(scope: Scope, writes: readonly Write[]): Steps<void> {
  if (!scope.session.observed) return;
  const members = new Map<Field, Map<Key, Key[]>>();
  const collecting = writes
    .map(({ record }) => record)
    .filter((record) => stateOf(record).model.collections.length > 0);
  for (const [model, records] of groupByModel(collecting)) {
    for (const field of model.collections) members.set(field, yield* relatedKeys(scope, field, records.map(keyOf)));
  }
  for (const write of writes) write.values = valuesOf(write, members);
}

function valuesOf(write: Write, members?: Map<Field, Map<Key, Key[]>>): Record<string, unknown> {
  const row = rowAfter(write);
  const values: Record<string, unknown> = { id: row[0] };
  for (const field of stateOf(write.record).model.fields) {
    const keys = field.at < 0 ? members!.get(field)!.get(row[0] as Key)! : undefined;
    values[field.name] = !keys ? valueOfCell(field, row[field.at]) : field.type === "toMany" ? keys : (keys[0] ?? null);
  }
  return values;
}

function changesIn({ type, record, before, changed, membersBefore, values }: Write): Changes {
  const changes: Changes = {};
  const { model, row } = stateOf(record);
  for (const field of model.fields) {
    const value = values![field.name];
    if (type !== "updated") {
      if (value !== null)
        changes[field.name] = type === "persisted" ? { from: null, to: value } : { from: value, to: null };
    } else if (membersBefore?.has(field)) changes[field.name] = { from: membersBefore.get(field), to: value };
    else if (changed!.includes(field.at) && before![field.at] !== row![field.at]) {
      changes[field.name] = { from: valueOfCell(field, before![field.at]), to: value };
    }
  }
  return changes;
}

/** Adds a write's event to its transaction. Without `captureValues`, the model must have no collections. */
export function journalEvent({ journal }: Scope, write: Write): void {
  const { type, record } = write;
  const values = (write.values ??= valuesOf(write));
  const { name: model } = stateOf(record).model;
  const { actor } = currentContext();
  journal!.events.push({
    type,
    record,
    changes: changesIn(write),
    model,
    id: keyOf(record),
    values,
    actor,
    at: new Date(),
  });
}

/** Journals every event first, so that writes made by hooks and plugins come after their cause. Then runs those. */
export function* announceWrites(scope: Scope, writes: readonly Write[]): Steps<void> {
  const { session, journal } = scope;
  const first = journal!.events.length;
  if (session.observed) for (const write of writes) journalEvent(scope, write);
  const events = journal!.events.slice(first);
  for (let index = 0; index < writes.length; index++) {
    const { type, record } = writes[index];
    if (stateOf(record).model.behaviour.hooks[HOOK_AFTER[type]].length > 0) yield* runHooks(record, HOOK_AFTER[type]);
    for (const plugin of session.plugins) if (plugin.onEvent) yield awaited(plugin.onEvent(events[index]));
  }
}
