/** Brings the mirror up to a survey of the folder, all or not at all. It never writes to a file. */
import { DatabaseError } from "../model/errors.js";
import type { SchemaMode } from "../sql/store.js";
import { define, targetsOf, within, type Definition } from "./definition.js";
import { layOut, namesColumnOf } from "./layout.js";
import { keyOf, type Manifest } from "./manifest.js";
import type { Mirror } from "./mirror.js";
import type { CsvOptions } from "./options.js";
import { assignIds, conventionsOf, readRows } from "./rows.js";
import { differencesOf, schemaError, type Difference } from "./schema.js";
import { readSheet, readTail, type Line, type Sheet } from "./sheet.js";
import { Snapshot } from "./snapshot.js";
import type { Holdings, Reading, Survey } from "./survey.js";
import { TableFile } from "./table-file.js";

export interface LoadSettings {
  readonly mirror: Mirror;
  readonly options: CsvOptions;
  /** Applies to the tables that are `arriving`. The files of the others are never repaired. */
  readonly mode: SchemaMode;
  readonly arriving: ReadonlySet<string>;
  readonly inTransaction: boolean;
}

/** Lines that are to go into the mirror: a whole file, or what was appended to one. */
interface Load {
  readonly file: TableFile;
  readonly lines: readonly Line[];
  readonly delimiter: string;
  readonly whole: boolean;
}

class Loader {
  readonly files = new Map<string, TableFile>();
  readonly absent: Snapshot[] = [];
  readonly loads = new Map<string, Load>();
  readonly #differences: Difference[] = [];

  constructor(
    readonly before: Holdings,
    readonly manifest: Manifest,
    readonly settings: LoadSettings,
  ) {}

  plan(readings: Survey["readings"]): void {
    const { models, files } = this.before;
    const present = new Set<string>();
    for (const [key, { snapshot }] of readings) {
      if (snapshot.exists || (models.has(key) && (this.settings.mode !== "none" || files.has(key)))) present.add(key);
      else this.absent.push(snapshot);
    }
    const tables = new Map(
      [...present].map((key) => [key, within(define(models.get(key), this.manifest.tables.get(key)), present)]),
    );
    for (const [key, table] of tables)
      if (!this.#keeps(key, table, readings.get(key)!)) this.#read(key, table, readings.get(key)!);
    if (this.settings.inTransaction) this.#protectChanges(tables, readings);
    if (this.#differences.length > 0) throw schemaError(this.#differences);
  }

  #basis(key: string, table: Definition): TableFile["basis"] {
    return { model: JSON.stringify(this.before.models.get(key)), definition: JSON.stringify(table) };
  }

  /** Whether the mirror's table can stay, as it is or with the lines that were appended to its file. */
  #keeps(key: string, table: Definition, { snapshot, bytes }: Reading): boolean {
    const file = this.before.files.get(key);
    const { model, definition } = this.#basis(key, table);
    if (!file || file.basis.model !== model) return false;
    if (!this.settings.inTransaction && (file.stale || file.basis.definition !== definition)) return false;
    if (bytes) {
      if (!file.appendable || file.incomplete || !file.snapshot.isPrefixOf(bytes)) return false;
      // Until the whole load has succeeded, the file may be ahead of the mirror.
      file.stale = true;
      const tail = readTail(snapshot.path, bytes.subarray(file.snapshot.size), file.end);
      if (!tail) return false;
      [file.snapshot, file.end] = [snapshot, tail.end];
      this.loads.set(key, { file, lines: tail.lines, delimiter: ",", whole: false });
    }
    this.files.set(key, file);
    return true;
  }

  #read(key: string, table: Definition, reading: Reading): void {
    const { snapshot, bytes } = reading.bytes ? reading : Snapshot.read(reading.snapshot.path);
    const { path } = snapshot;
    const sheet: Sheet | undefined = readSheet(path, bytes!, namesColumnOf(table));
    const layout = layOut(path, table, sheet);
    const mode = this.settings.arriving.has(key) ? this.settings.mode : "none";
    this.#differences.push(...differencesOf({ path, sheet, layout, stored: this.manifest.tables.get(key), mode }));
    const file = new TableFile(this.settings.mirror, snapshot, layout, sheet, this.#basis(key, table));
    file.incomplete = layout.missing.length > 0;
    file.unrecorded = mode === "create";
    this.files.set(key, file);
    this.loads.set(key, { file, lines: sheet?.lines ?? [], delimiter: sheet?.delimiter ?? ",", whole: true });
  }

  /** In a transaction, dropping a table empties its join tables too, and loses what was written to any of them. */
  #protectChanges(tables: ReadonlyMap<string, Definition>, readings: Survey["readings"]): void {
    for (const [key, table] of tables) {
      const owners = targetsOf(table.columns.filter(({ references }) => references?.cascade));
      if (!this.loads.has(key) && owners.some((owner) => this.loads.has(owner)))
        this.#read(key, table, readings.get(key)!);
    }
    const key = [...this.settings.mirror.changes().keys()].find((changed) => this.loads.has(changed));
    if (key === undefined) return;
    const { name, model } = tables.get(key)!;
    const remedy = "Import the model before the transaction begins.";
    throw new DatabaseError(`${model} arrived in a transaction that has already written to ${name}. ${remedy}`, {
      model,
    });
  }

  fill(): void {
    const { mirror, options, inTransaction } = this.settings;
    const gone = [...this.before.files]
      .filter(([key, file]) => this.files.get(key) !== file)
      .map(([, file]) => file.table);
    // Join tables go first, so that no cascade is noted as a change.
    for (const { name } of gone.toSorted((a, b) => b.primaryKey.length - a.primaryKey.length)) mirror.drop(name);
    for (const { file, whole } of this.loads.values()) if (whole) mirror.create(file.table);
    for (const [key, { file, lines, delimiter, whole }] of this.loads) {
      const { layout, snapshot } = file;
      const rows = readRows(snapshot.path, layout, lines, conventionsOf(layout, lines, delimiter, options));
      if (assignIds(layout, rows, Math.max(this.#lastId(key), mirror.lastId(file.table)))) file.incomplete = true;
      file.insert(lines, rows, this.manifest.tables.get(key));
      if (whole) mirror.watch(file.table);
    }
    for (const [key, file] of this.files) {
      mirror.skipTo(file.table, this.#lastId(key));
      file.checkReferences((target) => this.loads.has(key) || !!this.loads.get(keyOf(target))?.whole);
    }
    if (!inTransaction) mirror.forgetChanges();
  }

  #lastId(key: string): number {
    return this.manifest.tables.get(key)?.lastId ?? 0;
  }
}

export function load(before: Holdings, { manifest, readings }: Survey, settings: LoadSettings): Holdings {
  const loader = new Loader(before, manifest, settings);
  loader.plan(readings);
  settings.mirror.loading(() => loader.fill());
  for (const { file } of loader.loads.values()) file.stale = false;
  return { ...before, manifest, files: loader.files, absent: loader.absent };
}
