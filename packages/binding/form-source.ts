import type { Typed } from "../model/codecs.js";
import type { Field } from "../model/field.js";
import { fromText, itemType } from "./from-text.js";
import { inputType, isUpload, readUpload, UNTOUCHED, type Source } from "./source.js";

/** `FormData` or `URLSearchParams`. */
export type Form = Iterable<[string, unknown]>;

export function isForm(input: unknown): input is Form {
  return typeof (input as { getAll?: unknown } | null | undefined)?.getAll === "function";
}

/** `user[tags][0]` and `user.tags.0` are one key. */
function dotted(key: string): string {
  return key.replace(/\[([^[\]]*)\]/g, ".$1");
}

/** What may follow a field's own key: a position in a list, and for a relation `id`. */
const SUFFIX = /^(?:\.(\d*))?(\.id)?$/;

function isBlank(entry: unknown): boolean {
  return isUpload(entry) ? entry.size === 0 : String(entry).trim() === "";
}

function listFrom(typed: Typed, texts: string[]): unknown {
  const whole = texts.length === 1 ? fromText(typed, texts[0]) : undefined;
  if (whole !== undefined) return whole;
  const items = texts.map((text) => fromText(itemType(typed), text));
  return items.includes(undefined) ? undefined : items;
}

/** What blank entries alone mean. Where text may be stored, white space is text. */
function blankValue(field: Field, texts: string[]): unknown {
  const text = texts.find((other) => other !== "") ?? "";
  if (field.nullable && text === "") return null;
  if (field.type === "boolean" && !field.nullable) return false;
  return fromText(inputType(field), text) ?? null;
}

function valueOf(field: Field, entries: readonly unknown[]): unknown {
  const typed = inputType(field);
  const filled = entries.filter((entry) => !isBlank(entry));
  if (typed.type === "bytes") {
    if (filled.length === 0) return UNTOUCHED;
    return filled.length === 1 && isUpload(filled[0]) ? readUpload(filled[0]) : undefined;
  }
  if (filled.some(isUpload)) return undefined;
  const texts = entries.filter((entry) => !isUpload(entry)).map(String);
  if (texts.length === 0) return typed.type === "boolean" ? false : UNTOUCHED;
  if (filled.length === 0) return typed.list && (field.relation || !field.nullable) ? [] : blankValue(field, texts);
  if (typed.list) return listFrom(typed, filled.map(String));
  const values = [...new Set(filled.map(String))].map((text) => fromText(typed, text));
  // A checkbox often has a hidden twin that sends false, before or after it.
  if (typed.type === "boolean" && !values.includes(undefined)) return values.includes(true);
  return values.length === 1 ? values[0] : undefined;
}

/** `prefix` is empty or ends in a dot. */
export function formSource(form: Form, prefix: string): Source {
  const inputs = Array.from(form, ([written, entry]) => ({ key: dotted(written), entry }));
  return (field) => {
    const own = dotted(prefix + field.name);
    const found: { position: number; entry: unknown }[] = [];
    let nested = false;
    for (const { key, entry } of inputs) {
      if (!key.startsWith(own)) continue;
      const suffix = SUFFIX.exec(key.slice(own.length));
      if (suffix && (field.relation || !suffix[2]))
        found.push({ position: suffix[1] ? Number(suffix[1]) : found.length, entry });
      else nested ||= key[own.length] === "." && !isBlank(entry);
    }
    // An object is not built from keys such as `size.width`. Without an error, what the user typed would be lost.
    if (nested && field.type === "json") return undefined;
    const entries = found.toSorted((a, b) => a.position - b.position).map(({ entry }) => entry);
    return valueOf(field, entries);
  };
}
