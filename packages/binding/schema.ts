import type { Descriptor } from "../model/descriptor.js";
import { StaleRecordError } from "../model/errors.js";
import type { AnyModel, ModelClass, Values } from "../model/field-types.js";
import { keyOf, Loader } from "../model/loader.js";
import { instantiate } from "../model/records.js";
import { currentScope } from "../model/session.js";
import { stateOf, type Instance } from "../model/state.js";
import { drive, type Steps } from "../model/steps.js";
import type { BindableName } from "./bind.js";
import { bindFields, fieldsToBind, modelOfTarget } from "./binder.js";

export type SchemaResult<Output> =
  | { readonly value: Output; readonly issues?: undefined }
  | { readonly issues: readonly { readonly message: string; readonly path: readonly (string | number)[] }[] };

/** Version 1 of Standard Schema, declared here so that its users need no package for it. */
export interface ModelSchema<Output> {
  readonly "~standard": {
    readonly version: 1;
    readonly vendor: "model-enhancer";
    /** Gives a promise only where a rule or the database needs one. */
    readonly validate: (value: unknown) => SchemaResult<Output> | Promise<SchemaResult<Output>>;
    readonly types?: { readonly input: Output; readonly output: Output } | undefined;
  };
}

/** A record that validation may change: a new one, or a second object for the row of a saved one. */
function* scratchRecord(model: Descriptor, saved: Instance | undefined): Steps<Instance> {
  if (!saved) return instantiate(model);
  const { row, session } = stateOf(saved);
  if (!row) throw StaleRecordError.unsaved(model.name, "validate changes to");
  const loader = new Loader(currentScope(session));
  const copy = (yield* loader.byKeys(model, [keyOf(saved)])).get(keyOf(saved));
  if (!copy) throw StaleRecordError.gone(model.name, saved.id);
  yield* loader.finish();
  return copy;
}

function pathOf(key: string): (string | number)[] {
  return (key.match(/[^.[\]]+/g) ?? []).map((part) => (/^\d+$/.test(part) ? Number(part) : part));
}

/**
 * A model's rules as a Standard Schema, for form and router libraries. It reads its input as `bind` does, and gives
 * values for `create`. Given a saved record, it checks the input as changes to that record, which it leaves alone.
 *
 * @example const signUp = schemaOf(User, { only: ["name", "email"] });
 */
export function schemaOf<M extends AnyModel, Name extends BindableName<M> = BindableName<M>>(
  target: M | ModelClass<M>,
  options?: { readonly only?: readonly Name[] | undefined },
): ModelSchema<Pick<Values<M>, Exclude<Name, "id"> & keyof Values<M>>> {
  const model = modelOfTarget(target);
  const settable = [...model.all.values()].filter((field) => field.type !== "unknown" && field.inverse === undefined);
  const fields = fieldsToBind(model, options?.only ?? settable.map(({ name }) => name));
  function* check(input: unknown): Steps<SchemaResult<never>> {
    const record = yield* scratchRecord(
      model,
      typeof target === "function" ? undefined : (target as unknown as Instance),
    );
    const { values, errors } = yield* bindFields(record, fields, input, "");
    if (errors.length === 0) return { value: values as never };
    return { issues: errors.map(({ key, message }) => ({ message, path: pathOf(key) })) };
  }
  return { "~standard": { version: 1, vendor: "model-enhancer", validate: (input) => drive(check(input)) } };
}
