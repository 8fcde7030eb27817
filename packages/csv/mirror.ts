/** The in-memory SQLite database that holds the files' rows, answers queries, and notes what is written. */
import { quote, shorten } from "../sql/identifiers.js";
import type { Row } from "../sql/store.js";
import { indexOn, type Column, type Table } from "../sql/table.js";
import { createTable } from "../sqlite/ddl.js";
import { sqliteDialect } from "../sqlite/dialect.js";
import { SqliteDriver } from "../sqlite/driver.js";
import { openEngine } from "../sqlite/engine.js";
import { createSearch, searchKeysName, searchTableName } from "../sqlite/search.js";
import type { Definition } from "./definition.js";
import { keyOf } from "./manifest.js";

/** Triggers fill it, so it sees cascades and raw SQL, and a rollback to a savepoint takes its entries back. */
const CHANGES = '"enhance.changes"';

/** Only a model's own fields are required, and every reference gets the index that checking it needs. */
function engineTable(table: Definition): Table {
  const leading = new Set([table.primaryKey[0], ...table.indexes.map(({ columns }) => columns[0])]);
  const unindexed = table.columns.filter(({ name, references }) => references && !leading.has(name));
  return {
    ...table,
    columns: table.columns.map((column) => ({ ...column, nullable: column.nullable || column.origin !== "model" })),
    indexes: [...table.indexes, ...unindexed.map(({ name }) => indexOn(table.name, [name], false))],
    search: [],
  };
}

export class Mirror {
  readonly #engine = openEngine(":memory:");
  /** Nothing else has this database open, so the driver never has to wait and always answers at once. */
  readonly sql = new SqliteDriver(this.#engine, 0, true);

  constructor() {
    // Without recursive triggers, the rows that REPLACE deletes would go unnoted.
    this.#engine.exec(`PRAGMA foreign_keys = ON; PRAGMA recursive_triggers = ON; CREATE TABLE ${CHANGES} (name, id)`);
  }

  #rows(sql: string, ...params: Row): Row[] {
    return this.sql.rows(sql, params) as Row[];
  }

  #setting(name: string): number {
    return this.#engine.prepare(`PRAGMA ${name}`).all([])[0][0] as number;
  }

  /** A number that is rolled back with the transaction or savepoint in which it was set. */
  get mark(): number {
    return this.#setting("user_version");
  }

  set mark(value: number) {
    this.#engine.exec(`PRAGMA user_version = ${value}`);
  }

  /** Runs `work` all or not at all, with references unchecked: the caller asks for `dangling` ones at its end. */
  loading<T>(work: () => T): T {
    const engine = this.#engine;
    // Inside a transaction, the checks can be postponed but not turned off.
    const [suspend, resume] = engine.inTransaction()
      ? ["defer_foreign_keys = ON", `defer_foreign_keys = ${this.#setting("defer_foreign_keys")}`]
      : ["foreign_keys = OFF", "foreign_keys = ON"];
    engine.exec(`PRAGMA ${suspend}; SAVEPOINT enhance_load`);
    try {
      return work();
    } catch (error) {
      engine.exec("ROLLBACK TO enhance_load");
      throw error;
    } finally {
      engine.exec(`RELEASE enhance_load; PRAGMA ${resume}`);
    }
  }

  drop(table: string): void {
    for (const name of [table, searchTableName(table), searchKeysName(table)])
      this.#engine.exec(`DROP TABLE IF EXISTS ${quote(name)}`);
  }

  create(table: Definition): void {
    this.#engine.exec(createTable(engineTable(table)).join(";\n"));
  }

  /** Gives a function that inserts a row and tells its rowid. */
  inserter({ name, columns }: Table): (row: Row) => number {
    const statement = this.#engine.prepare(`INSERT INTO ${quote(name)} VALUES (${columns.map(() => "?").join()})`);
    return (row) => Number(statement.run(row).lastInsertRowid);
  }

  /** Adds what would slow a load down: the full-text index, and the triggers that note changes. */
  watch(table: Table): void {
    const note = (row: string): string =>
      `INSERT INTO ${CHANGES} VALUES ('${keyOf(table.name).replaceAll("'", "''")}', ${row}._rowid_);`;
    const bodies = { INSERT: note("new"), UPDATE: note("old") + note("new"), DELETE: note("old") };
    const triggers = Object.entries(bodies).map(([event, body]) => {
      const name = quote(shorten(`enhance.${event}.${table.name}`));
      return `CREATE TRIGGER ${name} AFTER ${event} ON ${quote(table.name)} BEGIN ${body} END`;
    });
    this.#engine.exec([...(table.search.length > 0 ? createSearch(table) : []), ...triggers].join(";\n"));
  }

  /** The rowids that were written since `forgetChanges`, in order, by table. */
  changes(): Map<string, number[]> {
    const lists = this.#rows(`SELECT name, json_group_array(DISTINCT id) FROM ${CHANGES} GROUP BY name`);
    return new Map(
      lists.map(([name, ids]) => [name as string, (JSON.parse(ids as string) as number[]).toSorted((a, b) => a - b)]),
    );
  }

  forgetChanges(): void {
    this.#engine.exec(`DELETE FROM ${CHANGES}`);
  }

  /** The rows that still exist, each followed by its rowid. */
  rowsOf({ name, columns }: Table, rowids: readonly number[]): Row[] {
    const list = columns.map((column) => sqliteDialect.select(quote(column.name), column.type)).join(", ");
    const chosen = "_rowid_ IN (SELECT value FROM json_each(?))";
    return this.#rows(
      `SELECT ${list}, _rowid_ FROM ${quote(name)} WHERE ${chosen} ORDER BY _rowid_`,
      JSON.stringify(rowids),
    );
  }

  /** The rowid of a row whose `columns` hold `cells`. */
  find(table: Table, columns: readonly Column[], cells: Row): number | undefined {
    const tests = columns.map(({ name, type }) =>
      sqliteDialect.equal(quote(name), "?", type === "decimal" ? "string" : type),
    );
    const found = this.#rows(`SELECT _rowid_ FROM ${quote(table.name)} WHERE ${tests.join(" AND ")}`, ...cells);
    return found[0]?.[0] as number | undefined;
  }

  /** The rowid of the first row whose `column` refers to no row. */
  dangling(table: Table, { name, references }: Column): number | undefined {
    const keys = `SELECT ${quote(references!.column)} FROM ${quote(references!.table)}`;
    const broken = `${quote(name)} IS NOT NULL AND ${quote(name)} NOT IN (${keys})`;
    return (this.#rows(`SELECT min(_rowid_) FROM ${quote(table.name)} WHERE ${broken}`)[0][0] as number) ?? undefined;
  }

  lastId({ name, generated }: Table): number {
    return generated
      ? ((this.#rows("SELECT seq FROM sqlite_sequence WHERE name = ?", name)[0]?.[0] as number) ?? 0)
      : 0;
  }

  /** Makes new ids count on from `lastId` at least. */
  skipTo(table: Table, lastId: number): void {
    if (!table.generated || lastId <= this.lastId(table)) return;
    void this.sql.run("DELETE FROM sqlite_sequence WHERE name = ?", [table.name]);
    void this.sql.run("INSERT INTO sqlite_sequence VALUES (?, CAST(? AS INTEGER))", [table.name, lastId]);
  }
}
