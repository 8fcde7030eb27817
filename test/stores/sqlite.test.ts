/** Where the SQLite drivers differ from each other, or from what the store needs. */
import Libsql from "libsql";
import PromisingLibsql from "libsql/promise";
import { sqlite } from "model-enhancer/sqlite";
import { describe, expect, test } from "vitest";
import { using } from "../schema/databases.js";
import { compileModels } from "../support/project.js";

const { Item } = await compileModels(`
  import { Model, type Int } from "model-enhancer";
  export class Item extends Model { count?: Int; weight?: number; done = false; }
`);

const builtIn = process.getBuiltinModule("node:sqlite");
const drivers = [["libsql, set to bigints", () => new Libsql(":memory:").defaultSafeIntegers(true)]];
if (builtIn?.StatementSync.prototype.setReturnArrays) {
  const options = { readBigInts: true, returnArrays: true };
  drivers.push(["node:sqlite, set to bigints and arrays", () => new builtIn.DatabaseSync(":memory:", options)]);
}

describe.each(drivers)("%s", (_name, create) => {
  function withItems(work, script = "SELECT 1") {
    const database = create();
    database.exec(script);
    return using(sqlite(database), [Item], work);
  }
  const table = (key, count = "count INTEGER") =>
    `CREATE TABLE item (${key}, ${count}, weight REAL, done BOOLEAN NOT NULL)`;

  test("the database's own way of reading rows changes no result", () =>
    withItems(async (db) => {
      await Item.create({ count: 0 });
      expect(await Item.findAll()).toEqual([{ id: 1, count: 0, done: false }]);
      expect(await db.sql`select count from item`).toEqual([{ count: 0 }]);
    }));

  test("an integer that no number holds is refused, and a double of that size is read", () =>
    withItems(async (db) => {
      await Item.create({ count: Number.MIN_SAFE_INTEGER, weight: 2 ** 60 });
      expect(await Item.findById(1)).toMatchObject({ count: Number.MIN_SAFE_INTEGER, weight: 2 ** 60 });
      for (const count of [2n ** 53n + 1n, 1n - 2n ** 63n]) {
        await db.sql`update item set count = ${count}`;
        await expect(Item.findById(1)).rejects.toThrow("Declare its field as bigint");
        await expect(Item.findAll()).rejects.toThrow("Declare its field as bigint");
      }
    }));

  test("a generated id that no number holds is refused", () =>
    withItems(async () => {
      await Item.create({ id: Number.MAX_SAFE_INTEGER });
      await expect(Item.create()).rejects.toThrow("too large for a number");
    }));

  test("an insert that the table ignores does not take the id of the one before", () =>
    withItems(
      async () => {
        await Item.create({ count: 1 });
        await expect(Item.create({ count: 1 })).rejects.toThrow("stored no row");
      },
      table("id INTEGER PRIMARY KEY", "count INTEGER UNIQUE ON CONFLICT IGNORE"),
    ));

  test("a key that comes from a default is not mistaken for the rowid", async () => {
    const work = withItems(() => Item.create(), table("id BIGINT NOT NULL PRIMARY KEY DEFAULT (random() % 1000000)"));
    await expect(work).rejects.toThrow("not a usable key");
  });

  test("raw SQL needs a place for each value, and a value for each place", () =>
    withItems(async (db) => {
      const misfits = [
        () => db.sql`select 'a' like '%${"a"}%'`,
        () => db.sql`select 1 -- ${"a"}\n, ${"b"}`,
        () => db.sql`select ?, ${1}`,
        () => db.sql`select :name`,
        () => db.sql`select $1`,
        () => db.sql`select ${1}1`,
      ];
      for (const misfit of misfits) await expect(misfit()).rejects.toMatchObject({ name: "QueryError" });
      expect(await db.sql`select '?:a''@b' as "?", ${"{}"} ->> '$.a' as a$b /* ? */`).toEqual([
        { "?": "?:a'@b", a$b: null },
      ]);
    }));

  test("raw SQL stores no text that a driver would cut short or choke on", () =>
    withItems(async (db) => {
      await expect(db.sql`select ${"a\0b"}`).rejects.toThrow("NUL");
      expect(await db.sql`select hex(${"\ud800"}) as bytes`).toEqual([{ bytes: "EFBFBD" }]);
    }));

  test("a database whose foreign keys cannot be turned on is refused", async () => {
    await expect(withItems(() => {}, "PRAGMA foreign_keys = OFF; BEGIN")).rejects.toThrow("foreign keys");
  });
});

test("a driver that answers with promises is refused", async () => {
  await expect(using(sqlite(new PromisingLibsql(":memory:")), [Item])).rejects.toThrow("cannot use this database");
});
