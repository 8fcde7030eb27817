/** Moves each type's cells into the text of a file, and back. Neither direction sees null. */
import type { StorageType } from "../query/shape.js";
import type { Cell } from "../sql/store.js";
import type { Column } from "../sql/table.js";
import { readDate, readDateOnly } from "./dates.js";
import { readDecimal, readNumber, readWhole, roundedBySpreadsheet, type MarkRule } from "./numbers.js";
import type { CsvOptions } from "./options.js";
import { Unreadable } from "./problems.js";
import { guard, unguard } from "./text-guard.js";

/** What settles the spellings that a cell alone leaves open. */
export interface Conventions {
  readonly dateOrder: CsvOptions["dateOrder"];
  readonly isDecimal: MarkRule;
}

/** The conventions of what the store itself writes. */
export const OWN: Conventions = { dateOrder: undefined, isDecimal: (mark) => mark === "." };

/** Excel saves a longer number rounded, unless it is text. */
const SAFE_DIGITS = 11;
const OWN_DATE = /^.{10} .{8}\.\d{3}$/;
const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const TRUTHS = new Map([
  ..."true t yes y 1 wahr vrai verdadero vero waar verdadeiro".split(" ").map((word) => [word, 1] as const),
  ..."false f no n 0 falsch faux falso onwaar".split(" ").map((word) => [word, 0] as const),
]);

function bare(text: string): string {
  return text.trim().replace(/^'/, "").replace(/^−/, "-");
}

function readText(text: string): string {
  if (/^\d[.,]\d+E\+\d\d$/.test(text)) throw roundedBySpreadsheet();
  return unguard(text);
}

function readBoolean(text: string): number {
  const truth = TRUTHS.get(bare(text).toLowerCase());
  if (truth === undefined) throw new Unreadable("is neither true nor false. Write one of the two.");
  return truth;
}

function readBytes(text: string): Uint8Array {
  const digits = bare(text).replace(/\s/g, "");
  if (!BASE64.test(digits) || digits.length % 4 !== 0) throw new Unreadable("is not base64. Restore it.");
  return Buffer.from(digits, "base64");
}

function readJson(text: string): string {
  const json = bare(text).replace(/^(?:TRUE|FALSE)$/, (word) => word.toLowerCase());
  try {
    JSON.parse(json);
  } catch {
    throw new Unreadable('is not JSON. Write a list as ["a", "b"], and an object as {"a": 1}.');
  }
  return json;
}

const isInt = (digits: string): boolean => Number.isSafeInteger(Number(digits));
const isBigint = (digits: string): boolean => BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);

const READERS: Record<StorageType, (text: string, conventions: Conventions) => Cell> = {
  string: readText,
  number: (text, { isDecimal }) => readNumber(bare(text), isDecimal),
  int: (text, { isDecimal }) => Number(/^\d{1,15}$/.test(text) ? text : readWhole(bare(text), isDecimal, isInt)),
  bigint: (text, { isDecimal }) => readWhole(bare(text), isDecimal, isBigint),
  decimal: (text, { isDecimal }) => readDecimal(bare(text), isDecimal),
  boolean: readBoolean,
  date: (text, { dateOrder }) => readDate(bare(text), dateOrder),
  dateOnly: (text, { dateOrder }) => readDateOnly(bare(text), dateOrder),
  bytes: readBytes,
  json: readJson,
};

/** Throws `Unreadable` for text that does not fit the column. */
export function readCell({ type, choices }: Column, text: string, conventions: Conventions): Cell {
  const cell = READERS[type](text, conventions);
  if (!choices || type === "json" || choices.includes(cell as string)) return cell;
  const alike = choices.filter((choice) => String(choice).toLowerCase() === String(cell).trim().toLowerCase());
  if (alike.length === 1) return alike[0] as string;
  throw new Unreadable(`is none of ${choices.map((choice) => JSON.stringify(choice)).join(", ")}. Write one of them.`);
}

export function printCell({ type }: Column, cell: NonNullable<Cell>): string {
  // libsql gives an ArrayBuffer where the other drivers give a view.
  if ((typeof cell === "object") !== (type === "bytes")) throw new Unreadable("has the wrong type.");
  if (typeof cell === "object") return guard(Buffer.from(cell).toString("base64"));
  const text = String(cell);
  if (type === "string" || type === "json") return guard(text);
  if (type === "boolean") return cell === 1 ? "true" : cell === 0 ? "false" : text;
  if (type === "date") return OWN_DATE.test(text) ? `${text.slice(0, 10)}T${text.slice(11)}Z` : text;
  if (type === "number" || text.length <= SAFE_DIGITS) return text;
  return text.replace(/[-.]/g, "").length > SAFE_DIGITS ? `'${text}` : text;
}

/** The cell of a field's literal initial value, or null where it has none. */
export function initialCell(column: Column): Cell {
  const { type, initial } = column;
  if (initial === undefined) return null;
  if (type === "json") return JSON.stringify(initial);
  return type === "string" ? String(initial) : readCell(column, String(initial), OWN);
}

export function isStorageType(type: string): boolean {
  return Object.hasOwn(READERS, type);
}
