/** A value as the text of its control, and back. Browsers respell what they send, so texts are compared in one spelling. */
import type { ModelProperty } from "../../model/index.js";

export function isCheckbox({ type, nullable }: ModelProperty): boolean {
  return type === "boolean" && !nullable;
}

/** The empty choice, and `"1"` beside `1`, are quoted to tell them apart. */
export function choiceText({ choices = [] }: ModelProperty, choice: unknown): string {
  const clashes = choice === "" || choices.some((other) => other !== choice && String(other) === choice);
  return clashes ? JSON.stringify(choice) : String(choice);
}

/** The shortest form, in UTC, as a `datetime-local` input has it. */
function dateText(date: Date): string {
  return ((date.toJSON() as string | null) ?? "").replace(/(?:(?::00)?\.000)?Z$/, "");
}

/** `value` is an id for a to-one. */
export function textOf(property: ModelProperty, value: unknown): string {
  if (value === undefined && property.multiple && !property.nullable) return "[]";
  if (value === null || value === undefined) return "";
  if (property.type === "enum") return choiceText(property, value);
  if (property.type === "json") return JSON.stringify(value, undefined, 2);
  return value instanceof Date ? dateText(value) : String(value);
}

/** The spelling that a text has in common with what a browser sends for it. */
export function normalText({ type }: ModelProperty, text: string): string {
  if (type === "boolean") return /^(?:on|yes|1)$/i.test(text) ? "true" : text;
  if (type === "date" && /^\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d+)?)?$/.test(text))
    return text
      .replace(/(\.\d*?)0+$/, "$1")
      .replace(/\.$/, "")
      .replace(/(T\d\d:\d\d):00$/, "$1");
  if (type === "number" || type === "int")
    return /^-?[\d.]+(?:e[+-]?\d+)?$/i.test(text) && Number.isFinite(Number(text)) ? String(Number(text)) : text;
  return text.replace(/\r\n?/g, "\n").replaceAll("\0", "\uFFFD").toWellFormed();
}

/** What `bind` gets for an edited text, as a member of parsed JSON. `stored` is the value that it replaces. */
export function inputOf(property: ModelProperty, text: string, stored: unknown): unknown {
  const { type, nullable, choices } = property;
  if (type === "string") {
    const lineEnd = typeof stored === "string" && stored.includes("\r\n") ? "\r\n" : "\n";
    return text === "" && nullable ? null : text.replace(/\r\n?|\n/g, lineEnd);
  }
  if (type === "toOne" ? text === "" : text.trim() === "") return null;
  if (type === "enum") {
    const sent = normalText(property, text);
    return choices!.find((choice) => normalText(property, choiceText(property, choice)) === sent) ?? text;
  }
  if (type !== "json") return text;
  try {
    return JSON.parse(text);
  } catch {
    // No JSON holds this, so `bind` refuses it in its own words.
    return NaN;
  }
}
