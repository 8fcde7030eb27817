import type { Maybe, Row } from "../sql/store.js";
import { checkRecord } from "../validation/record-checks.js";
import { StaleRecordError, type ValidationIssue } from "./errors.js";
import { journalEvent } from "./events.js";
import { survey } from "./graph.js";
import { deltaOf, referenceKey } from "./relations.js";
import { Removal } from "./removal.js";
import { cellsOf, changedCells, checkRelation, explainFailure, insertRow, updateRow } from "./row-writer.js";
import { refuseInvalid, Saving, type Batch } from "./saving.js";
import type { Scope } from "./scope.js";
import { currentScope, type Mapping } from "./session.js";
import { stateOf, type Instance } from "./state.js";
import { drive, andThen } from "./steps.js";
import { transact } from "./transaction.js";

/** Whether the save writes one statement at most, and runs no code that could fail after it: atomic without a savepoint. */
function isSingle(scope: Scope, { model }: Mapping, record: Instance): boolean {
  const { session, journal } = scope;
  // The record may change while it waits, so it must be validated in its turn.
  if (!model.savesAlone || scope.busy) return false;
  if (session.observed && (!journal || session.intercepted || model.collections.length > 0)) return false;
  if (model.relations.length === 0) return true;
  if (journal?.deferred) return false;
  if (model.references.some((field) => referenceKey(record, field) === undefined)) return false;
  return model.collections.every((field) => !field.spec.cascade && !deltaOf(record, field));
}

/** As `writeRow`, with the event that plugins get at the commit. An update first reads the row as it now is. */
function writeObserved(scope: Scope, mapping: Mapping, record: Instance, row: Row, changed?: number[]): Maybe<void> {
  const note = (before?: Row): void =>
    journalEvent(scope, { type: before ? "updated" : "persisted", record, before, changed });
  if (!changed) return andThen(insertRow(scope, mapping, record, row), () => note());
  const { lockedByKey } = mapping.statements;
  return andThen(scope.announce(lockedByKey, [row[0]]).row(lockedByKey, [row[0]]), (before) => {
    if (!before) throw StaleRecordError.gone(mapping.model.name, row[0]);
    return andThen(updateRow(scope, mapping, record, row, changed), () => note(before));
  });
}

function writeRow(scope: Scope, mapping: Mapping, record: Instance, row: Row): Maybe<void> {
  const before = stateOf(record).row;
  const changed = before && changedCells(before, row);
  if (changed?.length === 0) return;
  if (scope.session.observed) return writeObserved(scope, mapping, record, row, changed);
  return changed ? updateRow(scope, mapping, record, row, changed) : insertRow(scope, mapping, record, row);
}

function writeAlone(scope: Scope, mapping: Mapping, record: Instance, validated: boolean): Maybe<void> {
  const { model } = mapping;
  for (const field of model.collections) checkRelation(record, field, scope.session);
  let row: Row | undefined;
  try {
    const result = scope.use((held) => writeRow(held, mapping, record, (row = cellsOf(model, record, scope.session))));
    return result && result.catch((error: unknown) => failed(scope, mapping, row, error, validated));
  } catch (error) {
    return failed(scope, mapping, row, error, validated);
  }
}

function failed(
  scope: Scope,
  { model }: Mapping,
  row: Row | undefined,
  error: unknown,
  validated: boolean,
): Maybe<never> {
  if (!row) throw error;
  return drive(explainFailure(scope, model, row, error, validated));
}

function saveChecked(
  scope: Scope,
  mapping: Mapping,
  record: Instance,
  single: boolean,
  issues: ValidationIssue[],
): Maybe<void> {
  refuseInvalid(record, issues);
  return single ? writeAlone(scope, mapping, record, true) : undefined;
}

function saveGraph(scope: Scope, record: Instance, validates: boolean): Maybe<void> {
  return transact(scope, true, (inner) => drive(new Saving(inner, validates).run([record])));
}

function saveMapped(scope: Scope, record: Instance, validates: boolean, mapping: Mapping): Maybe<void> {
  const single = isSingle(scope, mapping, record);
  if (!single && survey([record])) return saveGraph(scope, record, validates);
  if (!validates) return single ? writeAlone(scope, mapping, record, false) : undefined;
  const issues = checkRecord(record, scope, true);
  if (Array.isArray(issues)) return saveChecked(scope, mapping, record, single, issues);
  return issues.then(saveChecked.bind(null, scope, mapping, record, single));
}

/** Makes no closure unless it has to wait: a bulk load comes through here once for each record. */
function saveIn(scope: Scope, record: Instance, validates: boolean): Maybe<void> {
  const { model, deleted } = stateOf(record);
  if (deleted) throw StaleRecordError.gone(model.name, record.id);
  const mapping = scope.session.mapping(scope, model);
  return mapping instanceof Promise
    ? mapping.then(saveMapped.bind(null, scope, record, validates))
    : saveMapped(scope, record, validates, mapping);
}

export function saveRecord(record: Instance, validates: boolean): Maybe<void> {
  const state = stateOf(record);
  const scope = currentScope(state.session);
  const { session } = scope;
  if (scope.parent) return saveIn(scope, record, validates);
  if (!session.driver.concurrent) return session.track(saveIn(scope, record, validates));
  // On separate connections, two saves of one new record would insert it twice. A hook's own save is in a scope.
  const work = saveIn.bind(null, scope, record, validates);
  const result = state.saving && !state.row ? state.saving.then(work, work) : work();
  if (result instanceof Promise) state.saving = result;
  return session.track(result);
}

/** Saves records in the order given, all or none. They may refer to each other in any direction. */
export function saveRecords(records: readonly Instance[], validates: boolean, onTurn: Batch["onTurn"]): Maybe<void> {
  const batch = { records: new Set(records), onTurn };
  return transact(currentScope(), true, (scope) => drive(new Saving(scope, validates, batch).run(records)));
}

/** Deletes records that may refer to each other in any order, all or none. Those that are gone already are skipped. */
export function deleteRecords(records: readonly Instance[]): Maybe<void> {
  return transact(currentScope(), true, (scope) => drive(new Removal(scope).run(records)));
}

export function deleteRecord(record: Instance): Maybe<void> {
  const { model, row, session, deleted } = stateOf(record);
  if (!row) throw StaleRecordError.unsaved(model.name, "delete");
  if (deleted) throw StaleRecordError.gone(model.name, record.id);
  return transact(currentScope(session), true, (scope) => drive(new Removal(scope, record).run([record])));
}
