/** Turns a database's refusals into errors that name the model and the field. */
import type { Row, Violation } from "../sql/store.js";
import { indexesOf } from "../sql/table.js";
import type { Descriptor } from "./descriptor.js";
import { ConstraintError } from "./errors.js";
import type { Key } from "./field-types.js";
import type { Field } from "./field.js";
import type { Scope } from "./scope.js";
import type { Mapping, Session } from "./session.js";
import type { Steps } from "./steps.js";

const COMPLAINTS: Record<Violation["kind"], string> = {
  unique: "must be unique, and another record has this value.",
  foreignKey: "breaks a relation: a row that is referred to must exist.",
  notNull: "is required by the table.",
  check: "breaks a check of the table.",
};

function fieldsOf(model: Descriptor, { table, columns, index }: Violation): Field[] {
  if (table !== undefined && table.toLowerCase() !== model.table.toLowerCase()) return [];
  const names = indexesOf(model).find(({ name }) => name === index)?.columns ?? columns ?? [];
  return names.flatMap(
    (name) => model.columns.find(({ column }) => column!.toLowerCase() === name.toLowerCase()) ?? [],
  );
}

/** A `ConstraintError` if that is what `error` means, else `error` itself. The driver's error may quote values, and is dropped. */
export function constraintError(session: Session, error: unknown, suspect?: Descriptor): unknown {
  const violation = error instanceof ConstraintError ? undefined : session.driver.explain(error);
  if (!violation) return error;
  const fields = [...(suspect ? [suspect] : []), ...session.models()]
    .map((model) => fieldsOf(model, violation))
    .find((found) => found.length > 0);
  const model = (fields?.[0].model ?? suspect)?.name;
  const names = fields?.map((field) => field.name) ?? violation.columns;
  const subject = names?.length
    ? `${model ?? violation.table}.${names.join(" with ")}`
    : `A write${model ? ` of ${model}` : ""}`;
  return new ConstraintError(`${subject} ${COMPLAINTS[violation.kind]}`, { model, field: names?.[0] });
}

export function missingTarget(field: Field, key: unknown): ConstraintError {
  const { name } = field.model;
  const message = `${name}.${field.name} refers to ${field.target!.name}[${String(key)}], which does not exist.`;
  return new ConstraintError(`${message} Refer to a record that does.`, { model: name, field: field.name });
}

/** Finds the to-one of `row` whose target is gone. */
export function* brokenReference(
  scope: Scope,
  references: readonly Field[],
  row: Row,
): Steps<ConstraintError | undefined> {
  for (const field of references) {
    // A row that refers to itself is its own target.
    if (row[field.at] === null || (field.target === field.model && row[field.at] === row[0])) continue;
    const { statements }: Mapping = yield scope.session.mapping(scope, field.target!);
    if (!(yield scope.row(statements.byKey, [row[field.at]]))) return missingTarget(field, row[field.at]);
  }
  return undefined;
}

/** Finds a record outside `doomed` that refers to one inside. */
export function* stillReferenced(scope: Scope, doomed: Map<Descriptor, Key[]>): Steps<ConstraintError | undefined> {
  const keysById = new Map([...doomed].map(([model, keys]) => [model.id, keys]));
  for (const model of scope.session.models(scope)) {
    for (const field of model.relations) {
      const keys = keysById.get(field.target!.id);
      if (!keys || field.inverse !== undefined) continue;
      const { statements }: Mapping = yield scope.session.mapping(scope, model);
      const { sql, params } = statements.referrers(field);
      const going = new Set(keysById.get(model.id));
      const rows: Row[] = yield scope.rows(sql, params([keys]));
      const row = rows.find(([owner]) => !going.has(owner as Key));
      if (!row) continue;
      const message = `${field.target!.name}[${row[1] as Key}] cannot be deleted: ${model.name}[${row[0] as Key}] refers to it through ${model.name}.${field.name}.`;
      return new ConstraintError(`${message} Delete or change that record first.`, {
        model: model.name,
        field: field.name,
      });
    }
  }
  return undefined;
}
