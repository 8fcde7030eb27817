import type { Maybe } from "../sql/store.js";
import { checkRecord } from "../validation/record-checks.js";
import { StaleRecordError } from "./errors.js";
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

/** Whether the save is one statement at most, and so atomic without a transaction. */
function isSingle(scope: Scope, { model }: Mapping, record: Instance): boolean {
  if (!model.savesAlone || scope.session.observed) return false;
  // The record may change while it waits, so it must be validated in its turn.
  if (scope.busy) return false;
  if (model.relations.length === 0) return true;
  if (scope.journal?.deferred) return false;
  if (model.references.some((field) => referenceKey(record, field) === undefined)) return false;
  return model.collections.every((field) => !field.spec.cascade && !deltaOf(record, field));
}

function writeAlone(scope: Scope, mapping: Mapping, record: Instance, validated: boolean): Maybe<void> {
  const { model } = mapping;
  for (const field of model.collections) checkRelation(record, field, scope.session);
  let row: ReturnType<typeof cellsOf> | undefined;
  const failed = (error: unknown): Maybe<never> => {
    if (!row) throw error;
    return drive(explainFailure(scope, model, row, error, validated));
  };
  try {
    const result = scope.use((held) => {
      const before = stateOf(record).row;
      row = cellsOf(model, record, scope.session);
      if (!before) return insertRow(held, mapping, record, row);
      const changed = changedCells(before, row);
      return changed.length > 0 ? updateRow(held, mapping, record, row, changed) : undefined;
    });
    return result instanceof Promise ? result.catch(failed) : result;
  } catch (error) {
    return failed(error);
  }
}

function saveIn(scope: Scope, mapping: Mapping, record: Instance, validates: boolean): Maybe<void> {
  const single = isSingle(scope, mapping, record);
  if (!single && survey([record]))
    return transact(scope, true, (inner) => drive(new Saving(inner, validates).run([record])));
  if (!validates) return writeAlone(scope, mapping, record, false);
  return andThen(checkRecord(record, scope, true), (issues) => {
    refuseInvalid(record, issues);
    return single ? writeAlone(scope, mapping, record, true) : undefined;
  });
}

export function saveRecord(record: Instance, validates: boolean): Maybe<void> {
  const state = stateOf(record);
  const scope = currentScope(state.session);
  const { session } = scope;
  const work = (): Maybe<void> => {
    if (state.deleted) throw StaleRecordError.gone(state.model.name, record.id);
    return andThen(session.mapping(scope, state.model), (mapping) => saveIn(scope, mapping, record, validates));
  };
  if (scope.parent || !session.driver.concurrent) return scope.parent ? work() : session.track(work());
  // On separate connections, two saves of one new record would insert it twice. A hook's own save is in a scope.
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
