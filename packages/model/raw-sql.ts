import { isPlainObject } from "../query/object-form.js";
import type { RawResult, RawValue } from "../sql/store.js";
import { kindOf } from "./codecs.js";
import { isStorableDate } from "./date-cells.js";
import type { Descriptor } from "./descriptor.js";
import { QueryError } from "./errors.js";
import type { Key } from "./field-types.js";
import { Loader } from "./loader.js";
import type { Scope } from "./scope.js";
import { stateOfValue, type Instance } from "./state.js";
import type { Steps } from "./steps.js";
import { constraintError } from "./violations.js";

function rawValue(value: unknown, index: number): RawValue {
  if (value === null || typeof value === "string" || typeof value === "boolean" || typeof value === "bigint")
    return value;
  if (Number.isFinite(value) || isStorableDate(value)) return value as number | Date;
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (Array.isArray(value) || isPlainObject(value)) return JSON.stringify(value);
  const key = stateOfValue(value)?.row?.[0];
  if (key !== undefined) return key;
  throw new QueryError(
    `Value ${index + 1} of the SQL is ${kindOf(value)}. Pass a storable value, null or a saved record.`,
  );
}

function* runRaw(scope: Scope, strings: readonly string[], values: readonly unknown[]): Steps<RawResult> {
  if (!Array.isArray(strings) || !("raw" in strings)) {
    throw new QueryError(
      "sql is a template tag, so that values are bound. Write sql`select … ${value}` without parentheses.",
    );
  }
  const { dialect } = scope.session;
  const sql = (strings as string[]).reduce((text, part, position) => text + dialect.placeholder(position) + part);
  const params = values.map(rawValue);
  try {
    return yield scope.use((held) => held.announce(sql, params).raw(sql, params));
  } catch (error) {
    throw constraintError(scope.session, error);
  } finally {
    scope.session.moves++;
    scope.journal?.undo.push(() => scope.session.moves++);
  }
}

/** Refuses a result in which one of `names` stands for two columns, as `id` does after `select *` over a join. */
function refuseRepeated({ columns }: RawResult, names: readonly string[], model?: string): void {
  const name = names.find((candidate) => columns.indexOf(candidate) !== columns.lastIndexOf(candidate));
  if (name === undefined) return;
  const remedy = "Select the columns that you need, and rename one of the two with AS.";
  throw new QueryError(`The SQL ran, and gave two columns named ${JSON.stringify(name)}. ${remedy}`, { model });
}

export function* rowsFromSql(
  scope: Scope,
  strings: readonly string[],
  values: readonly unknown[],
): Steps<Record<string, unknown>[]> {
  const result = yield* runRaw(scope, strings, values);
  refuseRepeated(result, result.columns);
  return result.rows.map((row) => Object.fromEntries(result.columns.map((name, at) => [name, row[at]])));
}

/** The statement picks the rows, and the usual load reads them, so that each record is whole and exact. */
export function* recordsFromSql(
  scope: Scope,
  model: Descriptor,
  strings: readonly string[],
  values: readonly unknown[],
): Steps<Instance[]> {
  yield scope.session.mapping(scope, model);
  const column = model.key.column!;
  const result = yield* runRaw(scope, strings, values);
  refuseRepeated(result, [column], model.name);
  const at = result.columns.indexOf(column);
  const keys = result.rows.map((row): Key => {
    if (at < 0 || row[at] === null) {
      throw new QueryError(
        `${model.name}.sql needs the column "${column}" in each row. For other results, use db.sql.`,
        { model: model.name },
      );
    }
    return model.key.storage === "int" ? Number(row[at]) : String(row[at]);
  });
  const loader = new Loader(scope);
  const found = yield* loader.byKeys(model, keys);
  yield* loader.finish();
  return keys.flatMap((key) => found.get(key) ?? []);
}
