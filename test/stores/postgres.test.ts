import { execFile } from "node:child_process";
import { inspect, promisify } from "node:util";
import { oneOf } from "model-enhancer";
import { postgres } from "model-enhancer/postgres";
import { storeConformance } from "model-enhancer/testing";
import pg from "pg";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { using } from "../schema/databases.js";
import { createProject } from "../support/project.js";
import { emptyPostgres, postgresUrl, queryPostgres } from "../support/stores.js";

test("a source or an option that cannot work is refused, and never shown", () => {
  for (const source of [undefined, "", "mysql://user:secret@host/db", {}, new pg.Client()])
    expect(() => postgres(source)).toThrow(/^postgres\(\) takes a URL(?!.*secret)/);
  expect(() => postgres("postgres://host/db", { poolSize: 0 })).toThrow("poolSize");
});

describe.skipIf(!postgresUrl)("on a server", () => {
  let project, Item;
  beforeAll(async () => {
    project = createProject({
      "src/item.ts": `import { Field, Indexed, Mask, Model, type Int } from "model-enhancer";
        @Indexed export class Item extends Model { @Field @Mask name?: string; count?: Int; weight?: number; time?: Date; parent?: Item; }`,
      "src/main.ts": `import { connect } from "model-enhancer";
        import { postgres } from "model-enhancer/postgres";
        import { Item } from "./item.js";
        declare const process: { argv: string[] };
        await connect({ store: postgres(process.argv[2]!) });
        await Item.create();`,
    }).build();
    ({ Item } = await project.import("out/item.js"));
  });

  function poolOn(connectionString, options) {
    const pool = new pg.Pool({ connectionString, ...options });
    onTestFinished(() => pool.end());
    return pool;
  }

  async function withSettings(settings) {
    const url = new URL(await emptyPostgres());
    url.searchParams.set("options", `${url.searchParams.get("options")} ${settings.map((it) => `-c ${it}`).join(" ")}`);
    return url.href;
  }

  async function conforms(createStore, names) {
    const cases = storeConformance({ createStore }).filter(({ name }) => names.test(name));
    expect(cases.length).toBeGreaterThan(0);
    for (const { run } of cases) await run();
  }

  test.each(["UTC", "America/Los_Angeles"])("values depend on no setting or parser, in %s", async (zone) => {
    const settings = [`TimeZone=${zone}`, "DateStyle=German", "extra_float_digits=0", "bytea_output=escape"];
    const types = { getTypeParser: () => () => "garbled" };
    await conforms(
      async () => postgres(poolOn(await withSettings(settings), { types })),
      /^types: (time|day|real|bytes|big|flag|data) /,
    );
  });

  test("times come back exact on either side of midnight and of a month's end, in any zone", async () => {
    const times = Array.from({ length: 3000 }, (_, at) => new Date(Date.UTC(1900, 0, 1) + at * 1_444_444_450));
    await using(postgres(await emptyPostgres(), { poolSize: 1 }), [Item], async (db) => {
      await db.sql`insert into item (time) select value::timestamptz from json_array_elements_text(${times.map((time) => time.toJSON())})`;
      for (const zone of ["UTC", "Europe/Amsterdam", "America/St_Johns", "Pacific/Kiritimati"]) {
        await db.sql`select set_config('TimeZone', ${zone}, false)`;
        expect((await Item.findAll()).map(({ time }) => time)).toEqual(times);
      }
    });
  });

  test("a database with a locale of its own sorts, folds and searches alike", async () => {
    const name = `icu_${process.pid}`;
    await queryPostgres(
      postgresUrl,
      `CREATE DATABASE ${name} TEMPLATE template0 LOCALE_PROVIDER icu ICU_LOCALE 'tr' LOCALE 'C.UTF-8'`,
    );
    onTestFinished(() => queryPostgres(postgresUrl, `DROP DATABASE ${name}`));
    const url = Object.assign(new URL(postgresUrl), { pathname: name }).href;
    const createStore = () =>
      queryPostgres(url, "DROP SCHEMA public CASCADE; CREATE SCHEMA public").then(() => postgres(url));
    await conforms(createStore, /^ordering: (text|by a path|string keys)|letter case|^search: (splits|needs)/);
  });

  test("a database that is not in UTF8 gets a warning", async () => {
    const name = `ascii_${process.pid}`;
    await queryPostgres(postgresUrl, `CREATE DATABASE ${name} TEMPLATE template0 ENCODING 'SQL_ASCII' LOCALE 'C'`);
    onTestFinished(() => queryPostgres(postgresUrl, `DROP DATABASE ${name}`));
    const url = Object.assign(new URL(postgresUrl), { pathname: name }).href;
    expect(project.node("out/main.js", url)).toMatchObject({ status: 0, stderr: expect.stringContaining("SQL_ASCII") });
  });

  test("a pool of one connection serves loops, and so does prepare: false", async () => {
    await conforms(async () => postgres(await emptyPostgres(), { poolSize: 1 }), /loop may write/);
    await conforms(
      async () => postgres(await emptyPostgres(), { prepare: false }),
      /^for await: (gives|a loop)|failed statement/,
    );
  });

  test("prepared statements are named and bounded, or absent", async () => {
    const prepared = async (options) => {
      const pool = poolOn(await emptyPostgres(), { max: 1 });
      await using(postgres(pool, options), [Item], async () => {
        for (let bits = 0; bits < 600; bits++) {
          const terms = [...bits.toString(2)].map((bit) => (bit === "1" ? "name is null" : "count is null"));
          await Item.count(terms.join(" or "));
        }
      });
      return Number((await pool.query("SELECT count(*) FROM pg_prepared_statements")).rows[0].count);
    };
    expect([await prepared(), await prepared({ prepare: false })]).toEqual([500, 0]);
  });

  test("a statement is prepared again after its table changes or it is deallocated", async () => {
    await using(postgres(await emptyPostgres(), { poolSize: 1 }), [Item], async (db) => {
      await Item.create({ count: 1 });
      const read = async () => expect((await Item.findById(1)).count).toBe(1);
      await read();
      await db.sql`alter table item alter count type integer`;
      await db.transaction(read);
      await db.sql`deallocate all`;
      await read();
    });
  });

  test("search and order use their indexes", async () => {
    const seen = [];
    const url = await withSettings(["enable_seqscan=off"]);
    const onQuery = (sql, params) => seen.push([`EXPLAIN ${sql}`, params]);
    await using(
      postgres(url),
      [Item],
      () =>
        Item.search("word")
          .count()
          .then(() => Item.find().orderBy("parent").first()),
      { onQuery },
    );
    expect(inspect(await queryPostgres(url, ...seen[0]))).toContain("Bitmap Index Scan on enhance_item_search");
    expect(inspect(await queryPostgres(url, ...seen[1]))).toContain("Index Scan using item_parent_id");
  });

  test("several processes create the schema at once, and exit without close()", async () => {
    const url = await emptyPostgres();
    await Promise.all([1, 2, 3].map(() => promisify(execFile)(process.execPath, [project.path("out/main.js"), url])));
    expect(await using(postgres(url), [Item], () => Item.count(), { schema: "check" })).toBe(3);
    const shared = await withSettings(["default_transaction_isolation=serializable"]);
    await Promise.all([1, 2, 3, 4].map(() => using(postgres(shared), [Item], () => Item.create())));
    expect(await queryPostgres(shared, "SELECT * FROM enhance_format")).toEqual([{ version: 1 }]);
  });

  test("a dropped connection fails the work in flight, and the next query succeeds", async () => {
    const name = `dropped_${process.pid}`;
    const backends = (what, state = "%") =>
      queryPostgres(postgresUrl, `SELECT ${what} FROM pg_stat_activity WHERE application_name = $1 AND state LIKE $2`, [
        name,
        state,
      ]);
    const drop = () => backends("pg_terminate_backend(pid, 5000)");
    const lost = { name: "DatabaseError", message: expect.stringContaining("connection to PostgreSQL was lost") };
    await using(postgres(await withSettings([`application_name=${name}`])), [Item], async (db) => {
      await Promise.all([1, 2, 3].map(() => Item.create()));
      await drop();
      expect(await Item.count()).toBe(3);

      const sleeping = db.sql`select pg_sleep(60)`.catch((error) => error);
      await vi.waitFor(async () => expect(await backends("1", "active")).toHaveLength(1), 30_000);
      await drop();
      expect(await sleeping).toMatchObject(lost);

      const item = Item.build();
      await expect(db.transaction(() => item.save().then(drop))).rejects.toMatchObject(lost);
      expect([item.id, await Item.count()]).toEqual([undefined, 3]);
    });
  });

  test("errors show no value and no password, and nothing is rounded", async () => {
    const url = await emptyPostgres();
    await queryPostgres(
      url,
      "CREATE TABLE item (id serial PRIMARY KEY, name uuid, count bigint CHECK (count <> 4242), weight integer)",
    );
    const shown = async (work) =>
      inspect(
        await work.then(
          () => expect.unreachable(),
          (error) => error,
        ),
        { showHidden: true },
      );
    await using(postgres(url), [Item], async (db) => {
      expect(await shown(Item.create({ name: "hunter2" }))).toMatch(/^(?![^]*hunter2).*does not fit its type/);
      expect(await shown(Item.count({ name: oneOf(["hunter2"]) }))).not.toContain("hunter2");
      expect(await shown(Item.create({ count: 4242 }))).toMatch(/^ConstraintError(?![^]*4242)/);
      await expect(Item.create({ weight: 1.5 })).rejects.toMatchObject({ name: "DatabaseError", code: "22P02" });
      await db.sql`insert into item (count) values (9007199254740993)`;
      await expect(Item.findAll()).rejects.toThrow("bigint");
    });
    const wrong = Object.assign(new URL(url), { username: "nobody", password: "hunter2" }).href;
    expect(await shown(using(postgres(wrong), [Item]))).toMatch(/^(?![^]*hunter2).*Cannot connect to PostgreSQL/);
  });

  test("raw SQL can set the isolation level, but cannot leave a transaction open in the pool", async () => {
    await using(postgres(await emptyPostgres()), [Item], async (db) => {
      const level = await db.transaction(async () => {
        await db.sql`set transaction isolation level serializable`;
        return db.sql`show transaction_isolation`;
      });
      expect(level).toEqual([{ transaction_isolation: "serializable" }]);
      await expect(db.sql`begin`).rejects.toThrow("db.transaction()");
      const failed = db.transaction(() => Item.create().then(() => db.sql`release savepoint missing`.catch(() => {})));
      await expect(failed).rejects.toThrow("rolled the transaction back");
      await expect(db.sql`copy item from stdin`).rejects.toMatchObject({ name: "DatabaseError" });
      const time = new Date("1999-12-31T23:59:59.999Z");
      expect(await db.sql`select ${time}::timestamptz as time, ${2n ** 60n}::int8 as big`).toEqual([
        { time, big: 2n ** 60n },
      ]);
    });
  });
});
