/** The built-in controls for values that have a text. */
import { attributes, html, textarea, type Attributes, type Html } from "../html.js";
import { choiceLabel, text } from "../texts.js";
import { dateConstraints, numberConstraints, ruleOf, textConstraints } from "./constraints.js";
import type { FormField } from "./controls.js";
import { choiceText, isCheckbox, normalText } from "./field-text.js";

/** A type does not say how long its text gets, so the name and the value have a say. */
const PROSE = /(?:^|[a-z])(?:body|content|description|descr|text|notes?|bio|summary|comments?|message)$/i;
const LONGEST_LINE = 120;
const LONGEST_SHORT_TEXT = 255;

function input({ attributes: own, value }: FormField, more: Attributes): Html {
  return html`<input ${attributes(more)} ${own} value="${value}" />`;
}

function area({ attributes: own, value }: FormField, more: Attributes): Html {
  const lines = value.split("\n").reduce((sum, line) => sum + 1 + Math.floor(line.length / 80), 0);
  return textarea(html`${own} ${attributes({ ...more, rows: Math.min(Math.max(lines + 1, 3), 20) })}`, value);
}

/** A value that no option has, such as a retired member of an enum, is added so that it can stay. */
export function select(field: FormField, options: readonly (readonly [value: string, label: string])[]): Html {
  const { property, required, value } = field;
  const isCurrent = (option: string): boolean => normalText(property, option) === normalText(property, value);
  const all = [...options];
  if (property.nullable || value === "") all.unshift(["", text(required ? "choose" : "none")]);
  if (!all.some(([option]) => isCurrent(option))) all.unshift([value, value]);
  const markup = all.map(
    ([option, label]) => html`<option ${attributes({ value: option, selected: isCurrent(option) })}>${label}</option>`,
  );
  return html`<select ${field.attributes}>
    ${markup}
  </select>`;
}

function textControl(field: FormField): Html {
  const { property, value } = field;
  const [format] = ["email", "url", "phone"].filter((rule) => ruleOf(property, rule));
  const limit = ruleOf(property, "maxSize")?.[0] as number | undefined;
  const long =
    value.length > LONGEST_LINE || (limit === undefined ? PROSE.test(property.name) : limit > LONGEST_SHORT_TEXT);
  if (/[\r\n]/.test(value) || (long && !format && !ruleOf(property, "match")))
    return area(field, textConstraints(property, true));
  const kind = format === "phone" ? "tel" : format;
  // Inputs for addresses trim their value, and respell or refuse letters beyond ASCII.
  const type = kind === "tel" || /^[!-~]*$/.test(value) ? kind : undefined;
  return input(field, {
    type: type ?? "text",
    inputmode: type ? undefined : kind,
    ...textConstraints(property, false),
  });
}

/** A typed input drops text that it cannot read, so such text gets a plain one. */
function typed(field: FormField, type: string, shape: RegExp, more: Attributes): Html {
  return input(field, field.value === "" || shape.test(field.value) ? { type, ...more } : { type: "text" });
}

export function standardInput(field: FormField): Html {
  const { model, property, value } = field;
  switch (property.type) {
    case "boolean":
      return isCheckbox(property)
        ? html`<input
            type="checkbox"
            ${field.attributes}
            value="true"
            ${normalText(property, value) === "true" && "checked"}
          />`
        : select(field, [
            ["true", text("yes")],
            ["false", text("no")],
          ]);
    case "enum":
      return select(
        field,
        property.choices!.map((choice) => [choiceText(property, choice), choiceLabel(model, property, choice)]),
      );
    case "int":
    case "number":
      return typed(field, "number", /^-?\d*\.?\d+(?:e[+-]?\d+)?$/i, numberConstraints(property));
    // A number input may round these to a double.
    case "bigint":
      return input(field, { type: "text", class: "digits", pattern: "\\s*[+\\-]?\\d+\\s*" });
    case "decimal":
      return input(field, { type: "text", class: "digits", pattern: "\\s*[+\\-]?(\\d+\\.?\\d*|\\.\\d+)\\s*" });
    case "date": {
      const more = { step: value.includes(".") ? 0.001 : 1, ...dateConstraints(property) };
      return typed(field, "datetime-local", /^\d{4}-\d\d-\d\dT[\d:.]+$/, more);
    }
    case "dateOnly":
      return typed(field, "date", /^\d{4}-\d\d-\d\d$/, dateConstraints(property));
    case "json":
      return area(field, { class: "json", spellcheck: "false" });
    default:
      return textControl(field);
  }
}
