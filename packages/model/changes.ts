import type { Cell } from "../sql/store.js";
import type { AnyModel, Changes } from "./field-types.js";
import type { Field } from "./field.js";
import { ManyHandle } from "./handles.js";
import { deltaOf, membersOf, referenceKey } from "./relations.js";
import { stateOf, type Instance } from "./state.js";

export function cellChanged(record: Instance, field: Field): boolean {
  const cell = stateOf(record).row?.[field.at];
  return field.relation
    ? referenceKey(record, field) !== cell || cell === undefined
    : !field.holds(record[field.name], cell);
}

/** Whether saving would write the record's row or its join rows. */
export function hasChanges(record: Instance): boolean {
  const { model, row } = stateOf(record);
  if (!row || model.columns.some((field) => cellChanged(record, field))) return true;
  return model.collections.some((field) => field.joinTable && deltaOf(record, field));
}

/** A cell as events and changes show it. */
export function valueOfCell(field: Field, cell: Cell): unknown {
  return cell === null || field.relation ? cell : field.decode(cell);
}

function ids(records: readonly Instance[]): unknown[] {
  return records.map((record) => record.id);
}

/**
 * A record's unsaved changes by field. Relations appear as ids. For a `Many` that was never loaded, `from` holds the
 * records to be removed and `to` those to be added.
 *
 * @example changesOf(user) // { name: { from: "Ada", to: "Grace" } }
 */
export function changesOf(record: AnyModel): Changes {
  const instance = record as Instance;
  const { model, row, members } = stateOf(record);
  const changes: Changes = {};
  for (const field of model.fields) {
    const value = instance[field.name];
    if (field.at > 0) {
      const to = field.relation ? referenceKey(instance, field) : value;
      if (row ? !cellChanged(instance, field) : to === null || (to === undefined && !field.relation)) continue;
      changes[field.name] = { from: row && (field.relation ? row[field.at] : field.decode(row[field.at])), to };
      continue;
    }
    const delta = deltaOf(instance, field);
    if (!delta) continue;
    const before = (value instanceof ManyHandle ? value.stored : members?.get(field.name)) ?? delta.removed;
    changes[field.name] = { from: ids(before), to: ids(membersOf(instance, field)) };
  }
  return changes;
}
