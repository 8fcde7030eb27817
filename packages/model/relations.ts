/** Reads and changes a record's relations in memory, whether they are plain values or handles. */
import { ValidationError } from "./errors.js";
import type { Key } from "./field-types.js";
import type { Field } from "./field.js";
import { ManyHandle, RefHandle, without, type Delta } from "./handles.js";
import { sameRecord, stateOf, stateOfValue, type Instance } from "./state.js";

/** Whether `value` is a record of exactly the relation's target: a subclass has other ids. */
export function isTarget(field: Field, value: unknown): value is Instance {
  return stateOfValue(value)?.model.id === field.target!.id;
}

/** What a to-one holds: a record, the key of one that is not loaded, or null. */
export function referenceOf(record: Instance, field: Field): Instance | Key | null {
  const value = record[field.name];
  return value instanceof RefHandle ? value.value : ((value ?? null) as Instance | null);
}

/** Undefined where the related record is not saved yet. */
export function referenceKey(record: Instance, field: Field): Key | null | undefined {
  const value = referenceOf(record, field);
  if (typeof value !== "object" || value === null) return value;
  return stateOfValue(value)?.row?.[0] as Key | undefined;
}

/** The records of any relation that are in memory. */
export function membersOf(record: Instance, field: Field): readonly Instance[] {
  const value = field.type === "toOne" ? referenceOf(record, field) : record[field.name];
  if (value instanceof ManyHandle) return value.known;
  if (Array.isArray(value)) return value as Instance[];
  return typeof value === "object" && value !== null ? [value as Instance] : [];
}

/** Whether the relation holds nothing but what it may. Whether it may be empty is not asked here. Throws for a borrowed handle. */
export function holdsTargets(record: Instance, field: Field): boolean {
  const value = record[field.name];
  if ((value instanceof RefHandle || value instanceof ManyHandle) && !value.belongsTo(record, field)) {
    const { model, name } = field;
    const message = `${name} was assigned another handle. Leave the field alone, and call ${name}.set() with the records.`;
    throw new ValidationError(model.name, [{ key: name, rule: "type", message }]);
  }
  if (value instanceof RefHandle) {
    return value.value === null || isTarget(field, value.value) || field.target!.key.codec.accepts(value.value);
  }
  if (value instanceof ManyHandle) {
    const { added = [], removed = [] } = value.delta ?? {};
    return [...added, ...removed].every((member) => isTarget(field, member));
  }
  if (field.lazy) return false;
  if (value === null || value === undefined) return field.type === "toOne" || field.nullable;
  if (field.type === "toOne") return isTarget(field, value);
  return Array.isArray(value) && Array.from(value).every((member) => isTarget(field, member));
}

/** A collection's unsaved changes. */
export function deltaOf(record: Instance, field: Field): Delta | undefined {
  const value = record[field.name];
  if (value instanceof ManyHandle) return value.delta;
  const now = membersOf(record, field);
  const before = stateOf(record).members?.get(field.name) ?? [];
  if (now.length === before.length && now.every((member, at) => member === before[at])) return undefined;
  const delta = { added: without(now, before), removed: without(before, now), replaces: false };
  return delta.added.length + delta.removed.length > 0 ? delta : undefined;
}

/** Assigns a plain record or list, through the handle where there is one. */
export function setRelation(record: Instance, field: Field, value: unknown): void {
  const current = record[field.name];
  const plain = value instanceof RefHandle ? value.value : value;
  if (current instanceof RefHandle) current.set(plain as Instance);
  else if (current instanceof ManyHandle && Array.isArray(plain)) current.set(plain as Instance[]);
  else if (current instanceof ManyHandle && plain instanceof ManyHandle && plain.complete) current.set(plain.known);
  else if (current instanceof ManyHandle)
    throw new TypeError(`${field.model.name}.${field.name} takes an array of records.`);
  else record[field.name] = Array.isArray(plain) ? [...(plain as unknown[])] : (plain ?? field.absent);
}

/** Puts `member` into a to-many, or takes it out. */
export function setMember(record: Instance, field: Field, member: Instance, present: boolean): void {
  const value = record[field.name];
  if (value instanceof ManyHandle) return present ? value.add(member) : value.remove(member);
  const list = membersOf(record, field);
  if (list.some((other) => sameRecord(other, member)) === present) return;
  record[field.name] = present ? [...list, member] : list.filter((other) => !sameRecord(other, member));
}

/** Sets a collection to what the database holds. */
export function fillCollection(record: Instance, field: Field, members: readonly Instance[]): void {
  if (field.lazy) return (record[field.name] as ManyHandle).fill(members);
  record[field.name] = field.type === "toMany" ? [...members] : (members[0] ?? field.absent);
  (stateOf(record).members ??= new Map()).set(field.name, members);
}

/** Takes a collection's changes as saved, and gives the function that undoes that. */
export function settleCollection(record: Instance, field: Field, wasNew: boolean): () => void {
  const value = record[field.name];
  if (value instanceof ManyHandle) return value.settle(wasNew);
  const members = (stateOf(record).members ??= new Map());
  const before = members.get(field.name) ?? [];
  members.set(field.name, [...membersOf(record, field)]);
  return () => members.set(field.name, before);
}
