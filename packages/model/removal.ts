import type { Row } from "../sql/store.js";
import type { Descriptor } from "./descriptor.js";
import { StaleRecordError } from "./errors.js";
import { announceWrites, captureValues, type Write } from "./events.js";
import type { Key } from "./field-types.js";
import { groupByModel, keyOf, Loader, runHooks } from "./loader.js";
import { membersOf } from "./relations.js";
import type { Scope } from "./scope.js";
import type { Mapping } from "./session.js";
import { refuseUndone, stateOf, type Instance } from "./state.js";
import { Deeper, type Steps } from "./steps.js";
import { checkKeys, deferKeys } from "./transaction.js";
import { constraintError, stillReferenced } from "./violations.js";

/** Orders models so that each goes before those it refers to. Undefined if they refer to each other in a circle. */
function referrersFirst(models: Descriptor[]): Descriptor[] | undefined {
  const ordered: Descriptor[] = [];
  const refers = (from: Descriptor, to: Descriptor): boolean =>
    from !== to && from.references.some((field) => field.target!.id === to.id);
  while (models.length > 0) {
    const free = models.filter((model) => !models.some((other) => refers(other, model)));
    if (free.length === 0) return undefined;
    ordered.push(...free);
    models = models.filter((model) => !free.includes(model));
  }
  return ordered;
}

/** One delete with its cascades, inside a transaction. Each model's rows go in one statement. */
export class Removal {
  /** Each record to delete, with the children that its cascades reach. */
  readonly #children = new Map<Instance, Instance[]>();
  readonly #rows = new Map<Instance, Row>();
  readonly #writes: Write[] = [];

  /** `asked` is the record whose `delete()` was called: it must still be there, at its version. */
  constructor(
    readonly scope: Scope,
    readonly asked?: Instance,
  ) {}

  *run(roots: readonly Instance[]): Steps<void> {
    roots.forEach(refuseUndone);
    yield* this.#collect(roots);
    const doomed = yield* this.#lock();
    for (const root of roots) yield* this.#order(root);
    yield* captureValues(this.scope, this.#writes);
    yield* this.#delete(doomed);
    const mark = (deleted: boolean): void => {
      for (const { record } of this.#writes) stateOf(record).deleted = deleted;
      for (const model of doomed.keys()) model.moves++;
    };
    mark(true);
    this.scope.journal!.undo.push(() => mark(false));
    yield* announceWrites(this.scope, this.#writes);
  }

  *#collect(roots: readonly Instance[]): Steps<void> {
    const loader = new Loader(this.scope);
    loader.seed(roots);
    for (let level = roots; level.length > 0;) {
      for (const record of level) this.#children.set(record, []);
      for (const record of level)
        if (stateOf(record).model.behaviour.hooks.PreRemove.length > 0) yield* runHooks(record, "PreRemove");
      const next = new Set<Instance>();
      for (const [model, parents] of groupByModel(level)) {
        yield this.scope.session.mapping(this.scope, model);
        for (const field of model.collections.filter(({ spec }) => spec.cascade)) {
          loader.seed(parents.flatMap((parent) => membersOf(parent, field)));
          const groups = yield* loader.related(field, parents);
          for (const parent of parents) {
            for (const child of groups.get(keyOf(parent))!) {
              this.#children.get(parent)!.push(child);
              if (!this.#children.has(child)) next.add(child);
            }
          }
        }
      }
      yield* loader.finish();
      level = [...next];
    }
  }

  /** Reads the rows as they now are, and gives the keys of those that are still there. */
  *#lock(): Steps<Map<Descriptor, Key[]>> {
    const { scope, asked } = this;
    const doomed = new Map<Descriptor, Key[]>();
    for (const [model, records] of groupByModel(this.#children.keys())) {
      const { statements }: Mapping = yield scope.session.mapping(scope, model);
      const { sql, params } = statements.byKeys(true);
      const found: Row[] = yield scope.rows(sql, params([records.map(keyOf)]));
      const rows = new Map(found.map((row) => [row[0] as Key, row]));
      for (const record of records) if (rows.has(keyOf(record))) this.#rows.set(record, rows.get(keyOf(record))!);
      doomed.set(model, [...rows.keys()]);
    }
    if (!asked) return doomed;
    const { name, version } = stateOf(asked).model;
    const row = this.#rows.get(asked);
    if (!row) throw StaleRecordError.gone(name, asked.id);
    if (version && row[version.at] !== asked[version.name]) throw StaleRecordError.moved(name, asked.id, version.name);
    return doomed;
  }

  /** Lists the writes with children before their parent. */
  *#order(record: Instance): Steps<void> {
    const children = this.#children.get(record);
    if (!children) return;
    this.#children.delete(record);
    for (const child of children) yield new Deeper(this.#order(child));
    if (this.#rows.has(record)) this.#writes.push({ type: "removed", record, before: this.#rows.get(record) });
  }

  *#delete(doomed: Map<Descriptor, Key[]>): Steps<void> {
    const { scope } = this;
    const ordered = referrersFirst([...doomed.keys()]);
    const refusal = ordered && !scope.journal!.deferred ? undefined : yield* stillReferenced(scope, doomed);
    if (refusal) throw refusal;
    if (!ordered) yield deferKeys(scope);
    const removals = [];
    for (const model of ordered ?? doomed.keys()) {
      const { statements }: Mapping = yield scope.session.mapping(scope, model);
      const inputs = [doomed.get(model)];
      for (const field of model.collections.filter(({ joinTable }) => joinTable)) {
        const { sql, params } = statements.unlink(field, true);
        yield scope.run(sql, params(inputs));
      }
      removals.push({ model, statement: statements.remove(), inputs });
    }
    for (const { model, statement, inputs } of removals) {
      try {
        yield scope.run(statement.sql, statement.params(inputs));
      } catch (error) {
        const referenced =
          scope.session.driver.explain(error)?.kind === "foreignKey" && (yield* stillReferenced(scope, doomed));
        throw referenced || constraintError(scope.session, error, model);
      }
    }
    if (!ordered) yield checkKeys(scope);
  }
}
