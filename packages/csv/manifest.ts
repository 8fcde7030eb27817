/** The store's own file, format 1. It lets a process keep the rules of tables whose models it does not have. */
import { join } from "node:path";
import { DatabaseError, SchemaError } from "../model/errors.js";
import type { Column, Table } from "../sql/table.js";
import { decodeText } from "../text/decode.js";
import { isStorageType } from "./cells.js";
import { MANIFEST } from "./paths.js";
import { Snapshot } from "./snapshot.js";

const FORMAT = 1;

export type StoredColumn = Pick<Column, "name" | "type" | "nullable" | "initial" | "references">;

export interface StoredTable {
  readonly name: string;
  /** The highest id ever given out. Absent where ids do not count up. */
  readonly lastId?: number | undefined;
  readonly key: readonly string[];
  readonly columns: readonly StoredColumn[];
  readonly unique: readonly (readonly string[])[];
}

export interface Manifest {
  readonly snapshot: Snapshot;
  /** By `keyOf` their names. */
  readonly tables: ReadonlyMap<string, StoredTable>;
}

/** Names that differ only in case are one table, as they are one file on most systems. */
export function keyOf(name: string): string {
  return name.toLowerCase();
}

function isColumn({ name, type, nullable, references }: StoredColumn): boolean {
  const names = references ? [name, references.table, references.column] : [name];
  return names.every((text) => typeof text === "string") && isStorageType(type) && typeof nullable === "boolean";
}

function isTable({ name, lastId = 0, key, columns, unique }: StoredTable): boolean {
  if (typeof name !== "string" || !Number.isSafeInteger(lastId) || !columns.every(isColumn)) return false;
  const isList = (names: readonly string[]): boolean => names.length > 0 && names.every((it) => typeof it === "string");
  return isList(key) && key.every((part, at) => columns[at].name === part) && unique.every(isList);
}

function tablesIn(path: string, text: string): StoredTable[] {
  let format: unknown;
  try {
    const stored = JSON.parse(text) as { format: unknown; tables: StoredTable[] };
    ({ format } = stored);
    if (format === FORMAT && stored.tables.every(isTable)) return stored.tables;
  } catch {
    // Reported below, like JSON of the wrong shape.
  }
  if (typeof format === "number" && format > FORMAT)
    throw new SchemaError(`${path} is in format ${format}, and this release reads ${FORMAT}. Upgrade model-enhancer.`);
  const remedy = "Restore it; or delete it, and ids count on from the highest one in each file.";
  throw new DatabaseError(`${path} is not the JSON that the CSV store writes. ${remedy}`);
}

export function readManifest(directory: string): Manifest {
  const { snapshot, bytes } = Snapshot.read(join(directory, MANIFEST));
  const tables = snapshot.exists ? tablesIn(snapshot.path, decodeText(bytes)) : [];
  return { snapshot, tables: new Map(tables.map((table) => [keyOf(table.name), table])) };
}

/** One column a line, so that a change of the schema makes a small diff. */
export function printManifest(tables: Manifest["tables"]): Buffer {
  const entries = [...tables.keys()].toSorted().map((name) => {
    const { columns, ...rest } = tables.get(name)!;
    const lines = columns.map((column) => `      ${JSON.stringify(column)}`);
    return `    ${JSON.stringify(rest).slice(0, -1)},"columns":[\n${lines.join(",\n")}\n    ]}`;
  });
  return Buffer.from(`{\n  "format": ${FORMAT},\n  "tables": [\n${entries.join(",\n")}\n  ]\n}\n`);
}

export function storedForm(table: Table, columns: readonly Column[], lastId: number): StoredTable {
  return {
    name: table.name,
    lastId: table.generated ? lastId : undefined,
    key: table.primaryKey,
    unique: table.indexes.filter((index) => index.unique).map((index) => index.columns),
    columns: columns.map(({ name, type, nullable, initial, references }) => ({
      name,
      type,
      nullable,
      initial,
      references,
    })),
  };
}
