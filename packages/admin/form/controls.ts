import type { ModelFactory, ModelProperty } from "../../model/index.js";
import type { Html } from "../html.js";

/** One field of a form, as a control or a wrapper sees it. */
export interface FormField {
  /** The model's name. */
  readonly model: string;
  readonly property: ModelProperty;
  /** The `id` that the label points to. */
  readonly id: string;
  readonly label: string;
  /** The stored value as text, or what the user typed. The field is written only if other text comes back. */
  readonly value: string;
  readonly required: boolean;
  readonly readOnly: boolean;
  readonly errors: readonly string[];
  /** `id`, `name`, `required` and the ARIA attributes, for the element that carries the value. */
  readonly attributes: Html;
  /** The hint and the errors, which `attributes` refers to. */
  readonly notes: Html;
}

/** Gives markup for a field. `standard` is the built-in control; for a wrapper, it is the control to wrap. */
export type Control = (field: FormField, standard: Html) => Html;

/** A style of forms. */
export interface Controls {
  readonly types?: { readonly [Type in ModelProperty["type"]]?: Control } | undefined;
  /** By `"Model.field"`. These go before `types`. */
  readonly fields?: Readonly<Record<string, Control>> | undefined;
  /** Puts the label and the notes around each control. */
  readonly wrapper?: Control | undefined;
  /** Added to the pages' style sheet. The content security policy allows no other. */
  readonly css?: string | undefined;
}

const PARTS = ["types", "fields", "wrapper", "css"];
const TYPES = "string number int boolean bigint date dateOnly decimal bytes json enum toOne toMany".split(" ");

function refuseUnknown(what: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new TypeError(`controls: there is no ${what} "${unknown}". Use one of ${known.join(", ")}.`);
}

/**
 * Joins styles into one. Where two have a control for the same thing, the later one wins.
 *
 * @example const wide = controls(house, { fields: { "Post.summary": (field) => html`<textarea ${field.attributes}>${field.value}</textarea>` } });
 */
export function controls(...styles: readonly Controls[]): Controls {
  for (const style of styles) {
    refuseUnknown("part", style, PARTS);
    refuseUnknown("type", style.types ?? {}, TYPES);
  }
  return {
    types: Object.assign({}, ...styles.map(({ types }) => types)) as Controls["types"],
    fields: Object.assign({}, ...styles.map(({ fields }) => fields)) as Controls["fields"],
    wrapper: styles.findLast(({ wrapper }) => wrapper)?.wrapper,
    css: styles.map(({ css }) => css ?? "").join("\n"),
  };
}

/** A style may serve several sites, so fields of other models pass. */
export function checkControls({ fields = {} }: Controls, models: readonly ModelFactory[]): void {
  for (const [key, control] of Object.entries(fields)) {
    if (!key.includes(".")) throw new TypeError(`controls: write the field "${key}" as "Model.${key}".`);
    const model = models.find(({ name }) => key.startsWith(`${name}.`));
    if (model)
      refuseUnknown(
        "field",
        { [key]: control },
        model.properties.map(({ name }) => `${model.name}.${name}`),
      );
  }
}
