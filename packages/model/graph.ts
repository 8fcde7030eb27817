/** Works out, in memory, which records a save reaches. */
import { hasChanges } from "./changes.js";
import type { Field } from "./field.js";
import { deltaOf, isTarget, membersOf, referenceOf, setMember, setRelation } from "./relations.js";
import { sameRecord, stateOf, type Instance } from "./state.js";

export function isNew(record: Instance): boolean {
  return !stateOf(record).row;
}

export function ownerField(field: Field): Field {
  return field.target!.field(field.inverse!)!;
}

export function pointsAt(child: Instance, field: Field, parent: Instance): boolean {
  const value = referenceOf(child, field);
  return typeof value === "object" ? value !== null && sameRecord(value, parent) : value === parent.id;
}

/** An inverse side has no storage, so what was added to it is added on the owning side. */
export function pointBack(record: Instance, field: Field): void {
  const owner = ownerField(field);
  for (const child of deltaOf(record, field)?.added ?? []) {
    if (!isTarget(field, child)) continue;
    if (owner.type === "toMany") setMember(child, owner, record, true);
    else if (!pointsAt(child, owner, record)) setRelation(child, owner, record);
  }
}

/** The related records that are saved with `record`: new ones, children of a cascade, and additions to an inverse side. */
export function followers(record: Instance, field: Field): Instance[] {
  const members = membersOf(record, field).filter((member) => isTarget(field, member) && !stateOf(member).gone);
  if (field.spec.cascade) return members;
  if (field.inverse === undefined) return members.filter(isNew);
  return deltaOf(record, field)?.added.filter((member) => isTarget(field, member)) ?? [];
}

/** Points every reachable child at its parent, and tells whether there is anything to write. */
export function survey(roots: readonly Instance[]): boolean {
  const reached = new Set(roots);
  let changed = false;
  for (const record of reached) {
    for (const field of stateOf(record).model.relations) {
      if (field.inverse !== undefined) pointBack(record, field);
      changed ||= field.at < 0 && deltaOf(record, field) !== undefined;
      for (const follower of followers(record, field)) reached.add(follower);
    }
    changed ||= hasChanges(record);
  }
  return changed;
}
