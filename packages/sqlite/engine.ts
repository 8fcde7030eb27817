import { DatabaseError } from "../model/errors.js";
import { requireInstalled } from "../model/installed.js";
import type { Cell, RawResult, Row } from "../sql/store.js";
import { unrounded } from "./integers.js";
import { libsqlStatement } from "./libsql.js";

/** An open database of `node:sqlite`, `libsql` or `better-sqlite3`. */
export interface DriverDatabase {
  prepare(sql: string): unknown;
  exec(sql: string): unknown;
  close(): unknown;
}

export type Parameter = Cell | bigint;

export interface Prepared {
  all(params: readonly Parameter[]): Row[];
  get(params: readonly Parameter[]): Row | undefined;
  run(params: readonly Parameter[]): { changes: number | bigint; lastInsertRowid: number | bigint };
}

/** The three drivers behind one face. Rows are arrays. */
export interface Engine {
  prepare(sql: string): Prepared;
  /** Runs a statement once, and gives its integers as `bigint`. */
  raw(sql: string, params: readonly Parameter[]): RawResult;
  exec(sql: string): void;
  inTransaction(): boolean;
  close(): void;
}

interface BuiltInStatement {
  setReturnArrays(on: boolean): void;
  setReadBigInts(on: boolean): void;
  columns(): { name: string }[];
  all(...params: Parameter[]): never[];
  get(...params: Parameter[]): Row | undefined;
  run(...params: Parameter[]): ReturnType<Prepared["run"]>;
}

interface PackageStatement extends Prepared {
  raw(on: boolean): unknown;
  safeIntegers(on: boolean): unknown;
  columns(): { name: string }[];
  readonly reader: boolean;
}

type Methods = Pick<Engine, "prepare" | "raw" | "inTransaction">;

function builtIn(database: DriverDatabase): Methods {
  // Both are always set, since a database that is handed in may have defaults of its own.
  const prepare = (sql: string, raw: boolean): BuiltInStatement => {
    const statement = database.prepare(sql) as BuiltInStatement;
    statement.setReturnArrays(true);
    statement.setReadBigInts(raw);
    return statement;
  };
  return {
    prepare(sql) {
      const statement = prepare(sql, false);
      return {
        all: (params) => statement.all(...params),
        get: (params) => statement.get(...params),
        run: (params) => statement.run(...params),
      };
    },
    raw(sql, params) {
      const statement = prepare(sql, true);
      return { rows: statement.all(...params), columns: statement.columns().map(({ name }) => name) };
    },
    inTransaction: () => Reflect.get(database, "isTransaction") === true,
  };
}

function packaged(database: DriverDatabase): Methods {
  const prepare = (sql: string, bigints: boolean): PackageStatement => {
    const statement = database.prepare(sql) as PackageStatement;
    if (statement.reader) statement.raw(true);
    statement.safeIntegers(bigints);
    return statement;
  };
  const runner = (statement: Prepared, again: () => Prepared): Prepared =>
    "sync" in database ? libsqlStatement(database, statement, again) : statement;
  return {
    prepare(sql) {
      const statement = prepare(sql, false);
      const guarded = runner(statement, () => prepare(sql, false));
      return statement.reader ? unrounded(guarded, () => prepare(sql, true)) : guarded;
    },
    raw(sql, params) {
      const statement = prepare(sql, true);
      const guarded = runner(statement, () => prepare(sql, true));
      if (!statement.reader) {
        guarded.run(params);
        return { columns: [], rows: [] };
      }
      return { columns: statement.columns().map(({ name }) => name), rows: guarded.all(params) };
    },
    inTransaction: () => Reflect.get(database, "inTransaction") === true,
  };
}

function engineOf(database: DriverDatabase): Engine {
  return {
    ...("pragma" in database ? packaged(database) : builtIn(database)),
    exec: (sql) => void database.exec(sql),
    close: () => void database.close(),
  };
}

/** Takes on a database that the user opened. */
export function adoptEngine(database: DriverDatabase): Engine {
  const needed = "pragma" in database ? "safeIntegers" : "setReturnArrays";
  if (!(needed in Object(database.prepare("PRAGMA foreign_keys")))) {
    const usable = "node:sqlite on Node 22.16 or later, libsql (not libsql/promise) or better-sqlite3";
    throw new DatabaseError(`sqlite() cannot use this database. Pass a path, or a database of ${usable}.`);
  }
  const engine = engineOf(database);
  engine.exec("PRAGMA foreign_keys = ON");
  if (engine.prepare("PRAGMA foreign_keys").all([])[0][0] === 1) return engine;
  throw new DatabaseError("SQLite cannot turn on foreign keys while a transaction is open. End it before connect().");
}

type Opener = new (path: string) => DriverDatabase;

type BuiltIn = { DatabaseSync: Opener; StatementSync: { prototype: object } };

/** Node 22 warns that the module is experimental as it loads. The user did not choose it, so that one warning is dropped. */
function builtInSqlite(): BuiltIn | undefined {
  const { emitWarning } = process;
  process.emitWarning = (warning: string | Error, ...rest: unknown[]): void => {
    if (!String(warning).startsWith("SQLite is an experimental"))
      Reflect.apply(emitWarning, process, [warning, ...rest]);
  };
  try {
    return process.getBuiltinModule("node:sqlite") as BuiltIn | undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/** `node:sqlite` where it has array rows and FTS5 (Node 22.16 and later), else `libsql`. */
function opener(): Opener {
  const sqlite = builtInSqlite();
  if (sqlite && "setReturnArrays" in sqlite.StatementSync.prototype) return sqlite.DatabaseSync;
  try {
    return requireInstalled("libsql") as Opener;
  } catch (cause) {
    throw new DatabaseError(`Node ${process.version} has no usable node:sqlite. Run "npm install libsql".`, { cause });
  }
}

export function openEngine(path: string): Engine {
  const Database = opener();
  return engineOf(new Database(path));
}
