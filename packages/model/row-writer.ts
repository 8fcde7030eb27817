/** Writes one record's own row. */
import { sized } from "../sql/statement.js";
import type { Cell, Maybe, Row } from "../sql/store.js";
import { uniqueIssue } from "../validation/rule-list.js";
import type { Descriptor } from "./descriptor.js";
import { ConstraintError, StaleRecordError, ValidationError } from "./errors.js";
import type { Key } from "./field-types.js";
import type { Field } from "./field.js";
import type { Slots } from "./layers.js";
import { deltaOf, holdsTargets, membersOf, referenceKey, referenceOf } from "./relations.js";
import type { Scope, Undo } from "./scope.js";
import type { Mapping, Session } from "./session.js";
import { refuseUndone, stateOf, type Instance } from "./state.js";
import { andThen, type Steps } from "./steps.js";
import { brokenReference, constraintError } from "./violations.js";

function refuse(model: Descriptor, key: string, rule: string, message: string): ValidationError {
  return new ValidationError(model.name, [{ key, rule, message }]);
}

/** Refuses a relation that holds anything but records of its target, from this database. */
export function checkRelation(record: Instance, field: Field, session: Session): void {
  if (!holdsTargets(record, field))
    throw new ValidationError(field.model.name, [field.refusal(referenceOf(record, field) ?? true)]);
  const handled = field.lazy && field.type === "toMany";
  const delta = handled ? deltaOf(record, field) : undefined;
  for (const member of handled ? [...(delta?.added ?? []), ...(delta?.removed ?? [])] : membersOf(record, field)) {
    refuseUndone(member);
    if (!handled && (stateOf(member).session ?? session) !== session)
      throw refuse(field.model, field.name, "type", `${field.name} holds a record from another database`);
  }
}

/**
 * The record's cells. One that did not change is the very cell of the snapshot. A key that the store will generate is
 * null, and the cell for a related record that is not saved yet is left undefined.
 */
export function cellsOf(model: Descriptor, record: Instance, session: Session): Row {
  const before = stateOf(record).row;
  const { columns, version } = model;
  const { segments, unsaved } = model.behaviour;
  const row: Row = (before ?? unsaved).slice() as Row;
  if (!before) {
    const id: unknown = record.id ?? (model.key.storage === "string" ? crypto.randomUUID() : null);
    row[0] = id === null ? null : model.key.encode(id);
  } else if (record.id !== before[0]) throw refuse(model, "id", "id", "id cannot change once the record is saved");
  const unversioned = version && !before && (record[version.name] ?? null) === null;
  if (unversioned) record[version.name] = 0;
  try {
    for (let index = 0; index < segments.length; index++)
      segments[index].write(record, row, segments[index].at, columns);
  } finally {
    if (unversioned) record[version.name] = undefined;
  }
  // The injected comparison takes an unset field of a new record for unchanged.
  if (!before)
    for (let at = 1; at < row.length; at++)
      if (row[at] === undefined && !columns[at].relation) row[at] = columns[at].encode(undefined);
  for (let index = 0; index < model.references.length; index++) {
    const field = model.references[index];
    checkRelation(record, field, session);
    const key = referenceKey(record, field);
    row[field.at] = key === null && before?.[field.at] !== null ? field.encode(null) : (key as Cell);
  }
  return row;
}

/** The places at which `row` differs from the snapshot. */
export function changedCells(before: Row, row: Row): number[] {
  let count = 0;
  for (let at = 1; at < row.length; at++) if (row[at] !== before[at]) count++;
  const changed = sized<number>(count);
  for (let at = row.length - 1; count > 0; at--) if (row[at] !== before[at]) changed[--count] = at;
  return changed;
}

/** What a record was before a write. A transaction may hold millions, so it is smaller than a closure. */
class Earlier implements Undo {
  constructor(
    readonly record: Instance,
    readonly row: Row | undefined,
    readonly id: Key,
    readonly version: unknown,
  ) {}

  call(): void {
    const { record, row } = this;
    const state = stateOf(record);
    state.row = row;
    if (!row) state.session = undefined;
    record.id = this.id;
    if (state.model.version) record[state.model.version.name] = this.version;
    state.model.moves++;
  }
}

/** Makes `row` the record's snapshot, in a way that a rollback undoes. */
export function remember(scope: Scope, record: Instance, row: Row, moved: boolean): void {
  const state = stateOf(record);
  const { model, row: before } = state;
  const { version } = model;
  scope.journal?.undo.push(new Earlier(record, before, record.id, version && record[version.name]));
  state.row = row;
  state.session = scope.session;
  if (!before) {
    (record as Slots).id = row[0];
    state.renew();
  }
  if (version) record[version.name] = row[version.at];
  if (moved) model.moves++;
}

function advanceKey(scope: Scope, model: Descriptor, key: Cell): Maybe<void> {
  const sql = scope.session.dialect.advanceKey?.(model.table, model.key.column!);
  return sql ? andThen(scope.announce(sql, [key]).row(sql, [key]), () => {}) : undefined;
}

function inserted(scope: Scope, model: Descriptor, record: Instance, row: Row, key: number): Maybe<void> {
  const generated = row[0] === null;
  if (generated) row[0] = key;
  remember(scope, record, row, true);
  if (model.key.storage !== "int") return;
  model.rollbacks.noteInsert(scope, row[0] as number, generated);
  return generated ? undefined : advanceKey(scope, model, row[0]);
}

/** For a caller that holds the scope's turn. */
export function insertRow(scope: Scope, { model, statements }: Mapping, record: Instance, row: Row): Maybe<void> {
  const generated = row[0] === null;
  const sql = statements.insert(generated);
  const params = generated ? row.slice(1) : row;
  const connection = scope.announce(sql, params);
  const key = generated ? connection.insert(sql, params) : connection.run(sql, params);
  return typeof key === "number"
    ? inserted(scope, model, record, row, key)
    : key.then(inserted.bind(null, scope, model, record, row));
}

function refuseStale(scope: Scope, { model, statements }: Mapping, key: Cell): Maybe<never> {
  const { name, version } = model;
  return andThen(version && scope.announce(statements.byKey, [key]).row(statements.byKey, [key]), (found) => {
    throw found ? StaleRecordError.moved(name, key, version!.name) : StaleRecordError.gone(name, key);
  });
}

function updated(
  scope: Scope,
  mapping: Mapping,
  record: Instance,
  row: Row,
  moved: boolean,
  count: number,
): Maybe<void> {
  return count > 0 ? remember(scope, record, row, moved) : refuseStale(scope, mapping, row[0]);
}

/** For a caller that holds the scope's turn. The version that the record holds is the one that the row must have. */
export function updateRow(scope: Scope, mapping: Mapping, record: Instance, row: Row, changed: number[]): Maybe<void> {
  const { version, columns } = mapping.model;
  const expected = version && row[version.at];
  if (version) {
    row[version.at] = (expected as number) + 1;
    if (!changed.includes(version.at)) changed.push(version.at);
  }
  const params = sized<Cell>(changed.length + (version ? 2 : 1));
  let moved = false;
  for (let index = 0; index < changed.length; index++) {
    params[index] = row[changed[index]];
    moved ||= columns[changed[index]].relation;
  }
  params[changed.length] = row[0];
  if (version) params[changed.length + 1] = expected!;
  const sql = mapping.statements.update(changed, version?.at ?? 0);
  const count = scope.announce(sql, params).run(sql, params);
  if (typeof count === "number") return updated(scope, mapping, record, row, moved, count);
  return count.then(updated.bind(null, scope, mapping, record, row, moved));
}

/** Throws what a failed write of `row` means. The loser of a race gets the error that validation would have given. */
export function* explainFailure(
  scope: Scope,
  model: Descriptor,
  row: Row,
  error: unknown,
  validated: boolean,
): Steps<never> {
  const kind = scope.session.driver.explain(error)?.kind;
  const explained =
    (kind === "foreignKey" && (yield* brokenReference(scope, model.references, row))) ||
    constraintError(scope.session, error, model);
  const field =
    explained instanceof ConstraintError && kind === "unique" && validated && model.field(explained.field ?? "");
  throw field && field.unique ? new ValidationError(model.name, [uniqueIssue(field)]) : explained;
}
