import type { ValidationIssue } from "../model/errors.js";
import type { AnyModel, FieldName, ModelClass } from "../model/field-types.js";
import { instantiate } from "../model/records.js";
import type { Instance } from "../model/state.js";
import { drive } from "../model/steps.js";
import { bindFields, fieldsToBind, modelOfTarget } from "./binder.js";

/** A field of the model. Code that serves any model may name any field. */
export type BindableName<M> = [Exclude<FieldName<M>, "id">] extends [never] ? string : FieldName<M> & string;

export interface BindOptions<M extends AnyModel = AnyModel> {
  /** The fields that the input may set. `id` and `@NoBinding` fields are never set. */
  readonly only: readonly BindableName<M>[];
  /** With `"user"`, `name` is read from `user.name`, and its errors have that key. */
  readonly prefix?: string | undefined;
}

export interface BindResult<M extends AnyModel = AnyModel> {
  /** Not saved. A field whose value did not convert is as it was. */
  readonly record: M;
  /** Values that did not convert, and the broken rules of the fields in `only`. */
  readonly errors: ValidationIssue[];
}

/**
 * Fills a new or an existing record from `FormData`, `URLSearchParams` or parsed JSON.
 *
 * @example
 * const { record, errors } = await bind(User, await request.formData(), { only: ["name", "email"] });
 * if (errors.length === 0) await record.save();
 */
export async function bind<M extends AnyModel>(
  target: M | ModelClass<M>,
  input: unknown,
  options: NoInfer<BindOptions<M>>,
): Promise<BindResult<M>> {
  const model = modelOfTarget(target);
  const fields = fieldsToBind(model, options?.only);
  const record = typeof target === "function" ? instantiate(model) : (target as unknown as Instance);
  const prefix = options.prefix ? options.prefix.replace(/\.?$/, ".") : "";
  const { errors } = await drive(bindFields(record, fields, input, prefix));
  return { record: record as unknown as M, errors };
}
