import { isPlainObject } from "../query/object-form.js";
import { unknownField } from "../query/paths.js";
import type { FieldShape } from "../query/shape.js";
import { QueryProblem } from "../query/syntax.js";
import type { Cell } from "../sql/store.js";
import { rulesOf } from "../validation/rule-list.js";
import type { Descriptor } from "./descriptor.js";
import { QueryError } from "./errors.js";
import type { Field } from "./field.js";
import type { Slots } from "./layers.js";
import { bindQuery, explained, type QuerySpec } from "./plan.js";
import { wrongValue } from "./query-values.js";
import { readAll, readKeys } from "./reads.js";
import { assign } from "./records.js";
import { Removal } from "./removal.js";
import { Saving } from "./saving.js";
import type { Scope } from "./scope.js";
import type { Mapping } from "./session.js";
import type { Instance } from "./state.js";
import { drive, type Steps } from "./steps.js";
import { transact } from "./transaction.js";
import { constraintError, stillReferenced } from "./violations.js";

function fieldsToSet(model: Descriptor, values: Slots): Field[] {
  if (!isPlainObject(values))
    throw new QueryProblem("value", "update() takes a plain object.", "Name the fields to set.");
  return Object.keys(values).map((name) => {
    const field = model.field(name);
    if (!field) throw unknownField(model, name, 0);
    if (values[name] === undefined) throw wrongValue(field, "a value or null", "undefined");
    if (field !== model.key && !field.version) return field;
    throw new QueryProblem("field", `update() cannot set "${name}".`, "The database keeps it.", 0, name);
  });
}

/** Loads the matching records, locked, and hands them to `work` in one transaction. */
function* withRows(
  scope: Scope,
  model: Descriptor,
  spec: QuerySpec,
  work: (scope: Scope, records: Instance[]) => Steps<unknown>,
): Steps<number> {
  function* steps(inner: Scope): Steps<number> {
    const records: Instance[] = yield readAll(inner, model, { ...spec, include: [] }, "locked");
    yield* work(inner, records);
    return records.length;
  }
  return yield transact(scope, true, (inner) => drive(steps(inner)));
}

export function* updateMatching(scope: Scope, model: Descriptor, spec: QuerySpec, values: Slots): Steps<number> {
  const { session } = scope;
  const mapping: Mapping = yield session.mapping(scope, model);
  const fields = explained(model, () => fieldsToSet(model, values));
  const hooked = model.behaviour.hooks.PreUpdate.length + model.behaviour.hooks.PostUpdate.length > 0;
  const plain = fields.length > 0 && fields.every((field) => field.at > 0 && !field.relation);
  if (session.observed || hooked || !plain || model.behaviour.validatesItself || rulesOf(model).size > 0) {
    return yield* withRows(scope, model, spec, (inner, records) => {
      // A hook may change an array or a date in place, so each record gets its own.
      const shared = hooked
        ? fields.filter(({ at, relation, name, codec }) => at > 0 && !relation && codec.accepts(values[name]))
        : [];
      for (const record of records) {
        assign(record, values);
        for (const field of shared) record[field.name] = field.decode(field.encode(values[field.name]));
      }
      return new Saving(inner, true).run(records);
    });
  }
  const set = new Map<FieldShape, Cell>(fields.map((field) => [field, field.encode(values[field.name])]));
  const { sql, params } = bindQuery(session, mapping, spec, "update", set);
  try {
    return yield scope.run(sql, params);
  } catch (error) {
    throw constraintError(session, error, model);
  }
}

/** `needsFilter` is for `Model.delete(query)`, where a query without a condition is taken for a mistake. */
export function* deleteMatching(scope: Scope, model: Descriptor, spec: QuerySpec, needsFilter: boolean): Steps<number> {
  const { session } = scope;
  const { sql, params, filtered } = bindQuery(session, yield session.mapping(scope, model), spec, "delete");
  if (needsFilter && !filtered) {
    const { name } = model;
    throw new QueryError(`${name}.delete() needs a condition. To delete every record, call ${name}.deleteAll().`, {
      model: name,
    });
  }
  const hooked = model.behaviour.hooks.PreRemove.length + model.behaviour.hooks.PostRemove.length > 0;
  const owns = model.collections.some((field) => field.joinTable ?? field.spec.cascade);
  if (session.observed || hooked || owns || scope.journal?.deferred) {
    return yield* withRows(scope, model, spec, (inner, records) => new Removal(inner).run(records));
  }
  try {
    const count: number = yield scope.run(sql, params);
    model.moves++;
    scope.journal?.undo.push(() => model.moves++);
    return count;
  } catch (error) {
    if (session.driver.explain(error)?.kind !== "foreignKey") throw error;
    const keys = yield* readKeys(scope, model, spec);
    throw (yield* stillReferenced(scope, new Map([[model, keys]]))) ?? constraintError(session, error, model);
  }
}
