/** What `enhance schema` prints. It is loaded on demand, since it brings the stores with it. */
import { statSync } from "node:fs";
import { DatabaseError, ModelError } from "../packages/model/errors.js";
import { drive } from "../packages/model/steps.js";
import { additions as postgresAdditions } from "../packages/postgres/ddl.js";
import type { PostgresDriver } from "../packages/postgres/driver.js";
import { postgres } from "../packages/postgres/index.js";
import { postgresMigrator } from "../packages/postgres/migrator.js";
import type { ModelShape } from "../packages/query/shape.js";
import { CREATE_FORMAT } from "../packages/sql/ddl.js";
import { printMigration, printStatements, type Migrator } from "../packages/sql/migration.js";
import { tablesOf, type Table } from "../packages/sql/table.js";
import { additions as sqliteAdditions } from "../packages/sqlite/ddl.js";
import { openEngine, type Engine } from "../packages/sqlite/engine.js";
import { sqliteMigrator } from "../packages/sqlite/migrator.js";
import { HISTORY_TABLE } from "../packages/tracking/history-table.js";

export { ModelError };

type Print = (migrator: Migrator) => Promise<string>;

function wantedTables(models: readonly ModelShape[], history: boolean): Table[] {
  return [...models.flatMap(tablesOf), ...(history ? [HISTORY_TABLE] : [])];
}

export function schemaFor(dialect: string, models: readonly ModelShape[], history: boolean): string {
  const missing = wantedTables(models, history).map((table) => ({ kind: "missingTable", table }) as const);
  const statements = dialect === "sqlite" ? sqliteAdditions(missing) : postgresAdditions(missing, false);
  return printStatements([...CREATE_FORMAT, ...statements]);
}

/** Opens the file without the store's settings, which would change its journal mode. */
async function withSqlite(path: string, print: Print): Promise<string> {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new DatabaseError(
      `There is no SQLite file at ${path}. Correct the path, or leave --diff out for the whole schema.`,
    );
  let engine: Engine | undefined;
  try {
    engine = openEngine(path);
    engine.exec("PRAGMA query_only = ON; PRAGMA busy_timeout = 10000");
    return await print(sqliteMigrator(engine));
  } catch (error) {
    if (error instanceof ModelError) throw error;
    throw new DatabaseError(`Cannot read ${path}: ${(error as Error).message}. Check that it is a SQLite file.`);
  } finally {
    engine?.close();
  }
}

async function withPostgres(url: string, print: Print): Promise<string> {
  const driver = (await postgres(url, { prepare: false }).open()) as PostgresDriver;
  try {
    return await driver.onCatalog(async (catalog) => print(await postgresMigrator(catalog)));
  } finally {
    await driver.close();
  }
}

export function migrationFor(
  dialect: string,
  database: string,
  models: readonly ModelShape[],
  history: boolean,
): Promise<string> {
  const print: Print = async (migrator) =>
    drive(printMigration(migrator, wantedTables(models, history), [HISTORY_TABLE.name]));
  return dialect === "sqlite" ? withSqlite(database, print) : withPostgres(database, print);
}
