import { fieldNamed, type FieldShape } from "../query/shape.js";
import { quote } from "./identifiers.js";

/** Where a relation without a column is kept: rows of `table` tie the record in `near` to the one in `far`. Quoted. */
export interface Link {
  readonly table: string;
  readonly near: string;
  readonly far: string;
  /** False where `table` is the target's own. */
  readonly joined: boolean;
}

export function linkOf(field: FieldShape): Link {
  const target = field.target!;
  const owner = field.inverse === undefined ? field : fieldNamed(target, field.inverse)!;
  if (!owner.joinTable) {
    return { table: quote(target.table), near: quote(owner.column!), far: quote(target.key.column!), joined: false };
  }
  const { name, ownerColumn, targetColumn } = owner.joinTable;
  const [near, far] = owner === field ? [ownerColumn, targetColumn] : [targetColumn, ownerColumn];
  return { table: quote(name), near: quote(near), far: quote(far), joined: true };
}
