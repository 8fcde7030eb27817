import { codecOf, type Typed } from "../model/codecs.js";
import type { Field } from "../model/field.js";
import { isTarget } from "../model/relations.js";
import { isPlainObject } from "../query/object-form.js";
import { bytesFromBase64, fromText, itemType } from "./from-text.js";
import { inputType, isUpload, readUpload, UNTOUCHED, type Source } from "./source.js";

/** A number with more digits than this may not be the one that its sender wrote. */
const EXACT_DIGITS = 15;

/** `String` writes 0.0000001 with an exponent, which a decimal may not have. */
function digitsOf(value: number): string {
  const text = String(value);
  return text.includes("e")
    ? value.toLocaleString("en-US", { useGrouping: false, maximumSignificantDigits: EXACT_DIGITS })
    : text;
}

/** Text is read as in a form, since JSON has no dates, decimals or bytes. Any other value must have the type already. */
function convert(typed: Typed, value: unknown): unknown {
  const { type } = typed;
  if (typed.list) {
    if (!Array.isArray(value)) return undefined;
    const items = Array.from(value, (item) => convert(itemType(typed), item));
    return items.includes(undefined) ? undefined : items;
  }
  if (typeof value === "string" && type !== "json")
    return type === "bytes" ? bytesFromBase64(value) : fromText(typed, value);
  if (typeof value === "number" && (type === "bigint" || type === "decimal")) {
    const exact = Number.isSafeInteger(value) || Number(value.toPrecision(EXACT_DIGITS)) === value;
    return exact ? fromText(typed, digitsOf(value)) : undefined;
  }
  if (!codecOf(typed).accepts(value)) return undefined;
  return type === "json" || type === "date" ? structuredClone(value) : value;
}

/** A related record comes as its id, or as `toJSON()` gave it. Nothing else of such an object is read. */
function idOf(field: Field, value: unknown): unknown {
  return isPlainObject(value) || isTarget(field, value) ? value.id : value;
}

function valueOf(field: Field, value: unknown): unknown {
  if (value === undefined) return UNTOUCHED;
  if (value === null) return field.type === "toMany" ? [] : null;
  if (field.type === "bytes" && isUpload(value)) return readUpload(value);
  const typed = inputType(field);
  if (field.relation && value === "" && !typed.list) return null;
  if (field.relation) value = Array.isArray(value) ? value.map((item) => idOf(field, item)) : idOf(field, value);
  const converted = convert(typed, value);
  // Form libraries keep an empty input as "".
  return converted === undefined && value === "" && !typed.list ? null : converted;
}

function own(object: unknown, key: string): unknown {
  return isPlainObject(object) && Object.hasOwn(object, key) ? object[key] : undefined;
}

/** `prefix` is empty or ends in a dot. Undefined if there is something other than an object to read from. */
export function jsonSource(input: unknown, prefix: string): Source | undefined {
  const nested = (prefix.match(/[^.[\]]+/g) ?? []).reduce(
    (outer: unknown, key) =>
      Array.isArray(outer) && /^\d+$/.test(key) ? (outer[Number(key)] as unknown) : own(outer, key),
    input,
  );
  if (!isPlainObject(input) || (nested !== undefined && !isPlainObject(nested))) return undefined;
  return (field) => valueOf(field, nested ? own(nested, field.name) : own(input, prefix + field.name));
}
