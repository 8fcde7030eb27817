import type { Typed } from "../model/codecs.js";
import type { Field } from "../model/field.js";
import type { Maybe } from "../sql/store.js";

/** The input says nothing of the field, which stays as it is. */
export const UNTOUCHED = Symbol();

/**
 * What an input says of one field: its value (ids for a relation), null to clear it, `UNTOUCHED`, or undefined where
 * it does not convert.
 */
export type Source = (field: Field) => Maybe<unknown>;

/** The type in which an input gives a field. */
export function inputType(field: Field): Typed {
  if (!field.relation) return field;
  const { type } = field.target!.key;
  return field.type === "toOne" ? { type } : { type: "json", list: true, items: type };
}

export interface Upload {
  readonly size: number;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/** By shape, since servers and polyfills bring classes of their own. */
export function isUpload(value: unknown): value is Upload {
  return typeof (value as Upload | null | undefined)?.arrayBuffer === "function";
}

/** A file input in which nothing was chosen sends an empty file. */
export function readUpload(upload: Upload): Maybe<Uint8Array | typeof UNTOUCHED> {
  return upload.size === 0 ? UNTOUCHED : Promise.resolve(upload.arrayBuffer()).then((bytes) => new Uint8Array(bytes));
}
