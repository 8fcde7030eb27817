import { suggest } from "../query/suggest.js";
import type { SchemaMode, Store } from "../sql/store.js";
import { requireFunction, within } from "./context.js";
import { DatabaseError } from "./errors.js";
import type { ModelClass } from "./field-types.js";
import type { Plugin } from "./plugin.js";
import { rowsFromSql } from "./raw-sql.js";
import { descriptorOf, registeredModels } from "./registry.js";
import { currentScope, Session, sessions } from "./session.js";
import { awaited, drive, promised } from "./steps.js";
import { transact } from "./transaction.js";

export interface ConnectOptions {
  readonly store: Store;
  /** Limits the database to these models and those they refer to. The default is every model, also those loaded later. */
  readonly models?: readonly ModelClass[] | undefined;
  readonly plugins?: readonly Plugin[] | undefined;
  /** `"create"`, the default, adds what is missing. `"check"` refuses a database that differs. `"none"` does not look. */
  readonly schema?: SchemaMode | undefined;
  /** Sees each statement with its real values, except those that read or change the schema. */
  readonly onQuery?: ((sql: string, params: readonly unknown[]) => void) | undefined;
  /** Gets what fails after a commit, with the plugin's name. The default emits a process warning. */
  readonly onError?: ((error: unknown, source: string) => void) | undefined;
}

export interface DatabaseStatus {
  readonly store: string;
  readonly open: boolean;
  readonly models: string[];
  /** Each plugin's `status()` under its name, or null where it has none. */
  readonly plugins: Record<string, unknown>;
}

/** An open database. The oldest one still open is the default for every model. */
export interface Database {
  /**
   * Runs `work` in a transaction that every finder and `save()` under it joins. A nested one is a savepoint. If `work`
   * throws, the rows are rolled back and the records get their ids, versions and unsaved changes back.
   */
  transaction<T>(work: () => T | PromiseLike<T>): Promise<T>;
  /** Runs `work` with this database as the default. */
  use<T>(work: () => T): T;
  /**
   * Runs your own SQL with its values bound. It is not validated or tracked.
   *
   * @example await db.sql`select city, count(*) as n from "user" where age > ${age} group by city`
   */
  sql<T = Record<string, unknown>>(strings: TemplateStringsArray, ...values: unknown[]): Promise<T[]>;
  plugin<T extends Plugin = Plugin>(name: string): T | undefined;
  status(): DatabaseStatus;
  /** Waits for open transactions, stops the plugins, and closes the store. */
  close(): Promise<void>;
}

const sessionsByDatabase = new WeakMap<Database, Session>();

export function sessionOf(database: Database): Session {
  return sessionsByDatabase.get(database)!;
}

/** Stops everything, even past a failure, and then throws the first one. */
export async function shutDown(session: Session): Promise<void> {
  const failures: unknown[] = [];
  await session.drain();
  for (const plugin of session.plugins.toReversed()) {
    await promised(() => within({ session }, () => plugin.onStop?.())).catch((error: unknown) => failures.push(error));
  }
  if (sessions.includes(session)) sessions.splice(sessions.indexOf(session), 1);
  await session.root.acquire();
  session.root.ended = true;
  session.root.release();
  await session.driver.close();
  if (failures.length > 0) throw failures[0];
}

function databaseOf(session: Session, store: string): Database {
  let closing: Promise<void> | undefined;
  const database: Database = {
    transaction: (work) =>
      promised(() => {
        requireFunction(work);
        return transact(currentScope(session), false, () => awaited(work()));
      }),
    use: (work) => within({ session }, work),
    sql: <T>(strings: TemplateStringsArray, ...values: unknown[]) =>
      promised(() => drive(rowsFromSql(currentScope(session), strings, values))) as Promise<T[]>,
    plugin: <T extends Plugin>(name: string) => session.plugins.find((plugin) => plugin.name === name) as T | undefined,
    status: () => ({
      store,
      open: !session.root.ended,
      models: session
        .models()
        .map((model) => model.name)
        .toSorted(),
      plugins: Object.fromEntries(session.plugins.map((plugin) => [plugin.name, plugin.status?.() ?? null])),
    }),
    async close() {
      if (!closing && currentScope(session).parent) throw new DatabaseError("close() cannot run inside a transaction.");
      return (closing ??= shutDown(session));
    },
  };
  sessionsByDatabase.set(database, session);
  return database;
}

const OPTIONS = ["store", "models", "plugins", "schema", "onQuery", "onError"];

function checkOptions(options: Partial<ConnectOptions>): void {
  const { store, schema = "create", plugins = [] } = options;
  if (typeof store?.open !== "function")
    throw new DatabaseError('connect() needs a store, as in { store: sqlite("app.db") }.');
  const unknown = Object.keys(options).find((name) => !OPTIONS.includes(name));
  if (unknown !== undefined)
    throw new DatabaseError(`connect() has no option "${unknown}". ${suggest(unknown, OPTIONS)}`);
  if (!["create", "check", "none"].includes(schema))
    throw new DatabaseError('schema must be "create", "check" or "none".');
  for (const [index, plugin] of plugins.entries()) {
    if (typeof plugin !== "object" || !plugin?.name)
      throw new DatabaseError("Each plugin is an object with a name, such as tracking({ sinks }).");
    if (plugins.findIndex(({ name }) => name === plugin.name) < index)
      throw new DatabaseError(`The plugin ${plugin.name} is listed twice.`);
  }
}

/**
 * Opens a database, makes its tables ready and starts its plugins.
 *
 * @example const db = await connect({ store: sqlite("app.db") });
 */
export async function connect(options: ConnectOptions): Promise<Database> {
  checkOptions(options ?? {});
  const { store, models, plugins = [], schema = "create", onQuery, onError } = options;
  const roots = models?.map(descriptorOf) ?? registeredModels();
  const session = new Session(store.dialect, await store.open(), { schema, onQuery, onError });
  const database = databaseOf(session, store.name);
  try {
    const reached = await drive(session.prepare(session.root, roots));
    if (models) session.only = new Set(reached.map((model) => model.id));
    for (const plugin of plugins.toSorted((a, b) => (a.priority ?? 1000) - (b.priority ?? 1000))) {
      if (plugin.onStart) await database.use(() => plugin.onStart!(database));
      session.plugins.push(plugin);
      session.intercepted ||= plugin.onEvent !== undefined;
      session.observed ||= !!(plugin.onEvent ?? plugin.beforeCommit ?? plugin.afterCommit);
    }
  } catch (error) {
    await shutDown(session).catch((failure: unknown) => session.report(failure, "stopped"));
    throw error;
  }
  sessions.push(session);
  return database;
}
