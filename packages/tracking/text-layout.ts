import type { Descriptor } from "../model/descriptor.js";
import { maskedCopy, textOf } from "../model/masking.js";
import type { Instance } from "../model/state.js";
import { isPlainObject } from "../query/object-form.js";
import type { Entry } from "./entry.js";

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** Keeps text on one line, so that it cannot pass for the start of an entry. */
function oneLine(text: string): string {
  return text.replace(
    /[\\\p{Cc}\u2028\u2029]/gu,
    (sign) => ESCAPES[sign] ?? `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

function flattened<T>(value: T): T {
  if (typeof value === "string") return oneLine(value) as T;
  if (Array.isArray(value)) return value.map(flattened) as T;
  if (!isPlainObject(value)) return value;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [oneLine(key), flattened(item)])) as T;
}

export function defaultLayout(model: Descriptor, entry: Entry): string {
  const lines = [model.key, ...model.fields].map(({ name, type }) => {
    const value = entry.values[name];
    const suffix = type === "toOne" ? "_id" : type === "toMany" ? "_ids" : "";
    const text = type === "toMany" && Array.isArray(value) ? value.join(" ") : value === null ? "null" : textOf(value);
    return oneLine(`@${name}${suffix}:${text}`);
  });
  const head = [entry.event, entry.at.toISOString(), `User: ${oneLine(entry.actor)}`, "", `<${oneLine(entry.model)}>`];
  return ["-----[BEGIN]-----", ...head, ...lines, "-----[ END ]-----"].join("\n");
}

/** The model's own `formatRecordTracking`, if it has one. Both its entry and its `this` are masked, with text on one line. */
export function ownLayout(record: Instance, entry: Entry): string | undefined {
  const format = record.formatRecordTracking;
  if (typeof format !== "function") return undefined;
  const text: unknown = format.call(maskedCopy(record, flattened), flattened(entry));
  if (typeof text === "string") return text;
  if (text instanceof Promise) text.catch(() => {});
  throw new TypeError(`${entry.model}.formatRecordTracking must return a string, and cannot be async.`);
}
