/** A record as a form shows it, and the digests by which that form later tells what changed. */
import { createHash } from "node:crypto";
import { changesOf, type AnyModel, type ModelFactory, type ModelProperty } from "../../model/index.js";
import { Refusal } from "../http/refusal.js";
import { referenceOf, valueOf } from "../records.js";
import { ownProperties, type Id } from "../site.js";
import { normalText, textOf } from "./field-text.js";

export const SEEN_FIELD = "_seen";

/** For each field, a digest of its exact value and one of its control's text. `@Hidden` fields take no part. */
export type Digests = ReadonlyMap<string, readonly [value: string, text: string]>;

export interface Snapshot {
  /** Undefined for a new record. */
  readonly id: Id | undefined;
  /** Relations are ids. */
  readonly values: ReadonlyMap<string, unknown>;
  readonly digests: Digests;
}

function digest(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("base64url").slice(0, 16);
}

function valueDigest(value: unknown): string {
  if (value instanceof Uint8Array) return digest(value);
  return digest(typeof value === "bigint" ? String(value) : JSON.stringify(value ?? null));
}

export function textDigest(property: ModelProperty, text: string): string {
  return digest(normalText(property, text));
}

export async function snapshotOf(model: ModelFactory, record: AnyModel, saved = true): Promise<Snapshot> {
  const values = new Map<string, unknown>();
  const digests = new Map<string, [string, string]>();
  // What a @PostLoad hook sets may differ each time, and is no change of the row.
  const unsaved = saved ? changesOf(record) : {};
  for (const property of ownProperties(model)) {
    const { name, type } = property;
    let value = type === "toOne" ? referenceOf(record, property) : valueOf(record, property);
    if (type === "toMany") value = saved ? (await model.relatedIds(name, [record.id])).get(record.id) : [];
    const text = type === "toMany" || type === "bytes" ? "" : textOf(property, value);
    const stored = type !== "toMany" && Object.hasOwn(unsaved, name) ? unsaved[name].from : value;
    values.set(name, value);
    digests.set(name, [valueDigest(stored), textDigest(property, text)]);
  }
  return { id: saved ? record.id : undefined, values, digests };
}

export function seenText({ digests }: Snapshot): string {
  return [...digests].map(([name, pair]) => [encodeURIComponent(name), ...pair].join(":")).join(",");
}

/** The digests that a posted form was made with. */
export function seenIn(form: FormData): Digests {
  const sent = form.get(SEEN_FIELD);
  const entries = typeof sent === "string" ? sent.split(",").map((entry) => entry.split(":")) : [[]];
  try {
    if (entries.every((entry) => entry.length === 3))
      return new Map(entries.map(([name, value, text]) => [decodeURIComponent(name), [value, text]]));
  } catch {
    // A name that does not decode is damage like any other.
  }
  throw new Refusal(400, "badForm");
}

/** The fields whose stored value is no longer the one that the form showed. */
export function changedSince(seen: Digests, { digests }: Snapshot): string[] {
  return [...digests].filter(([name, [value]]) => seen.get(name)?.[0] !== value).map(([name]) => name);
}
