import { gt, lte } from "model-enhancer";
import { beforeEach, describe, expect, test } from "vitest";
import { failureOf, ids, names, open } from "../support/watching.js";
import { models, withPeople, withRows } from "./people.js";

const { Person, Row, Ruled, Logged, seen } = models;
const numbers = async (model) => (await model.findAll()).map(({ n }) => n);

beforeEach(() => void (seen.length = 0));

describe("update and delete", () => {
  test("are one statement where nothing needs the rows, and honour order and paging", async () => {
    const { during } = await withRows(5);
    const middle = Row.find().orderBy("n desc").offset(1).limit(2);
    expect(await during(async () => expect(await middle.update({ n: 0 })).toBe(2))).toHaveLength(1);
    expect(await numbers(Row)).toEqual([1, 2, 0, 0, 5]);
    expect(await during(async () => expect(await middle.delete()).toBe(2))).toHaveLength(1);
    expect(await Row.find().limit(0).delete()).toBe(0);
    expect(ids(await Row.findAll())).toEqual([3, 4, 5]);
  });

  test("follow paths, and set relations and null", async () => {
    const { ada, chess } = await withPeople();
    expect(await Person.find("boss.name", "Ada").update({ city: null })).toBe(1);
    expect(await Person.find({ city: null }).update({ boss: ada, clubs: [chess] })).toBe(2);
    expect(await Person.delete("boss.name = 'Ada' and ?1 member of clubs", chess)).toBe(2);
    expect(names(await Person.findAll())).toEqual(["Ada", "100%"]);
  });

  test("run rules and hooks for each row, all or none", async () => {
    await open();
    for (const n of [1, 13, 3]) await Ruled.create({ n });
    expect(await failureOf(() => Ruled.find().update({ n: -1 }))).toMatchObject({
      name: "ValidationError",
      field: "n",
    });
    await expect(Ruled.deleteAll()).rejects.toThrow("unlucky");
    expect(await numbers(Ruled)).toEqual([1, 13, 3]);
    seen.length = 0;
    expect([await Ruled.find().update({ n: 3 }), await Ruled.delete({ id: gt(1) })]).toEqual([3, 2]);
    expect(seen).toEqual(["update 1", "update 2", "remove 2", "remove 3"]);
  });

  test("give each record its own copy of a value that a hook may change", async () => {
    await open();
    await Promise.all([Logged.create(), Logged.create()]);
    await Logged.find().update({ marks: [0] });
    expect((await Logged.findAll()).map(({ marks }) => marks.join())).toEqual(["0,1", "0,2"]);
  });

  test.each([[{ id: 1 }], [{ version: 1 }], [{ m: 1 }], [null]])("update(%j) is refused", async (values) => {
    await withRows(1);
    expect((await failureOf(() => Row.find().update(values))).name).toBe("QueryError");
  });
});

describe("for await", () => {
  const leftovers = (db) => db.sql`select name from sqlite_temp_master`;

  test("gives every row in order, a batch at a time", async () => {
    const { during } = await withRows(1200);
    const order = [];
    const statements = await during(async () => {
      for await (const row of Row.find().orderBy("n desc").offset(200)) order.push(row.n);
    });
    expect(order).toEqual(Array.from({ length: 1000 }, (_, at) => 1000 - at));
    expect(statements).toHaveLength(3);
  });

  test.each(["outside", "inside"])("meets each row once, whatever the loop writes %s a transaction", async (where) => {
    const { db } = await withRows(600);
    const met = [];
    const loop = async () => {
      for await (const row of Row.find().orderBy("n")) {
        met.push(row.id);
        if (row.id === 1) await Row.delete("id > 590");
        row.n += 1000;
        await db.transaction(() => Promise.all([row.save(), Row.create({ n: 999 })]));
      }
    };
    await (where === "inside" ? db.transaction(loop) : loop());
    expect(met).toEqual(Array.from({ length: 590 }, (_, at) => at + 1));
    expect([await Row.count({ n: gt(1000) }), await leftovers(db)]).toEqual([590, []]);
  });

  test("nests, and leaves nothing behind after a break or an error", async () => {
    const { db } = await withRows(3);
    const pairs = [];
    const loop = async () => {
      for await (const outer of Row.find()) {
        for await (const inner of Row.find({ n: lte(outer.n) })) if (pairs.push(inner.n) === 2) break;
        if (outer.n === 2) throw new Error("stop");
      }
    };
    await expect(loop()).rejects.toThrow("stop");
    expect([pairs, await leftovers(db)]).toEqual([[1, 1], []]);
  });

  test("can go on inside a transaction that began after it", async () => {
    const { db } = await withRows(501);
    const iterator = Row.find()[Symbol.asyncIterator]();
    let count = 1;
    await iterator.next();
    await db.transaction(async () => {
      while (!(await iterator.next()).done) count++;
    });
    expect(count).toBe(501);
  });
});

describe("raw sql", () => {
  test("gives whole records in its own order", async () => {
    const { ada } = await withPeople();
    const people = await Person.sql`select id from person where boss_id = ${ada} or not active order by age desc`;
    expect(names(people)).toEqual(["Émile", "bob"]);
    expect(people[0].boss).toBe(people[1]);
    expect((await failureOf(() => Person.sql`select name from person`)).message).toContain("db.sql");
  });

  test("binds every kind of value", async () => {
    const { db } = await withPeople();
    const [text, big, bytes] = ["'; drop table person; --", 2n ** 62n, new Uint8Array([1])];
    const [row] =
      await db.sql`select ${text} text, ${big} big, ${bytes} bytes, ${1} || '' one, ${0.5} half, ${null} none`;
    expect(row).toStrictEqual({ text, big, bytes, one: "1", half: 0.5, none: null });
    expect(await db.sql`select id from person where born = ${new Date("1960-03-02")} and active = ${false}`).toEqual([
      { id: 3 },
    ]);
    expect(ids(await Person.sql`select id from person where id in (select value from json_each(${[2, 4]}))`)).toEqual([
      2, 4,
    ]);
  });

  test("refuses undefined, a plain string and a second statement", async () => {
    const { db } = await withRows(1);
    for (const attempt of [
      () => db.sql`select ${undefined}`,
      () => db.sql("select 1"),
      () => db.sql`update "row" set n = 2; update "row" set n = 3`,
      () => db.sql`create trigger a after insert on "row" begin select 1; end; update "row" set n = 3`,
    ]) {
      expect((await failureOf(attempt)).name).toBe("QueryError");
    }
    expect(await db.sql`select ';' "a;b" /* ; x */ from "row" where n = 1; -- ; y`).toEqual([{ "a;b": ";" }]);
    await db.sql`create trigger b after insert on "row" begin select 1; update "row" set n = 7; end;`;
    await Row.create();
    expect(await numbers(Row)).toEqual([7, 7]);
  });

  test("reports a broken constraint by field", async () => {
    const { db } = await withRows(1);
    expect(await failureOf(() => db.sql`update "row" set n = null`)).toMatchObject({
      name: "ConstraintError",
      field: "n",
    });
  });
});
