import { DatabaseError } from "../model/errors.js";
import type { Maybe, SchemaMode } from "../sql/store.js";
import type { Table } from "../sql/table.js";
import { commit, needsRepair } from "./commit.js";
import { hasJournal, recover } from "./journal.js";
import { load } from "./load.js";
import { FolderLock } from "./lock.js";
import { keyOf, readManifest } from "./manifest.js";
import { Mirror } from "./mirror.js";
import type { CsvOptions } from "./options.js";
import { tablePath } from "./paths.js";
import { explainFileError } from "./problems.js";
import { missingFile, schemaError } from "./schema.js";
import { isCurrent, survey, type Holdings } from "./survey.js";

/** Tables that are wanted in the mirror besides those it holds. */
export interface Arrivals {
  readonly models?: readonly Table[];
  readonly named?: readonly string[];
}

/** Keeps a folder and its mirror in step. Readers take the lock only to finish or repair something. */
export class Folder {
  readonly mirror = new Mirror();
  mode: SchemaMode = "none";
  readonly #lock: FolderLock;
  #holdings: Holdings;
  /** Defined in a transaction: the holdings before each load in it. The mirror's mark counts those not rolled back. */
  #earlier: Holdings[] | undefined;

  constructor(
    readonly directory: string,
    readonly options: CsvOptions,
  ) {
    this.#lock = new FolderLock(directory);
    this.#holdings = { manifest: readManifest(directory), models: new Map(), named: [], files: new Map(), absent: [] };
  }

  get inTransaction(): boolean {
    return this.#earlier !== undefined;
  }

  /** Repeats `attempt` until it gives true, without blocking the event loop. */
  #patiently(attempt: () => boolean): Maybe<void> {
    const guarded = (): boolean => {
      try {
        return attempt();
      } catch (error) {
        if (!this.inTransaction) this.#lock.release();
        throw explainFileError(this.directory, error);
      }
    };
    return guarded() ? undefined : this.#retry(guarded);
  }

  async #retry(attempt: () => boolean): Promise<void> {
    const { busyTimeout = 10_000 } = this.options;
    for (const deadline = Date.now() + busyTimeout; Date.now() < deadline;) {
      await new Promise((resolve) => setTimeout(resolve, 1 + Math.random() * 4));
      if (attempt()) return;
    }
    if (!this.inTransaction) this.#lock.release();
    const remedy = "Keep transactions short, or raise csv(directory, { busyTimeout }).";
    throw new DatabaseError(`Another writer kept ${this.directory} locked for ${busyTimeout} ms. ${remedy}`);
  }

  /** Gives false if a commit, or another program's write, got in the way. */
  #refresh(arrivals?: Arrivals): boolean {
    const { mirror, options, mode, inTransaction } = this;
    const before = this.#holdings;
    if (!arrivals && isCurrent(this.directory, before)) return true;
    const arriving = new Map(arrivals?.models?.map((table) => [keyOf(table.name), table]));
    const named = [...new Set([...before.named, ...(arrivals?.named ?? [])])];
    const wanted = { ...before, models: new Map([...before.models, ...arriving]), named };
    const found = survey(this.directory, wanted, inTransaction);
    if (!found) return false;
    this.#holdings = load(wanted, found, { mirror, options, mode, arriving: new Set(arriving.keys()), inTransaction });
    if (this.#earlier) mirror.mark = this.#earlier.push(before);
    return true;
  }

  /** Takes the lock, and leaves the mirror and the files alike. */
  #enter(arrivals?: Arrivals): boolean {
    if (!this.#lock.take()) return false;
    // A newer release may have left a journal that this one would misread.
    if (hasJournal(this.directory)) readManifest(this.directory);
    recover(this.directory);
    if (!this.#refresh(arrivals)) return false;
    if (!needsRepair(this.#holdings)) return true;
    void this.mirror.sql.begin();
    try {
      this.#holdings = commit(this.directory, this.mirror, this.#lock, this.#holdings);
    } finally {
      this.mirror.sql.rollback();
    }
    return isCurrent(this.directory, this.#holdings);
  }

  /** Brings the mirror up to date. An id that a row gets here is in its file before anyone can use it. */
  settle(arrivals?: Arrivals): Maybe<void> {
    if (this.inTransaction) return arrivals && this.#patiently(() => this.#refresh(arrivals));
    const { models, named } = this.#holdings;
    return this.#patiently(() => {
      try {
        if (!(this.#refresh(arrivals) && !needsRepair(this.#holdings)) && !this.#enter(arrivals)) return false;
      } catch (error) {
        if (arrivals) this.#holdings = { ...this.#holdings, models, named, manifest: undefined };
        throw error;
      }
      this.#lock.release();
      return true;
    });
  }

  /** The tables of other processes that `sql` may name and the mirror does not hold. */
  namedIn(sql: string): Arrivals | undefined {
    const { manifest, files, named } = this.#holdings;
    const text = keyOf(sql).replaceAll('""', '"');
    const keys = [...(manifest?.tables.keys() ?? [])].filter((key) => !files.has(key) && !named.includes(key));
    const isNamed = (key: string): boolean =>
      new RegExp(`(?<!\\w)${key.replace(/[^\w\x80-\uffff]/g, "\\$&")}(?!\\w)`).test(text);
    return keys.some(isNamed) ? { named: keys.filter(isNamed) } : undefined;
  }

  /** Under `schema: "none"`, a missing file shows only when a statement needs its table. */
  explain(error: unknown): unknown {
    const name = error instanceof Error ? /no such table: (.*)/.exec(error.message)?.[1] : undefined;
    const table = name && this.#holdings.models.get(keyOf(name));
    return table ? schemaError([missingFile(table, tablePath(this.directory, table.name))]) : error;
  }

  begin(): Maybe<void> {
    return this.#patiently(() => {
      if (!this.#enter()) return false;
      void this.mirror.sql.begin();
      this.#earlier = [];
      return true;
    });
  }

  /** Forgets the tables that went out of the mirror with a rollback. */
  rolledBack(): void {
    if (this.#earlier?.length) this.#holdings = this.#earlier.splice(this.mirror.mark)[0] ?? this.#holdings;
  }

  commit(): void {
    try {
      this.#holdings = commit(this.directory, this.mirror, this.#lock, this.#holdings);
    } catch (error) {
      throw explainFileError(this.directory, error);
    }
    this.#leave();
  }

  rollback(): void {
    try {
      this.mirror.sql.rollback();
      this.rolledBack();
    } finally {
      this.#leave();
    }
  }

  #leave(): void {
    if (this.#earlier?.length) this.mirror.mark = 0;
    this.#earlier = undefined;
    this.#lock.release();
  }

  close(): void {
    this.#lock.close();
    this.mirror.sql.close();
  }
}
