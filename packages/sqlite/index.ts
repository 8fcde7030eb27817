import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { DatabaseError } from "../model/errors.js";
import type { Driver, Store } from "../sql/store.js";
import { sqliteDialect } from "./dialect.js";
import { SqliteDriver } from "./driver.js";
import { adoptEngine, openEngine, type DriverDatabase, type Engine } from "./engine.js";

export type { DriverDatabase };

export interface SqliteOptions {
  /** How long to wait for another process's lock, in milliseconds. The default is 10,000. */
  readonly busyTimeout?: number;
}

async function openFile(path: string, busyTimeout: number): Promise<Driver> {
  let engine: Engine | undefined;
  try {
    if (path !== ":memory:") mkdirSync(dirname(path), { recursive: true });
    const driver = new SqliteDriver((engine = openEngine(path)), busyTimeout, true);
    // SQLite's own wait blocks the event loop, so it is short and the driver does the rest.
    const settings =
      "PRAGMA busy_timeout = 5; PRAGMA foreign_keys = ON; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL";
    await driver.patiently(() => driver.engine.exec(`${settings}; PRAGMA temp_store = FILE`));
    return driver;
  } catch (cause) {
    engine?.close();
    if (cause instanceof DatabaseError) throw cause;
    const remedy = "Check that the path names a SQLite file, or a new file in a writable folder.";
    throw new DatabaseError(`Cannot open ${path}: ${(cause as Error).message}. ${remedy}`, { cause });
  }
}

/**
 * The embedded store: a file, `":memory:"`, or an open database of `node:sqlite`, `libsql` or `better-sqlite3`.
 * A database that is handed in gets foreign keys turned on, keeps its other settings, and stays open after `close()`.
 *
 * @example await connect({ store: sqlite("app.db") });
 */
export function sqlite(source: string | DriverDatabase, { busyTimeout = 10_000 }: SqliteOptions = {}): Store {
  if (typeof source === "string" ? source === "" : typeof source?.prepare !== "function") {
    throw new DatabaseError('sqlite() takes a file path, ":memory:" or an open driver database.');
  }
  // As a path, a URL would become folders that spell out its password, around an empty database.
  const scheme = typeof source === "string" && /^([a-z][a-z\d+]+):\/\//i.exec(source)?.[1];
  if (scheme) {
    const remedy = /^postgres/i.test(scheme)
      ? 'Use postgres() from "model-enhancer/postgres".'
      : 'Give a path, such as "app.db".';
    throw new DatabaseError(`sqlite() takes a file path, not a ${scheme}:// URL. ${remedy}`);
  }
  return {
    name: "sqlite",
    dialect: sqliteDialect,
    open() {
      if (typeof source === "string") return openFile(source, busyTimeout);
      return new SqliteDriver(adoptEngine(source), busyTimeout, false);
    },
  };
}
