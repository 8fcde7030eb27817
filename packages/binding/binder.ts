/** The work that `bind` and `schemaOf` share. */
import { kindOf } from "../model/codecs.js";
import type { Descriptor } from "../model/descriptor.js";
import type { ValidationIssue } from "../model/errors.js";
import type { Key } from "../model/field-types.js";
import type { Field } from "../model/field.js";
import { Loader } from "../model/loader.js";
import { descriptorOf, generation, link } from "../model/registry.js";
import { membersOf, setRelation } from "../model/relations.js";
import { currentScope } from "../model/session.js";
import { stateOf, stateOfValue, type Instance } from "../model/state.js";
import type { Steps } from "../model/steps.js";
import { isPlainObject } from "../query/object-form.js";
import { suggest } from "../query/suggest.js";
import { issueOf, lookUp } from "../validation/messages.js";
import { ownIssues, RecordChecks } from "../validation/record-checks.js";
import { formSource, isForm } from "./form-source.js";
import { expectedText } from "./from-text.js";
import { jsonSource } from "./json-source.js";
import { UNTOUCHED, type Source } from "./source.js";

export interface Binding {
  /** What was assigned, by field. */
  readonly values: Record<string, unknown>;
  readonly errors: ValidationIssue[];
}

export function modelOfTarget(target: unknown): Descriptor {
  const model = typeof target === "function" ? descriptorOf(target) : stateOfValue(target)?.model;
  if (!model) throw new TypeError(`Expected a model or one of its records, not ${kindOf(target)}.`);
  return model;
}

/** The fields of `only` that may be bound, in declaration order. */
export function fieldsToBind(model: Descriptor, only: readonly string[] | undefined): Field[] {
  if (!Array.isArray(only))
    throw new TypeError(`Name the fields of ${model.name} that the input may set, as in { only: ["name"] }.`);
  for (const name of only as readonly string[]) {
    const field = model.field(name);
    if (!field)
      throw new TypeError(
        `${model.name} has no field "${name}" to bind. ${suggest(String(name), [...model.all.keys()])}`,
      );
    if (field.type === "unknown" && !field.spec.noBinding)
      throw new TypeError(`No input converts to the type of ${model.name}.${name}. Leave it out of "only".`);
  }
  return [...model.all.values()].filter((field) => only.includes(field.name) && !field.spec.noBinding);
}

/** Runs the rules of some fields alone, so that a check of another field neither queries nor throws. */
class PartialChecks extends RecordChecks {
  names: ReadonlySet<string> = new Set();

  override field(field: Field | undefined, value: unknown): boolean {
    return field !== undefined && this.names.has(field.name) && super.field(field, value);
  }
}

/** A model's own `validate` may count on every required field, so it is asked only once the record is whole. */
function* issuesOf(record: Instance, names: Set<string>, prefix: string, converted: boolean): Steps<ValidationIssue[]> {
  const { behaviour, fields } = stateOf(record).model;
  const isSet = ({ name, nullable, version }: Field): boolean =>
    nullable || !!version || (record[name] ?? null) !== null;
  if (behaviour.validatesItself && converted && fields.every(isSet)) {
    const issues: ValidationIssue[] = yield ownIssues(record);
    return issues.map(({ key, rule, message }) => ({ key: prefix + key, rule, message }));
  }
  const checks = new PartialChecks(record, undefined, prefix);
  checks.names = names;
  return yield* checks.steps();
}

function sourceOf(input: unknown, prefix: string): Source | undefined {
  if (isForm(input)) return formSource(input, prefix);
  if (typeof input !== "object" || input === null || Array.isArray(input) || isPlainObject(input))
    return jsonSource(input, prefix);
  throw new TypeError(`The input to bind is FormData, URLSearchParams or parsed JSON, not ${kindOf(input)}.`);
}

function refusal(field: Field, prefix: string): ValidationIssue {
  const { name, type, target } = field;
  const ids = type === "toOne" ? `an existing ${target?.name}` : `a list of existing ${target?.name} records`;
  const specific = `validation.type.${type}`;
  return issueOf(name, "type", [target ? ids : expectedText(field)], lookUp(specific) && specific, prefix);
}

/** Undefined unless every id has a record. Those that the relation holds already stay the same objects. */
function* targetsOf(record: Instance, field: Field, ids: Key | Key[]): Steps<Instance | Instance[] | undefined> {
  const keys = [...new Set([ids].flat())];
  if (keys.length === 0) return [];
  const loader = new Loader(currentScope(stateOf(record).session));
  loader.seed([record, ...membersOf(record, field)]);
  const found = yield* loader.byKeys(field.target!, keys);
  if (!keys.every((key) => found.has(key))) return undefined;
  yield* loader.finish();
  return Array.isArray(ids) ? keys.map((key) => found.get(key)!) : found.get(ids);
}

/** A browser sends every line break as CRLF, which must not make an untouched textarea a change. */
function isEcho(value: unknown, current: unknown): boolean {
  return typeof current === "string" && current.replace(/\r\n?|\n/g, "\r\n") === value;
}

export function* bindFields(
  record: Instance,
  fields: readonly Field[],
  input: unknown,
  prefix: string,
): Steps<Binding> {
  const { model, row } = stateOf(record);
  const values: Binding["values"] = {};
  const source = sourceOf(input, prefix);
  if (!source) return { values, errors: [{ ...issueOf("input", "type", ["an object"]), key: prefix.slice(0, -1) }] };
  if (model.linked !== generation) yield* link([model]);

  const refused = new Map<string, ValidationIssue>();
  for (const field of fields) {
    let value: unknown = yield source(field);
    // A new record's form has no version yet; any other form that sends none cannot be told from a stale one.
    if (value === null && field.version) value = row ? undefined : UNTOUCHED;
    if (value === UNTOUCHED) continue;
    if (field.relation && value !== null && value !== undefined) value = yield* targetsOf(record, field, value as Key);
    if (value === undefined) refused.set(field.name, refusal(field, prefix));
    else if (field.type === "string" && isForm(input) && isEcho(value, record[field.name]))
      values[field.name] = record[field.name];
    else values[field.name] = value ?? field.absent;
  }
  for (const [name, value] of Object.entries(values)) {
    if (model.field(name)!.relation) setRelation(record, model.field(name)!, value);
    else record[name] = value;
  }

  const names = new Set(fields.map(({ name }) => name).filter((name) => !refused.has(name)));
  const broken = yield* issuesOf(record, names, prefix, refused.size === 0);
  const errors = fields.flatMap(
    ({ name }) =>
      refused.get(name) ?? broken.filter(({ key }) => key.slice(prefix.length).split(/[.[]/, 1)[0] === name),
  );
  return { values, errors };
}
