/** Puts one field of a form together: its control, built in or replaced, in its wrapper. */
import type { ModelFactory, ModelProperty, ValidationIssue } from "../../model/index.js";
import { displayer, MASKED } from "../display.js";
import { attributes, html, type Html } from "../html.js";
import { listPath, targetOf, type Id, type Site } from "../site.js";
import { fieldLabel, relabelled, text } from "../texts.js";
import { isRequired } from "./constraints.js";
import type { Control, FormField } from "./controls.js";
import { isEditable, type Draft } from "./draft.js";
import { isCheckbox, textOf } from "./field-text.js";
import { standardInput } from "./inputs.js";
import { toManyPicker, toOnePicker } from "./pickers.js";
import { fieldOf } from "./saving.js";
import type { Snapshot } from "./snapshot.js";
import { downloadLink, keepsUploads, uploadControl } from "./upload.js";

const MOST_RELATED = 10;

export interface FormState {
  readonly site: Site;
  readonly model: ModelFactory;
  readonly snapshot: Snapshot;
  readonly draft: Draft;
  readonly issues: readonly ValidationIssue[];
  /** The fields that someone else changed while the form was open. Undefined unless the form was stale. */
  readonly changed?: readonly string[] | undefined;
}

export function controlId(name: string): string {
  return `field-${name.replace(/\s/g, "_")}`;
}

/** The stored value, to read. */
export async function storedValue(
  { site, model, snapshot }: Pick<FormState, "site" | "model" | "snapshot">,
  property: ModelProperty,
): Promise<Html> {
  const { name, inverse } = property;
  const id = snapshot.id!;
  const value = inverse === undefined ? snapshot.values.get(name) : (await model.relatedIds(name, [id])).get(id)!;
  const show = await displayer(site, model, property, [value], { most: MOST_RELATED });
  const listed = inverse !== undefined && (value as Id[]).length > 1 && site.models.has(targetOf(property));
  const all =
    listed && html` · <a href="${listPath(site, targetOf(property), { by: inverse, id })}">${text("clear")}</a>`;
  return downloadLink(site, model, snapshot, name) ?? html`${show(value)}${all}`;
}

function hintOf({ name, type }: ModelProperty): string | undefined {
  if (name === "id") return text("newKey");
  return type === "date" ? text("utc") : type === "json" ? text("json") : undefined;
}

async function notesOf(state: FormState, property: ModelProperty, errors: readonly string[]): Promise<Html> {
  const { name, masked, generated } = property;
  const hint = isEditable(property, state.snapshot) && hintOf(property);
  const stored = state.changed?.includes(name) && !generated && (masked ? MASKED : await storedValue(state, property));
  return html`<div id="${controlId(name)}-notes">
    ${hint && html`<p class="hint">${hint}</p>`} ${errors.map((error) => html`<p class="error">${error}</p>`)}
    ${stored && html`<p class="moved">${text("staleField")} ${stored}</p>`}
  </div>`;
}

async function formField(state: FormState, property: ModelProperty): Promise<FormField> {
  const { site, model, snapshot, draft, issues } = state;
  const { name, type } = property;
  const [id, stored, edit] = [controlId(name), snapshot.values.get(name), draft.edits.get(name)];
  const readOnly = !isEditable(property, snapshot);
  const required = !readOnly && isRequired(property);
  const errors = issues
    .filter((issue) => fieldOf(issue) === name)
    .map(({ message }) => relabelled(model.name, name, message));
  const hasFile = type === "bytes" && (stored instanceof Uint8Array || (edit?.upload && keepsUploads(site, draft)));
  const aria = { "aria-invalid": errors.length > 0 && "true", "aria-describedby": `${id}-notes` };
  return {
    model: model.name,
    property,
    id,
    label: fieldLabel(model.name, name),
    value: edit?.text ?? (type === "toMany" || type === "bytes" ? "" : textOf(property, stored)),
    required,
    readOnly,
    errors,
    attributes: attributes({ id, name, required: required && !hasFile, ...aria }),
    notes: await notesOf(state, property, errors),
  };
}

async function standardControl({ site, model, snapshot, draft }: FormState, field: FormField): Promise<Html> {
  const { name, type } = field.property;
  if (type === "toOne") return toOnePicker(site, field, draft);
  if (type === "toMany") return toManyPicker(field, snapshot.values.get(name) as Id[], draft);
  return type === "bytes" ? uploadControl(site, model, field, snapshot, draft) : standardInput(field);
}

async function controlOf(state: FormState, field: FormField): Promise<Html> {
  const { model, property, value, id } = field;
  if (field.readOnly) return html`<output id="${id}">${await storedValue(state, property)}</output>`;
  const standard = await standardControl(state, field);
  const { fields, types } = state.site.controls;
  const replaced = (fields?.[`${model}.${property.name}`] ?? types?.[property.type])?.(field, standard) ?? standard;
  if (property.type !== "string" || replaced === standard || !/[\r\n]/.test(value)) return replaced;
  // An input drops every line end, and a textarea the one that opens it. Saving would then rewrite the text.
  const keeps =
    String(replaced).includes(String(standard)) || (!/^[\r\n]/.test(value) && /<textarea/i.test(String(replaced)));
  return keeps ? replaced : standard;
}

const standardWrapper: Control = ({ id, label, required, readOnly, property, notes }, control) =>
  html`<div class="field ${!readOnly && isCheckbox(property) && "check"}">
    <div class="label">
      <label for="${id}">${label}</label> ${required && html`<span class="muted">${text("required")}</span>`}
    </div>
    <div class="control">${control}${notes}</div>
  </div>`;

export async function renderField(state: FormState, property: ModelProperty): Promise<Html> {
  const field = await formField(state, property);
  return (state.site.controls.wrapper ?? standardWrapper)(field, await controlOf(state, field));
}
