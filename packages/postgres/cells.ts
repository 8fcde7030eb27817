/** Moves values between PostgreSQL's text forms and cells. `pg`'s own parsers are global, so none is used for a cell. */
import { dateToCell, pair } from "../model/date-cells.js";
import { DatabaseError } from "../model/errors.js";
import type { StorageType } from "../query/shape.js";
import { textLiteral } from "../sql/ddl.js";
import type { Cell, RawValue } from "../sql/store.js";

export type Parser = (text: string) => unknown;
export type Parameter = string | Buffer | null;

/**
 * Follows a date's placeholder, and makes the driver send the date with its zone. No cast could do that for both
 * `timestamptz` and `timestamp` columns without consulting the session's time zone.
 */
export const UTC_MARK = " /* UTC */";

/** The indexes of the parameters that hold dates. */
export function dateParameters(sql: string): number[] {
  return [...sql.matchAll(/\$(\d+) \/\* UTC \*\//g)].map((match) => Number(match[1]) - 1);
}

/** A string constant that reads the same under either `standard_conforming_strings`. */
export function literal(text: string): string {
  return text.includes("\\") ? `E${textLiteral(text.replaceAll("\\", "\\\\"))}` : textLiteral(text);
}

export function parameterOf(value: RawValue): Parameter {
  if (typeof value === "string" || value === null) return value;
  if (typeof value !== "object") return String(value);
  return value instanceof Date ? value.toISOString() : Buffer.from(value.buffer, value.byteOffset, value.byteLength);
}

export function arrayText(cells: readonly Cell[], type: StorageType): string {
  const element = (cell: Cell): string => {
    if (typeof cell === "number") return String(cell);
    if (typeof cell !== "string") return `"\\\\x${Buffer.from(cell!).toString("hex")}"`;
    return type === "date" ? `"${cell}+00"` : `"${cell.replace(/["\\]/g, "\\$&")}"`;
  };
  return `{${cells.map(element).join()}}`;
}

const TIMESTAMP =
  /^(\d+)-(\d\d)-(\d\d) (\d\d):(\d\d):(\d\d)(?:\.(\d{1,3})\d*)?(?:([+-]\d\d)(?::(\d\d))?(?::(\d\d))?)?( BC)?$/;

/** A timestamp without a zone is in UTC. Old dates have zones with seconds, and year 1 may be 1 BC in the session's. */
function dateOf(text: string): Date {
  const match = TIMESTAMP.exec(text);
  if (!match) throw new DatabaseError("A stored time is infinite, which no Date can hold. Store null or a real time.");
  const [, year, month, day, hour, minute, second, fraction = "", zone = "0", zoneMinute = 0, zoneSecond = 0, bc] =
    match;
  const offset = (Math.abs(+zone) * 3600 + +zoneMinute * 60 + +zoneSecond) * (zone.startsWith("-") ? -1 : 1);
  const date = new Date(0);
  date.setUTCFullYear(bc ? 1 - +year : +year, +month - 1, +day);
  date.setUTCHours(+hour, +minute, +second - offset, +fraction.padEnd(3, "0"));
  return date;
}

const MINUTES_A_DAY = 1440;
const CLOCK = Array.from(
  { length: MINUTES_A_DAY },
  (_, minute) => ` ${two(Math.floor(minute / 60))}:${two(minute % 60)}`,
);

function two(value: number): string {
  return value < 10 ? `0${value}` : String(value);
}

/** Shifts the usual time to UTC as text, since a `Date` for each cell would double the cost of a load. */
function timestampCell(text: string): string {
  const end = text.length - (text.charCodeAt(text.length - 3) === 58 ? 6 : 3);
  const sign = text[end] === "+" ? 1 : text[end] === "-" ? -1 : 0;
  if (sign === 0 || text[4] !== "-") return dateToCell(dateOf(text));
  const offset = sign * (pair(text, end + 1) * 60 + (text.length - end > 3 ? pair(text, end + 4) : 0));
  const padding = end < 23 ? ".000".slice(end - 19) : "";
  if (offset === 0) return text.slice(0, Math.min(end, 23)) + padding;
  const minute = pair(text, 11) * 60 + pair(text, 14) - offset;
  const days = Math.floor(minute / MINUTES_A_DAY);
  const day = pair(text, 8) + days;
  if (days !== 0 && (day < 1 || day > 28)) return dateToCell(dateOf(text));
  const date = days === 0 ? text.slice(0, 10) : text.slice(0, 8) + two(day);
  return date + CLOCK[minute - days * MINUTES_A_DAY] + text.slice(16, Math.min(end, 23)) + padding;
}

function safeInteger(text: string): number {
  const value = Number(text);
  if (Number.isSafeInteger(value)) return value;
  throw new DatabaseError("A stored integer is too large for a number. Declare its field as bigint.");
}

/** The escaped form comes where the session's setting was lost, as after RESET ALL or behind a pooler. */
function bytesOf(text: string): Buffer {
  if (text.startsWith("\\x")) return Buffer.from(text.slice(2), "hex");
  const unescaped = text.replace(/\\(\\|[0-7]{3})/g, (_, code: string) =>
    code === "\\" ? code : String.fromCharCode(parseInt(code, 8)),
  );
  return Buffer.from(unescaped, "latin1");
}

const [BOOL, BYTEA, INT8, INT2, INT4, FLOAT4, FLOAT8, DATE, TIMESTAMP_PLAIN, TIMESTAMP_ZONED, NUMERIC] = [
  16, 17, 20, 21, 23, 700, 701, 1082, 1114, 1184, 1700,
];

/**
 * A prepared statement keeps the types of its parameters when their columns change. One of these would then go on
 * dropping the zone or rounding, for a column that was widened to `timestamptz` or `double precision`.
 */
export function isLossy(typeId: number): boolean {
  return typeId === TIMESTAMP_PLAIN || typeId === FLOAT4;
}

/** By type id. The text of every other type is its cell; `bigint` and `Decimal` fields are selected as text. */
export const CELL_PARSERS: Record<number, Parser | undefined> = {
  [BOOL]: (text) => (text === "t" ? 1 : 0),
  [BYTEA]: bytesOf,
  [INT2]: Number,
  [INT4]: Number,
  [INT8]: safeInteger,
  [FLOAT4]: Number,
  [FLOAT8]: Number,
  [NUMERIC]: Number,
  [TIMESTAMP_PLAIN]: (text) => timestampCell(`${text}+00`),
  [TIMESTAMP_ZONED]: timestampCell,
};

/** Where the user's own SQL departs from `pg`: integers are as on SQLite, and no time depends on this process's zone. */
export const RAW_PARSERS: Record<number, Parser | undefined> = {
  [INT8]: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
  [DATE]: String,
  [TIMESTAMP_PLAIN]: dateOf,
  [TIMESTAMP_ZONED]: dateOf,
};
