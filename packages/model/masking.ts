import { RefHandle } from "./handles.js";
import { constructBare } from "./records.js";
import { stateOf, stateOfValue, type Instance } from "./state.js";

/** A value as people read it in logs and labels. */
export function textOf(value: unknown): string {
  if (value === null || value === undefined) return "";
  if (value instanceof RefHandle) return textOf(value.value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  if (value instanceof Uint8Array) return Buffer.from(value).toString("base64");
  if (typeof value !== "object" || stateOfValue(value)) return String(value);
  if (Array.isArray(value) && value.some(stateOfValue)) return value.join(", ");
  return JSON.stringify(value);
}

/** One `*` for each character. An empty field stays empty. */
export function mask(value: unknown): string | null | undefined {
  if (value === null || value === undefined) return value;
  return "*".repeat(value instanceof Uint8Array ? value.length : [...textOf(value)].length);
}

/**
 * A stand-in for the user's code that formats a record: its masked fields, and those of related records, hold stars.
 * Every other value goes through `clean`.
 */
export function maskedCopy(record: Instance, clean: (value: unknown) => unknown = (value) => value): Instance {
  const { model } = stateOf(record);
  const disguise = (value: unknown): unknown => {
    if (Array.isArray(value)) return value.map(disguise);
    if (value instanceof RefHandle) return { id: value.id };
    return stateOfValue(value) ? maskedCopy(value as Instance, clean) : clean(value);
  };
  const copy = constructBare(model);
  for (const name of Object.keys(record)) {
    const get = (): unknown => (model.field(name)?.masked ? mask(record[name]) : disguise(record[name]));
    Object.defineProperty(copy, name, { get, enumerable: true, configurable: true });
  }
  return copy;
}
