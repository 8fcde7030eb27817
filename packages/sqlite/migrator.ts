/** The migration steps that SQLite needs beyond adding. Only the command line imports this. */
import { OWNER_MARK, textLiteral } from "../sql/ddl.js";
import { quote } from "../sql/identifiers.js";
import { fillNulls, type ColumnChanges, type MigrationStep, type Migrator } from "../sql/migration.js";
import { describeDifference } from "../sql/schema-messages.js";
import type { Table } from "../sql/table.js";
import { sqliteCatalog } from "./catalog.js";
import { createIndex, tableStatement } from "./ddl.js";
import type { Engine } from "./engine.js";
import { createSearch, dropSearch, searchTableName } from "./search.js";

const COPY = "enhance_rebuilt";

/** The indexes and triggers that go with the table, and that the models would not bring back. */
function otherObjects(engine: Engine, table: Table): string[] {
  const sql =
    "SELECT name, sql FROM sqlite_master WHERE tbl_name = ? COLLATE NOCASE AND type <> 'table' AND sql NOT NULL";
  const ours = (name: string): boolean =>
    name.startsWith(searchTableName(table.name)) ||
    /_[\da-f]{4}_(key|idx)$/.test(name) ||
    table.indexes.some((index) => index.name === name);
  const rows = engine.prepare(sql).all([table.name]) as string[][];
  return rows.filter(([name]) => !ours(name)).map(([, text]) => text);
}

/** The sqlite3 shell goes on after an error, so the last statement rolls all of it back unless the copy is sound. */
function rebuild(engine: Engine, { table, found, changes, blocked }: ColumnChanges): MigrationStep {
  const name = quote(table.name);
  const wanted = new Set(table.columns.map((column) => column.name.toLowerCase()));
  const extra = found.columns.filter((column) => !wanted.has(column.name.toLowerCase()));
  const columns = [...table.columns, ...extra].map((column) => quote(column.name)).join(", ");
  const counter = `SELECT '${COPY}', seq FROM sqlite_sequence WHERE name = ${textLiteral(table.name)} COLLATE NOCASE`;
  const notes = [
    ...changes.map((change) => describeDifference(change, blocked.has(change))),
    "SQLite cannot alter a column, so this rebuilds the table. Values are copied as they are: convert them in the SELECT.",
    ...(found.own
      ? []
      : ["Another tool made this table. Carry its defaults and constraints over into the CREATE TABLE."]),
  ];
  const statements = [
    "PRAGMA foreign_keys = OFF",
    "PRAGMA legacy_alter_table = ON",
    "BEGIN",
    "CREATE TEMP TABLE enhance_rows (had, has, broken, CONSTRAINT every_row_copied CHECK (had = has), CONSTRAINT references_hold CHECK (broken = 0))",
    `INSERT INTO enhance_rows (had) SELECT count(*) FROM ${name}`,
    ...changes.flatMap((change) => (change.kind === "nowRequired" && blocked.has(change) ? fillNulls(change) : [])),
    tableStatement(
      { ...table, name: COPY },
      extra.map((column) => `${quote(column.name)} ${column.type}`),
    ),
    ...(table.generated ? [`INSERT INTO sqlite_sequence ${counter}`] : []),
    `INSERT INTO ${COPY} (${columns}) SELECT ${columns} FROM ${name}`,
    ...(table.search.length > 0 ? dropSearch(table.name) : []),
    `DROP TABLE ${name}`,
    `ALTER TABLE ${COPY} RENAME TO ${name}`,
    ...table.indexes.map((index) => createIndex(table, index)),
    ...createSearch(table),
    ...otherObjects(engine, table),
    `UPDATE OR ROLLBACK enhance_rows SET has = (SELECT count(*) FROM ${name}), broken = (SELECT count(*) FROM pragma_foreign_key_check(${textLiteral(table.name)}))`,
    "COMMIT",
    "DROP TABLE IF EXISTS temp.enhance_rows",
    "PRAGMA legacy_alter_table = OFF",
    "PRAGMA foreign_keys = ON",
  ];
  return { notes, statements, manual: true };
}

export function sqliteMigrator(engine: Engine): Migrator {
  const catalog = sqliteCatalog(engine);
  const own = `SELECT name FROM sqlite_master WHERE type = 'table' AND instr(sql, '/* ${OWNER_MARK} */') ORDER BY name`;
  return {
    catalog,
    alter: (changes) => [rebuild(engine, changes)],
    ownTables: engine.prepare(own).all([]).flat() as string[],
    drop: (table) => [...(catalog.has(searchTableName(table)) ? dropSearch(table) : []), `DROP TABLE ${quote(table)}`],
  };
}
