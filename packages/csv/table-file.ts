import { SchemaError } from "../model/errors.js";
import type { Row } from "../sql/store.js";
import type { Definition } from "./definition.js";
import type { Write } from "./journal.js";
import type { Layout } from "./layout.js";
import type { StoredTable } from "./manifest.js";
import type { Mirror } from "./mirror.js";
import { rowError } from "./problems.js";
import { printRows, readsBack } from "./rows.js";
import { printLines, type Line, type Sheet } from "./sheet.js";
import type { Snapshot } from "./snapshot.js";

/** Rows are printed in batches, so that they are garbage before the collector has to move them. */
const BATCH = 500;

interface Place {
  row: number;
  /** Kept once printed, so that a rewrite prints only the rows that changed. */
  line?: string;
}

/** One table's file, and where each row of the mirror stands in it. */
export class TableFile {
  /** By rowid, in the order of the file. */
  readonly #places = new Map<number, Place>();
  readonly #title: string[][];
  readonly #marked: boolean;
  appendable: boolean;
  /** The number of the file's last row. */
  end: number;
  /** The mirror has columns or ids that the file lacks. */
  incomplete = false;
  /** The manifest is still to learn this table's columns. */
  unrecorded = false;
  /** The mirror may differ from the file, which must be read anew. */
  stale = false;

  constructor(
    readonly mirror: Mirror,
    public snapshot: Snapshot,
    public layout: Layout,
    sheet: Sheet | undefined,
    /** What the file was read by, as JSON: the model's table, and the definition made from it. */
    readonly basis: { readonly model: string | undefined; readonly definition: string },
  ) {
    this.#title = sheet?.title ?? [];
    this.#marked = sheet?.marked ?? false;
    this.appendable = sheet?.appendable ?? false;
    this.end = sheet?.end ?? 0;
  }

  get table(): Definition {
    return this.layout.table;
  }

  /** Puts the rows that were read from `lines` into the mirror. `stored` is what the manifest knows of the table. */
  insert(lines: readonly Line[], rows: readonly Row[], stored?: StoredTable): void {
    const insert = this.mirror.inserter(this.table);
    rows.forEach((cells, at) => {
      try {
        this.#places.set(insert(cells), { row: lines[at].row });
      } catch (error) {
        throw this.#duplicate(error, lines[at].row, cells, stored) ?? error;
      }
    });
  }

  #duplicate(error: unknown, row: number, cells: Row, stored?: StoredTable): Error | undefined {
    const { table, mirror } = this;
    const violation = mirror.sql.explain(error);
    if (violation?.kind !== "unique") return undefined;
    const names = table.indexes.find(({ name }) => name === violation.index)?.columns ?? violation.columns ?? [];
    const columns = table.columns.filter(({ name }) => names.includes(name));
    const values = columns.map((column) => cells[table.columns.indexOf(column)]);
    const other = columns.length > 0 ? this.#places.get(mirror.find(table, columns, values)!) : undefined;
    const isId = table.primaryKey.length === 1 && columns[0] === table.columns[0];
    const remedy = isId ? "Leave the id of a new row empty." : "Change or delete one of the two.";
    const problem = `${names.join(" with ")} must be unique, and ${other ? `row ${other.row}` : "another row"} has the same.`;
    const failure = rowError(this.snapshot.path, row, `${problem} ${remedy}`, table, columns[0]);
    const newlyUnique =
      stored && !isId && table.primaryKey.length === 1 && !stored.unique.some((it) => it.join() === names.join());
    return newlyUnique ? new SchemaError(failure.message, failure) : failure;
  }

  /** Refuses the first row that refers to a missing one in a table that `isSuspect`. */
  checkReferences(isSuspect: (table: string) => boolean): void {
    for (const column of this.table.columns) {
      const target = column.references?.table;
      if (target === undefined || !isSuspect(target)) continue;
      const place = this.#places.get(this.mirror.dangling(this.table, column)!);
      if (!place) continue;
      const problem = `${column.name} refers to a row that the table ${target} does not have.`;
      throw rowError(this.snapshot.path, place.row, `${problem} Correct it, or restore that row.`, this.table, column);
    }
  }

  /** Prints the rows of `rowids` that still exist, and forgets the others. `check` sees each row first. */
  #print(rowids: readonly number[], check?: (row: Row) => void): string {
    const places = this.#places;
    let text = "";
    for (let start = 0; start < rowids.length; start += BATCH) {
      const gone = new Set(rowids.slice(start, start + BATCH));
      const rows = this.mirror.rowsOf(this.table, [...gone]);
      if (check) rows.forEach(check);
      const lines = printRows(this.layout, rows);
      rows.forEach((row, at) => {
        const rowid = row.at(-1) as number;
        places.set(rowid, { row: places.get(rowid)?.row ?? ++this.end, line: lines[at] });
        gone.delete(rowid);
      });
      for (const rowid of gone) places.delete(rowid);
      text += lines.join("");
    }
    return text;
  }

  /** The write that brings the file up to the mirror, in which `rowids` have changed. If it fails, the file is stale. */
  write(rowids: readonly number[]): Write | undefined {
    const onlyNew = !this.incomplete && !rowids.some((rowid) => this.#places.has(rowid));
    const changed = this.#print(rowids, (row) => {
      if (!readsBack(this.layout, row)) this.stale = true;
    });
    if (onlyNew && changed === "") return undefined;
    const append = onlyNew && this.appendable;
    return { before: this.snapshot, bytes: Buffer.from(append ? changed : this.#whole()), append };
  }

  #whole(): string {
    const unprinted: number[] = [];
    for (const [rowid, { line }] of this.#places) if (line === undefined) unprinted.push(rowid);
    this.#print(unprinted);
    const lines = printLines([...this.#title, [...this.layout.header]]);
    for (const place of this.#places.values()) place.row = lines.push(place.line!);
    this.end = lines.length;
    return (this.#marked ? "\ufeff" : "") + lines.join("");
  }

  written({ bytes, append }: Write): void {
    this.snapshot = this.snapshot.after(bytes, append);
    this.appendable = true;
    this.incomplete = false;
    this.layout = { ...this.layout, missing: [] };
  }
}
