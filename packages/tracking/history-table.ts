/** The stored form of the audit trail, format 1. */
import { cellToDate, dateToCell } from "../model/date-cells.js";
import type { Descriptor } from "../model/descriptor.js";
import { SchemaError } from "../model/errors.js";
import type { Changes, Key } from "../model/field-types.js";
import type { Scope } from "../model/scope.js";
import type { Steps } from "../model/steps.js";
import type { StorageType } from "../query/shape.js";
import { quote } from "../sql/identifiers.js";
import type { Cell, Row } from "../sql/store.js";
import { indexOn, type Table } from "../sql/table.js";
import type { Entry } from "./entry.js";

const FORMAT = 1;
const NAME = "enhance_history";
const ROWS_PER_INSERT = 50;

/** `data` is text, not `json`, so that every store keeps the order of its fields. */
const COLUMNS: [string, StorageType][] = [
  ["id", "int"],
  ["format", "int"],
  ["model", "string"],
  ["record_id", "string"],
  ["event", "string"],
  ["at", "date"],
  ["actor", "string"],
  ["transaction_id", "string"],
  ["data", "string"],
];

export const HISTORY_TABLE: Table = {
  name: NAME,
  model: "tableLog()",
  columns: COLUMNS.map(([name, type]) => ({ name, field: name, type, nullable: false })),
  primaryKey: ["id"],
  generated: true,
  indexes: [indexOn(NAME, ["model", "record_id"], false)],
  search: [],
};

/** JSON has no dates, bigints or bytes, so each value that is no primitive or array is wrapped in its type's name. */
function tagged(value: unknown, secret: boolean): unknown {
  if (value === null) return null;
  if (secret) return { masked: (value as string).length };
  if (typeof value === "bigint") return { bigint: String(value) };
  if (typeof value !== "object" || Array.isArray(value)) return value;
  if (value instanceof Date) return { date: value.toJSON() };
  return value instanceof Uint8Array ? { bytes: Buffer.from(value).toString("base64") } : { json: value };
}

type Tag = { masked: number } | { bigint: string } | { date: string } | { bytes: string } | { json: unknown };

function untagged(value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const tag = value as Tag;
  if ("masked" in tag) return "*".repeat(tag.masked);
  if ("bigint" in tag) return BigInt(tag.bigint);
  if ("date" in tag) return new Date(tag.date);
  return "bytes" in tag ? new Uint8Array(Buffer.from(tag.bytes, "base64")) : tag.json;
}

/** An insert or a removal changes every value, so only an update stores `from`: the old values of what it changed. */
interface Data {
  values: Record<string, unknown>;
  from?: Record<string, unknown>;
}

function dataOf(model: Descriptor, { event, values, changes }: Entry): string {
  const data: Data = { values: { id: values.id }, from: event === "POST UPDATE" ? {} : undefined };
  for (const { name, masked } of model.fields) {
    data.values[name] = tagged(values[name], masked);
    if (data.from && name in changes) data.from[name] = tagged(changes[name].from, masked);
  }
  return JSON.stringify(data);
}

export interface StoredEntry {
  readonly entry: Entry;
  /** The fields that were masked when it was written. */
  readonly secrets: string[];
}

function entryFrom([, format, model, , event, at, actor, transaction, text]: Row): StoredEntry {
  if (format !== FORMAT)
    throw new SchemaError(
      `${NAME} has an entry in format ${format}, and this release reads ${FORMAT}. Upgrade model-enhancer.`,
    );
  const data = JSON.parse(text as string) as Data;
  const values = Object.fromEntries(Object.entries(data.values).map(([name, value]) => [name, untagged(value)]));
  const changes: Changes = {};
  for (const [name, value] of Object.entries(values)) {
    if (data.from) {
      if (name in data.from) changes[name] = { from: untagged(data.from[name]), to: value };
    } else if (name !== "id" && value !== null)
      changes[name] = event === "POST PERSIST" ? { from: null, to: value } : { from: value, to: null };
  }
  const secrets = Object.keys(values).filter((name) => Object.hasOwn(Object(data.values[name]) as object, "masked"));
  return {
    entry: { event, at: cellToDate(at as string), actor, model, id: values.id, transaction, values, changes } as Entry,
    secrets,
  };
}

export function* writeEntries(scope: Scope, entries: readonly { model: Descriptor; entry: Entry }[]): Steps<void> {
  const { dialect } = scope.session;
  const columns = COLUMNS.slice(1);
  const insert = (count: number): string => {
    const tuple = (row: number): string =>
      columns.map(([, type], at) => dialect.placeholder(row * columns.length + at + 1, type)).join(", ");
    const tuples = Array.from({ length: count }, (_, row) => tuple(row)).join("), (");
    return `INSERT INTO ${quote(NAME)} (${columns.map(([name]) => quote(name)).join(", ")}) VALUES (${tuples})`;
  };
  const statements = new Map<number, string>();
  for (let start = 0; start < entries.length;) {
    const count = entries.length - start >= ROWS_PER_INSERT ? ROWS_PER_INSERT : 1;
    const params: Cell[] = [];
    for (const { model, entry } of entries.slice(start, (start += count))) {
      params.push(
        FORMAT,
        entry.model,
        String(entry.id),
        entry.event,
        dateToCell(entry.at),
        entry.actor,
        entry.transaction,
        dataOf(model, entry),
      );
    }
    if (!statements.has(count)) statements.set(count, insert(count));
    yield scope.run(statements.get(count)!, params);
  }
}

export function* readEntries(scope: Scope, model: string, id: Key): Steps<StoredEntry[]> {
  const { dialect } = scope.session;
  const list = COLUMNS.map(([name, type]) => dialect.select(`h.${quote(name)}`, type)).join(", ");
  const where = `h."model" = ${dialect.placeholder(1, "string")} AND h."record_id" = ${dialect.placeholder(2, "string")}`;
  const rows: Row[] = yield scope.rows(`SELECT ${list} FROM ${quote(NAME)} h WHERE ${where} ORDER BY h."id"`, [
    model,
    String(id),
  ]);
  return rows.map(entryFrom);
}
