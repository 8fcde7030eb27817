import {
  bind,
  ConstraintError,
  ValidationError,
  type AnyModel,
  type ModelFactory,
  type ModelProperty,
  type ValidationIssue,
} from "../../model/index.js";
import type { Id } from "../site.js";
import type { Draft, Edit } from "./draft.js";
import { inputOf } from "./field-text.js";
import type { Snapshot } from "./snapshot.js";

function inputFor(property: ModelProperty, { text, added = [], removed, upload }: Edit, stored: unknown): unknown {
  if (text !== undefined) return inputOf(property, text, stored);
  if (upload !== undefined) return upload && upload.bytes;
  const leaving = new Set(removed);
  return [...(stored as Id[]).filter((id) => !leaving.has(id)), ...added];
}

/** The field that an issue's key starts with. */
export function fieldOf({ key }: ValidationIssue): string {
  return key.split(/[.[]/, 1)[0];
}

/** Writes the edits, or throws a `ValidationError` with everything that is wrong. */
export async function saveDraft(
  model: ModelFactory,
  record: AnyModel,
  snapshot: Snapshot,
  { edits }: Draft,
): Promise<void> {
  const input: Record<string, unknown> = {};
  for (const property of model.properties) {
    const { name } = property;
    const edit = edits.get(name);
    if (edit && name === "id") record.id = edit.text || (undefined as never);
    else if (edit) input[name] = inputFor(property, edit, snapshot.values.get(name));
  }
  const { errors } = await bind(record, input, { only: Object.keys(input) as never[] });
  if (errors.length === 0) return void (await record.save());
  // Fields without a control are left to the save, in which a hook may supply them.
  const failed = new Set(errors.map(fieldOf));
  const open = model.properties.filter(({ name, hidden, noBinding }) => !hidden && !noBinding && !failed.has(name));
  const others = (await record.validate()).filter((issue) => open.some(({ name }) => name === fieldOf(issue)));
  throw new ValidationError(model.name, [...errors, ...others]);
}

/** What to tell the user about a write that was refused. Any other error is thrown again. */
export function issuesOf(model: ModelFactory, error: unknown): ValidationIssue[] {
  if (!(error instanceof ValidationError || error instanceof ConstraintError)) throw error;
  const own = error.model === model.name;
  if (own && error instanceof ValidationError) return error.errors;
  return [{ key: own ? (error.field ?? "") : "", rule: "constraint", message: error.message }];
}
