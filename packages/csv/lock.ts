import { closeSync, existsSync, mkdirSync, openSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DatabaseError } from "../model/errors.js";
import { openEngine, type Engine } from "../sqlite/engine.js";
import { isBusy } from "../sqlite/libsql.js";
import { WORK_FOLDER } from "./paths.js";

/**
 * The operating system's lock on an empty file, taken through SQLite because Node has no call for it. It goes the
 * moment its holder dies and never before, which no lock that expires by the clock can promise.
 */
class FileLock {
  #engine: Engine | undefined;
  #inode: bigint | undefined;
  held = false;

  constructor(readonly path: string) {}

  #inodeNow(): bigint | undefined {
    return statSync(this.path, { bigint: true, throwIfNoEntry: false })?.ino;
  }

  /** False once the file was deleted, since others then lock a new one. */
  get intact(): boolean {
    return this.#inode !== undefined && this.#inode === this.#inodeNow();
  }

  take(): boolean {
    if (this.held) return true;
    try {
      if (!this.intact) this.#open();
      this.#engine!.exec("PRAGMA journal_mode = MEMORY; BEGIN IMMEDIATE");
    } catch (cause) {
      const { message } = cause as Error;
      if (isBusy(cause)) return false;
      if (cause instanceof DatabaseError) throw cause;
      throw new DatabaseError(`Cannot lock ${this.path}: ${message}. Check that you may write there.`, { cause });
    }
    return (this.held = true);
  }

  #open(): void {
    this.close();
    // Closing any descriptor of a file drops this process's locks on it, so one that exists is left to SQLite.
    if (!existsSync(this.path)) closeSync(openSync(this.path, "a"));
    this.#inode = this.#inodeNow();
    this.#engine = openEngine(this.path);
    this.#engine.exec("PRAGMA busy_timeout = 0");
  }

  release(): void {
    if (this.held) this.#engine!.exec("ROLLBACK");
    this.held = false;
  }

  close(): void {
    this.release();
    this.#engine?.close();
    this.#engine = this.#inode = undefined;
  }
}

/** How long a writer defers to the next in line, which may be stopped or busy with other work. */
const COURTESY = 500;

/** Lets one writer at a time into a folder. The next in line holds `queue`, so a busy writer cannot starve it. */
export class FolderLock {
  readonly #folder: string;
  readonly #lock: FileLock;
  readonly #queue: FileLock;
  #waitingSince: number | undefined;

  constructor(directory: string) {
    this.#folder = join(directory, WORK_FOLDER);
    this.#lock = new FileLock(join(this.#folder, "lock"));
    this.#queue = new FileLock(join(this.#folder, "queue"));
  }

  get intact(): boolean {
    return this.#lock.held && this.#lock.intact;
  }

  /** Never waits. A caller that is refused keeps its place in line until it gets the lock or calls `release`. */
  take(): boolean {
    if (!existsSync(this.#folder)) {
      mkdirSync(this.#folder, { recursive: true });
      writeFileSync(join(this.#folder, ".gitignore"), "*\n");
    }
    this.#waitingSince ??= Date.now();
    const isNext = this.#queue.take() || Date.now() - this.#waitingSince > COURTESY;
    if (!isNext || !this.#lock.take()) return false;
    this.#queue.release();
    return true;
  }

  release(): void {
    this.#waitingSince = undefined;
    this.#queue.release();
    this.#lock.release();
  }

  close(): void {
    this.#queue.close();
    this.#lock.close();
  }
}
