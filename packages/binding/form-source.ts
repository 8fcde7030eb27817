import type { Typed } from "../model/codecs.js";
import type { Field } from "../model/field.js";
import { fromText, itemType } from "./from-text.js";
import { inputType, isUpload, readUpload, UNTOUCHED, type Source } from "./source.js";

/** `FormData` or `URLSearchParams`. */
export type Form = Iterable<[string, unknown]>;

export function isForm(input: unknown): input is Form {
  return typeof (input as { getAll?: unknown } | null | undefined)?.getAll === "function";
}

/** `user[tags][]`, `user.tags[0]` and `user.tags` are one key. */
function plainKey(key: string): string {
  return key.replace(/\[\d*\](?=(?:\.id|\[id\])?$)/, "").replace(/\[([^[\]]+)\]/g, ".$1");
}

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
  const groups = new Map<string, unknown[]>();
  for (const [written, entry] of form) {
    const key = plainKey(written);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(entry);
  }
  return (field) => {
    const key = plainKey(prefix + field.name);
    const keys = field.relation ? [key, `${key}.id`] : [key];
    return valueOf(
      field,
      keys.flatMap((name) => groups.get(name) ?? []),
    );
  };
}
