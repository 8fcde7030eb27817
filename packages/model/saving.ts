import type { Row } from "../sql/store.js";
import { checkForSave } from "../validation/record-checks.js";
import { hasChanges } from "./changes.js";
import { planRelink, release, relink, type Relink } from "./collection-writer.js";
import { DatabaseError, StaleRecordError, ValidationError, type ValidationIssue } from "./errors.js";
import { announceWrites, captureValues, type Write } from "./events.js";
import type { Field } from "./field.js";
import { followers, isNew, pointBack, survey } from "./graph.js";
import { keyOf, runHooks } from "./loader.js";
import { deltaOf, referenceKey, settleCollection } from "./relations.js";
import { Removal } from "./removal.js";
import { cellsOf, changedCells, checkRelation, explainFailure, insertRow, remember, updateRow } from "./row-writer.js";
import type { Scope } from "./scope.js";
import type { Mapping } from "./session.js";
import { stateOf, type Instance } from "./state.js";
import { Deeper, type Steps } from "./steps.js";
import { checkKeys, deferKeys } from "./transaction.js";
import { brokenReference } from "./violations.js";

let placeholders = 0;

export function refuseInvalid(record: Instance, issues: ValidationIssue[]): void {
  if (issues.length > 0) throw new ValidationError(stateOf(record).model.name, issues);
}

/** Records that are written in their given order, even before one that they refer to. */
export interface Batch {
  readonly records: ReadonlySet<Instance>;
  /** Told whose turn it is, so that a failure can be traced. */
  readonly onTurn: (record: Instance | undefined) => void;
}

/** One save with everything that it reaches, inside a transaction. Post hooks and events follow once all is written. */
export class Saving {
  readonly #active = new Set<Instance>();
  readonly #visited = new Set<Instance>();
  readonly #writes: Write[] = [];
  /** Rows that were written before a record they refer to had a key. */
  readonly #patches = new Map<Instance, Field[]>();
  readonly #relinks: [Instance, Relink][] = [];
  readonly #orphans: Instance[] = [];
  #deferred = false;

  constructor(
    readonly scope: Scope,
    readonly validates: boolean,
    readonly batch?: Batch,
  ) {}

  *run(roots: readonly Instance[]): Steps<void> {
    const { scope } = this;
    if (roots.length > 1 || (roots.length > 0 && stateOf(roots[0]).model.relations.length > 0)) {
      for (const root of roots) yield scope.session.mapping(scope, stateOf(root).model);
      survey(roots);
    }
    for (const root of roots) yield* this.#visit(root, true);
    if (this.#patches.size > 0) yield* this.#patch();
    this.batch?.onTurn(undefined);
    if (this.#deferred) yield checkKeys(scope);
    for (const [record, change] of this.#relinks) yield* relink(scope, record, change);
    if (this.#orphans.length > 0) yield* new Removal(scope).run(this.#orphans);
    yield* captureValues(scope, this.#writes);
    yield* announceWrites(scope, this.#writes);
  }

  *#visit(record: Instance, root: boolean): Steps<void> {
    if (this.#active.has(record) || (this.#visited.has(record) && !hasChanges(record))) return;
    // Its placeholder looks like a change, but is part of the write that it has had.
    if (this.#patches.has(record)) return;
    if (root) this.batch?.onTurn(record);
    else if (this.batch?.records.has(record)) return;
    const { scope } = this;
    const { model, session, gone } = stateOf(record);
    if (gone) throw StaleRecordError.gone(model.name, record.id);
    if (session && session !== scope.session) {
      throw new DatabaseError(`This ${model.name} belongs to another database. Build a copy to store it here.`, {
        model: model.name,
      });
    }
    this.#active.add(record);
    this.#visited.add(record);
    const mapping: Mapping = yield scope.session.mapping(scope, model);
    const fresh = isNew(record);
    const hook = fresh ? "PrePersist" : "PreUpdate";
    const changed = (root && model.behaviour.hooks[hook].length === 0) || hasChanges(record);
    if (changed && model.behaviour.hooks[hook].length > 0) yield* runHooks(record, hook);
    if (this.validates && (root || changed)) refuseInvalid(record, yield checkForSave(record, scope));
    for (const field of model.collections) checkRelation(record, field, scope.session);

    for (const field of model.references)
      for (const target of followers(record, field)) yield new Deeper(this.#visit(target, false));
    const write = yield* this.#write(mapping, record);
    for (const field of model.collections) yield* this.#collection(record, field, fresh);
    if (write) this.#writes.push(write);
    this.#active.delete(record);
  }

  /** Reads the row under a lock, where the event or the join rows depend on what the database has now. */
  *#current({ model, statements }: Mapping, record: Instance): Steps<Row> {
    const row: Row | undefined = yield this.scope.row(statements.lockedByKey, [keyOf(record)]);
    if (!row) throw StaleRecordError.gone(model.name, record.id);
    return row;
  }

  *#write(mapping: Mapping, record: Instance): Steps<Write | undefined> {
    const { scope } = this;
    const { model } = mapping;
    const snapshot = stateOf(record).row;
    const row = cellsOf(model, record, scope.session);
    let before: Row | undefined;
    const membersBefore = model.collections.length > 0 ? new Map() : undefined;
    for (const field of model.collections) {
      const delta = field.joinTable && deltaOf(record, field);
      if (delta && snapshot) before ??= yield* this.#current(mapping, record);
      const change = delta && (yield* planRelink(scope, record, field, delta));
      if (!change) continue;
      this.#relinks.push([record, change]);
      membersBefore!.set(field, change.before);
    }

    const waiting = model.references.filter((field) => row[field.at] === undefined);
    if (waiting.length > 0) yield* this.#holdPlaces(record, row, waiting);
    if (scope.journal!.deferred) {
      const set = model.references.filter(
        (field) => !waiting.includes(field) && row[field.at] !== snapshot?.[field.at],
      );
      const broken = yield* brokenReference(scope, set, row);
      if (broken) throw broken;
    }
    const changed = snapshot ? changedCells(snapshot, row) : [];
    if (snapshot && changed.length === 0 && !membersBefore?.size && waiting.length === 0) return undefined;
    if (snapshot && scope.session.observed) before ??= yield* this.#current(mapping, record);
    try {
      if (!snapshot) yield scope.use((held) => insertRow(held, mapping, record, row));
      else if (changed.length > 0 || model.version)
        yield scope.use((held) => updateRow(held, mapping, record, row, changed));
    } catch (error) {
      yield* explainFailure(scope, model, row, error, this.validates);
    }
    for (const field of waiting) changed.push(field.at);
    return { type: snapshot ? "updated" : "persisted", record, before, changed, membersBefore };
  }

  /** New records that refer to each other: the first is written with null, or a placeholder, and corrected at the end. */
  *#holdPlaces(record: Instance, row: Row, fields: Field[]): Steps<void> {
    this.#patches.set(record, fields);
    for (const field of fields) {
      const placeholder = -++placeholders;
      row[field.at] = field.nullable ? null : field.storage === "int" ? placeholder : crypto.randomUUID();
    }
    if (fields.every((field) => field.nullable)) return;
    this.#deferred = true;
    yield deferKeys(this.scope);
  }

  *#patch(): Steps<void> {
    const { scope } = this;
    for (const [record, fields] of this.#patches) {
      this.batch?.onTurn(record);
      const { model, row: written } = stateOf(record);
      const { statements }: Mapping = yield scope.session.mapping(scope, model);
      const row = written!.slice();
      const places = fields.map((field) => field.at);
      for (const field of fields) row[field.at] = referenceKey(record, field)!;
      try {
        yield scope.run(statements.update(places, 0), [...places.map((at) => row[at]), row[0]]);
      } catch (error) {
        yield* explainFailure(scope, model, row, error, this.validates);
      }
      remember(scope, record, row, true);
    }
  }

  *#collection(record: Instance, field: Field, wasNew: boolean): Steps<void> {
    const { scope } = this;
    const delta = deltaOf(record, field);
    let leaving: Instance[] = [];
    if (delta && field.inverse !== undefined) {
      pointBack(record, field);
      const gone = delta.added.find((member) => stateOf(member).gone);
      if (gone) throw StaleRecordError.gone(field.target!.name, gone.id);
      if (!wasNew) {
        const [released, orphans] = yield* release(scope, record, field, delta);
        leaving = released;
        // A unique owning field has room for the successor only once the old child is gone.
        if (field.type === "toOne") yield* new Removal(scope).run(orphans);
        else for (const orphan of orphans) this.#orphans.push(orphan);
      }
    }
    for (const member of [...leaving, ...followers(record, field)]) yield new Deeper(this.#visit(member, false));
    if (delta || wasNew) scope.journal!.undo.push(settleCollection(record, field, wasNew));
  }
}
