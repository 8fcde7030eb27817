/** What the store must allow for in PostgreSQL's prepared statements, sessions and errors. */
import { postgres } from "model-enhancer/postgres";
import { beforeAll, describe, expect, test } from "vitest";
import { using } from "../schema/databases.js";
import { createProject } from "../support/project.js";
import { emptyPostgres, postgresUrl, queryPostgres } from "../support/stores.js";

describe.skipIf(!postgresUrl)("on a server", () => {
  let project, Item;
  beforeAll(async () => {
    project = createProject({
      "src/item.ts": `import { Model } from "model-enhancer";
        export class Item extends Model { time?: Date; weight?: number; bytes?: Uint8Array; }`,
      "src/loop.ts": `import { connect } from "model-enhancer";
        import { postgres } from "model-enhancer/postgres";
        import { Item } from "./item.js";
        declare const process: { argv: string[] };
        const db = await connect({ store: postgres(process.argv[2]!) });
        await db.transaction(async () => {
          for await (const _ of Item.find()) {
            console.log(await db.sql\`select name from pg_cursors where name <> ''\`);
            break;
          }
        });`,
    }).build();
    ({ Item } = await project.import("out/item.js"));
  });

  async function withItems(work, script = "SELECT 1") {
    const url = await emptyPostgres();
    await queryPostgres(url, script);
    return using(postgres(url, { poolSize: 1 }), [Item], (db) => work(db, url));
  }

  test.each([
    ["time timestamp", "time TYPE timestamptz USING time AT TIME ZONE 'UTC'"],
    ["weight real", "weight TYPE double precision"],
  ])("values stay exact when the column %s is widened under a running process", (column, change) =>
    withItems(async (db) => {
      const values = { time: new Date("2020-01-01T00:00:00Z"), weight: 0.1 };
      await db.sql`set time zone 'Asia/Tokyo'`;
      await Item.create(values);
      await Item.create(values);
      expect(await Item.count(values)).toBe(2);
      await db.sql(Object.assign([`ALTER TABLE item ALTER ${change}`], { raw: [] }));
      await Item.deleteAll();
      const { id } = await Item.create(values);
      expect(await Item.findById(id)).toMatchObject(values);
      expect(await Item.count(values)).toBe(1);
    }, `CREATE TABLE item (id serial PRIMARY KEY, ${column})`),
  );

  test("bytes are read right where the session prints them with escapes", () =>
    withItems(async (db) => {
      const bytes = Uint8Array.from([92, 120, 92, 49, 48, 49, ...Array(256).keys()]);
      await Item.create({ bytes });
      await db.sql`set bytea_output = escape`;
      expect((await Item.findById(1)).bytes).toEqual(bytes);
    }));

  test("a value inside quotes is a refused statement, and the transaction goes on", () =>
    withItems(async (db) => {
      await db.transaction(async () => {
        await Item.create();
        await expect(db.sql`select 'a' like '%${"a"}%'`).rejects.toMatchObject({ code: "08P01" });
      });
      expect(await Item.count()).toBe(1);
    }));

  test("an insert that a trigger drops says so", () =>
    withItems(
      () => expect(Item.create()).rejects.toThrow("stored no row"),
      `CREATE TABLE item (id serial PRIMARY KEY);
      CREATE FUNCTION nothing() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NULL; END';
      CREATE TRIGGER dropping BEFORE INSERT ON item FOR EACH ROW EXECUTE FUNCTION nothing()`,
    ));

  test("two processes, which a pooler may put on one connection, name their cursors apart", () =>
    withItems(async (db, url) => {
      await db.sql`insert into item (weight) select generate_series(1, 1000)`;
      const [first, second] = [1, 2].map(() => project.node("out/loop.js", url).output);
      expect(first).toContain("enhance_cursor");
      expect(second).not.toBe(first);
    }));
});
