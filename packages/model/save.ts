import type { Maybe, Row } from "../sql/store.js";
import { checkForSave } from "../validation/record-checks.js";
import type { Descriptor } from "./descriptor.js";
import { StaleRecordError, type ValidationIssue } from "./errors.js";
import { journalEvent, type Write } from "./events.js";
import { survey } from "./graph.js";
import { deltaOf, referenceKey } from "./relations.js";
import { Removal } from "./removal.js";
import { cellsOf, changedCells, checkRelation, explainFailure, insertRow, updateRow } from "./row-writer.js";
import { refuseInvalid, Saving, type Batch } from "./saving.js";
import type { Scope } from "./scope.js";
import { currentScope, type Mapping } from "./session.js";
import { stateOf, type Instance } from "./state.js";
import { andThen, drive } from "./steps.js";
import { transact } from "./transaction.js";

function leavesOthersAlone(model: Descriptor, record: Instance): boolean {
  if (model.references.some((field) => referenceKey(record, field) === undefined)) return false;
  return model.collections.every((field) => !field.spec.cascade && !deltaOf(record, field));
}

/** Whether the save writes one statement at most, and runs no code that could fail after it: atomic without a savepoint. */
function isSingle(scope: Scope, { model }: Mapping, record: Instance): boolean {
  const { session, journal } = scope;
  // The record may change while it waits, so it must be validated in its turn.
  if (!model.behaviour.savesAlone || scope.busy) return false;
  if (session.observed && (!journal || session.intercepted || model.collections.length > 0)) return false;
  return model.relations.length === 0 || (!journal?.deferred && leavesOthersAlone(model, record));
}

/** The save of a record that touches its own row alone. */
interface Single {
  readonly mapping: Mapping;
  readonly record: Instance;
  readonly validated: boolean;
  /** Made in its turn. */
  row: Row | undefined;
}

/** An update that plugins see first reads the row as it now is. */
function updateObserved(scope: Scope, single: Single, changed: number[], before: Row | undefined): Maybe<void> {
  const { mapping, record, row } = single;
  if (!before) throw StaleRecordError.gone(mapping.model.name, row![0]);
  const updated = updateRow(scope, mapping, record, row!, changed);
  const write: Write = { type: "updated", record, before, changed };
  return updated ? updated.then(journalEvent.bind(null, scope, write)) : journalEvent(scope, write);
}

function writeObserved(scope: Scope, single: Single, changed: number[] | undefined): Maybe<void> {
  const { mapping, record, row } = single;
  if (!changed) {
    const inserted = insertRow(scope, mapping, record, row!);
    const write: Write = { type: "persisted", record, before: undefined, changed };
    return inserted ? inserted.then(journalEvent.bind(null, scope, write)) : journalEvent(scope, write);
  }
  const [sql, params] = [mapping.statements.lockedByKey, [row![0]]];
  const before = scope.announce(sql, params).row(sql, params);
  return before instanceof Promise
    ? before.then(updateObserved.bind(null, scope, single, changed))
    : updateObserved(scope, single, changed, before);
}

function writeRow(scope: Scope, single: Single): Maybe<void> {
  const { mapping, record } = single;
  const row = (single.row = cellsOf(mapping.model, record, scope.session));
  const before = stateOf(record).row;
  const changed = before && changedCells(before, row);
  if (changed?.length === 0) return;
  if (scope.session.observed) return writeObserved(scope, single, changed);
  return changed ? updateRow(scope, mapping, record, row, changed) : insertRow(scope, mapping, record, row);
}

function failed(scope: Scope, { mapping, row, validated }: Single, error: unknown): Maybe<never> {
  if (!row) throw error;
  return drive(explainFailure(scope, mapping.model, row, error, validated));
}

function writeAlone(scope: Scope, mapping: Mapping, record: Instance, validated: boolean): Maybe<void> {
  const { collections } = mapping.model;
  for (let index = 0; index < collections.length; index++) checkRelation(record, collections[index], scope.session);
  const single: Single = { mapping, record, validated, row: undefined };
  try {
    const result = scope.use(writeRow, single);
    return result && result.catch(failed.bind(null, scope, single));
  } catch (error) {
    return failed(scope, single, error);
  }
}

function saveChecked(scope: Scope, mapping: Mapping, record: Instance, issues: ValidationIssue[]): Maybe<void> {
  refuseInvalid(record, issues);
  return writeAlone(scope, mapping, record, true);
}

function saveSingle(scope: Scope, mapping: Mapping, record: Instance, validates: boolean): Maybe<void> {
  if (!validates) return writeAlone(scope, mapping, record, false);
  const issues = checkForSave(record, scope);
  if (Array.isArray(issues)) return saveChecked(scope, mapping, record, issues);
  return issues.then(saveChecked.bind(null, scope, mapping, record));
}

function saveGraph(scope: Scope, record: Instance, validates: boolean): Maybe<void> {
  if (survey([record])) return transact(scope, true, (inner) => drive(new Saving(inner, validates).run([record])));
  // Nothing has changed, but the rules still hold.
  return validates ? andThen(checkForSave(record, scope), (issues) => refuseInvalid(record, issues)) : undefined;
}

function saveMapped(scope: Scope, record: Instance, validates: boolean, mapping: Mapping): Maybe<void> {
  return isSingle(scope, mapping, record)
    ? saveSingle(scope, mapping, record, validates)
    : saveGraph(scope, record, validates);
}

/** Makes no closure unless it has to wait: a bulk load comes through here once for each record. */
function saveIn(scope: Scope, record: Instance, validates: boolean): Maybe<void> {
  const { model, gone } = stateOf(record);
  if (gone) throw StaleRecordError.gone(model.name, record.id);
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
  const { model, row, session, gone } = stateOf(record);
  if (!row) throw StaleRecordError.unsaved(model.name, "delete");
  if (gone) throw StaleRecordError.gone(model.name, record.id);
  return transact(currentScope(session), true, (scope) => drive(new Removal(scope, record).run([record])));
}
