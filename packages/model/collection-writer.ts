/** Writes the changes of to-many relations and inverse sides. */
import { ConstraintError } from "./errors.js";
import { relatedKeys } from "./events.js";
import type { Key } from "./field-types.js";
import type { Field } from "./field.js";
import { isNew, ownerField, pointsAt } from "./graph.js";
import { without, type Delta } from "./handles.js";
import { keyOf, Loader } from "./loader.js";
import { setMember, setRelation } from "./relations.js";
import type { Scope } from "./scope.js";
import type { Mapping } from "./session.js";
import { stateOf, type Instance } from "./state.js";
import type { Steps } from "./steps.js";
import { missingTarget } from "./violations.js";

/** How a join table must change for one owner. */
export interface Relink {
  readonly field: Field;
  readonly before: Key[];
  readonly added: Instance[];
  readonly removed: Key[];
}

/** Compares a to-many's unsaved changes with the stored join rows. Undefined if they come to nothing. */
export function* planRelink(scope: Scope, record: Instance, field: Field, delta: Delta): Steps<Relink | undefined> {
  const before = isNew(record) ? [] : (yield* relatedKeys(scope, field, [keyOf(record)])).get(keyOf(record))!;
  const stored = new Set(before);
  const named = new Set((delta.replaces ? delta.added : delta.removed).map((member) => member.id));
  const added = delta.added.filter((member) => isNew(member) || !stored.has(member.id));
  const removed = before.filter((key) => named.has(key) !== delta.replaces);
  return added.length + removed.length > 0 ? { field, before, added, removed } : undefined;
}

/** Runs once the owner and the members all have keys. */
export function* relink(scope: Scope, record: Instance, { field, added, removed }: Relink): Steps<void> {
  const { statements }: Mapping = yield scope.session.mapping(scope, field.model);
  const owner = keyOf(record);
  const moved = (): unknown => [field.model.moves++, field.target!.moves++];
  moved();
  scope.journal!.undo.push(moved);
  if (removed.length > 0) {
    const { sql, params } = statements.unlink(field, false);
    yield scope.run(sql, params([[owner], removed]));
  }
  if (added.length === 0) return;
  const keys = added.map((member) => (stateOf(member).session === scope.session ? keyOf(member) : undefined));
  if (keys.includes(undefined)) throw missingTarget(field, added[keys.indexOf(undefined)].id);
  const { sql, params } = statements.link(field);
  if ((yield scope.run(sql, params([owner, keys]))) === keys.length) return;
  const linked = new Set((yield* relatedKeys(scope, field, [owner])).get(owner));
  throw missingTarget(
    field,
    keys.find((key) => !linked.has(key!)),
  );
}

/**
 * Lets go of the children that left an inverse side. Their owning field is cleared where it can be; where it is required
 * they are deleted, which needs `cascade`. Gives those to save and those to delete.
 */
export function* release(scope: Scope, record: Instance, field: Field, delta: Delta): Steps<[Instance[], Instance[]]> {
  if (!delta.replaces && delta.removed.length === 0) return [[], []];
  const loader = new Loader(scope);
  loader.seed([record, ...delta.added, ...delta.removed]);
  const stored = (yield* loader.related(field, [record])).get(keyOf(record))!;
  yield* loader.finish();
  const leaving = without(stored, delta.replaces ? delta.added : without(stored, delta.removed));
  const owner = ownerField(field);
  const orphans: Instance[] = [];
  for (const child of leaving) {
    if (owner.type === "toMany") setMember(child, owner, record, false);
    else if (!pointsAt(child, owner, record)) continue;
    else if (owner.nullable) setRelation(child, owner, null);
    else if (field.spec.cascade) orphans.push(child);
    else {
      const { name } = owner.model;
      const message = `${name}[${child.id}] cannot leave ${field.model.name}.${field.name}, since ${name}.${owner.name} is required.`;
      throw new ConstraintError(`${message} Move it, delete it, or set cascade on @Inverse.`, {
        model: name,
        field: owner.name,
      });
    }
  }
  return [without(leaving, orphans), orphans];
}
