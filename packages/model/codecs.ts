import { isPlainObject } from "../query/object-form.js";
import { storageOf, type Choice, type FieldType, type StorageType } from "../query/shape.js";
import type { Cell } from "../sql/store.js";
import { cellToDate, cellToTime, dateToCell, isDateOnly, isStorableDate } from "./date-cells.js";
import { normalDecimal } from "./decimals.js";

/** Moves one type's values into cells and back. None of these functions sees null. */
export interface Codec {
  /** Finishes the sentence "… must be". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  readonly encode: (value: never) => Cell;
  /** The result shares nothing mutable with the cell, which stays behind as the snapshot. */
  readonly decode: (cell: never) => unknown;
  /** Whether an accepted value is what the cell holds, however the cell spells it. */
  readonly same: (value: never, cell: never) => boolean;
}

const MAX_JSON_DEPTH = 200;

/** NUL and half a surrogate pair do not survive every database. */
function isText(value: unknown): value is string {
  return typeof value === "string" && value.isWellFormed() && !value.includes("\0");
}

function isJson(value: unknown, depth = 0): boolean {
  if (value === null || typeof value === "boolean" || Number.isFinite(value) || isText(value)) return true;
  if (depth > MAX_JSON_DEPTH) return false;
  if (Array.isArray(value)) return !value.includes(undefined) && value.every((item) => isJson(item, depth + 1));
  if (!isPlainObject(value)) return false;
  return Object.entries(value).every(([key, item]) => isText(key) && (item === undefined || isJson(item, depth + 1)));
}

function codec(expected: string, accepts: Codec["accepts"], parts: Partial<Codec> = {}): Codec {
  const { encode = (value: Cell) => value, decode = (cell: Cell) => cell } = parts;
  return { expected, accepts, encode, decode, same: parts.same ?? ((value, cell) => encode(value) === cell) };
}

const CODECS: Record<StorageType, Codec> = {
  string: codec("text, without NUL characters or lone surrogates", isText),
  number: codec("a finite number", Number.isFinite),
  int: codec("a whole number", Number.isSafeInteger),
  boolean: codec("true or false", (value) => typeof value === "boolean", {
    encode: (value: boolean) => (value ? 1 : 0),
    decode: (cell: number) => cell !== 0,
    same: (value: boolean, cell: number) => value === (cell !== 0),
  }),
  bigint: codec("a bigint of 64 bits", (value) => typeof value === "bigint" && BigInt.asIntN(64, value) === value, {
    encode: String,
    decode: BigInt,
  }),
  date: codec("a valid Date in the years 1 to 9999", isStorableDate, {
    encode: dateToCell,
    decode: cellToDate,
    same: (value: Date, cell: string) => value.getTime() === cellToTime(cell),
  }),
  dateOnly: codec("a day written YYYY-MM-DD", isDateOnly),
  decimal: codec(
    'a decimal in a string, such as "12.50"',
    (value) => typeof value === "string" && !!normalDecimal(value),
    {
      encode: (value: string) => normalDecimal(value)!,
    },
  ),
  bytes: codec("a Uint8Array", (value) => value instanceof Uint8Array, {
    encode: (value: Uint8Array) => Buffer.from(value),
    decode: (cell: Uint8Array) => new Uint8Array(cell),
    same: (value: Uint8Array, cell: Uint8Array) => Buffer.compare(value, cell) === 0,
  }),
  json: codec("plain JSON data", (value) => isJson(value), {
    encode: (value: unknown) => JSON.stringify(value),
    decode: (cell: string) => JSON.parse(cell) as unknown,
    same(value: unknown, cell: string) {
      const text = JSON.stringify(value);
      return text === cell || text === JSON.stringify(JSON.parse(cell));
    },
  }),
};

export interface Typed {
  readonly type: FieldType;
  readonly choices?: readonly Choice[] | undefined;
  readonly list?: boolean | undefined;
  /** JSON of an object type, which no text or number fits. */
  readonly object?: boolean | undefined;
  /** The type of an array's elements, where they have one simple type. `choices` then applies to them. */
  readonly items?: FieldType | undefined;
}

export function codecOf({ type, choices, list, object, items }: Typed): Codec {
  const base = CODECS[storageOf(type, choices)];
  if (type === "enum") {
    const expected = `one of ${choices!.map((choice) => JSON.stringify(choice)).join(", ")}`;
    return { ...base, expected, accepts: (value) => choices!.includes(value as Choice) };
  }
  if (object)
    return { ...base, expected: "a JSON object", accepts: (value) => typeof value === "object" && isJson(value) };
  if (!list) return base;
  const item = codecOf({ type: items ?? "json", choices });
  const accepts = (value: unknown): boolean => Array.isArray(value) && isJson(value) && value.every(item.accepts);
  return { ...base, expected: `an array whose elements are ${item.expected}`, accepts };
}

/** Names a value's kind for a message, which never shows the value: it may be masked. */
export function kindOf(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return String(value);
  if (Array.isArray(value)) return "an array";
  if (typeof value !== "object") return `a ${typeof value}`;
  if (value instanceof Promise) return "a promise";
  if (Symbol.asyncIterator in value && "fetch" in value) return "a query";
  return isPlainObject(value) ? "a plain object" : `an instance of ${value.constructor?.name}`;
}
