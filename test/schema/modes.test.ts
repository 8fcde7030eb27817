import { beforeAll, describe, expect, test } from "vitest";
import { databases, using } from "./databases.js";
import { buildVersions, fill } from "./versions.js";

let first, grown, changed;
beforeAll(async () => {
  [first, grown, changed] = (await buildVersions()).map(({ models }) => models);
});

describe.each(databases)("$name", ({ place, open, run }) => {
  async function filled() {
    const where = await place();
    await using(open(where), first, () => fill(first));
    return [open(where), where];
  }

  test('"create" adds tables, columns and indexes, and keeps what no field has', async () => {
    const [store] = await filled();
    await using(store, grown, async (db) => {
      const book = await grown.Book.search("dusty").first();
      const { stock, weight, price, sold, level, remark, labels, size } = grown.Book.build();
      expect(book).toMatchObject({
        title: "Emma",
        stock,
        weight,
        price,
        sold,
        level,
        remark,
        labels,
        size,
        version: 0,
      });
      expect(await grown.Book.search("emma").count()).toBe(0);
      expect(await db.sql`select spare from book where id = 1`).toEqual([{ spare: "s" }]);
      const owner = await grown.Person.create({ name: "Ada" });
      await grown.Room.create({ name: "Hall", owner });
      await expect(owner.delete()).rejects.toMatchObject({ name: "ConstraintError", field: "owner" });
    });
    expect(await using(store, grown, () => grown.Book.count(), { schema: "check" })).toBe(2);
  });

  test('"create" names everything that needs a migration, and writes nothing', async () => {
    const [store] = await filled();
    const error = await using(store, changed).catch((failure) => failure);
    expect(error.name).toBe("SchemaError");
    expect(error.message.split("\n").slice(1, -1).toSorted()).toEqual([
      expect.stringMatching(/^- Book.author: it is new and required.*initial value/),
      expect.stringMatching(/^- Book.note: .*holds nulls/),
      expect.stringMatching(/^- Book.pages: it is of type int, but .* is text/i),
      expect.stringMatching(/^- Book.place: .*refers to "shelf"/),
      expect.stringMatching(/^- Book.title: it is optional/),
      expect.stringMatching(/^- Book: .*"legacy".*blocks inserts/),
      expect.stringMatching(/^- Shelf.name: it is unique/),
    ]);
    expect(await using(store, first, () => first.Book.count(), { schema: "check" })).toBe(2);
  });

  test('"check" lists every difference, and changes nothing', async () => {
    const [store] = await filled();
    const { message } = await using(store, grown, undefined, { schema: "check" }).catch((failure) => failure);
    for (const part of [
      'table "person"',
      'table "book_readers"',
      "Book.stock",
      "Book.title: the index",
      "full-text",
      '"spare"',
    ])
      expect(message).toContain(part);
    expect(await using(store, first, () => first.Book.search("emma").count(), { schema: "check" })).toBe(1);
  });

  test('"none" neither looks nor creates', async () => {
    const [store] = await filled();
    await using(store, changed, async () => expect(await changed.Shelf.count()).toBe(2), { schema: "none" });
    await expect(using(open(await place()), first, () => first.Book.count(), { schema: "none" })).rejects.toThrow(
      "book",
    );
  });

  test("tables that are made in a transaction go with its rollback, and come again", async () => {
    const driver = await open(await place()).open();
    const column = { name: "id", field: "id", type: "int", nullable: false };
    const late = {
      name: "late",
      model: "Late",
      columns: [column],
      primaryKey: ["id"],
      generated: true,
      indexes: [],
      search: [],
    };
    const check = async (connection, table = late) => connection.migrate([table], "check");
    const transaction = await driver.begin();
    await transaction.migrate([late], "create");
    await expect(check(transaction, { ...late, name: "other" })).rejects.toThrow("is missing");
    await check(transaction);
    await transaction.rollback();
    await expect(check(driver)).rejects.toThrow("is missing");
    await driver.migrate([late], "create");
    await check(driver);
    await driver.close();
  });

  test("the format is recorded, and a newer one is refused in every mode", async () => {
    const [store, where] = await filled();
    expect(await using(store, first, (db) => db.sql`select * from enhance_format`)).toEqual([{ version: 1 }]);
    await run(where, "UPDATE enhance_format SET version = 2");
    for (const schema of ["create", "check", "none"])
      await expect(using(store, first, undefined, { schema })).rejects.toMatchObject({
        name: "SchemaError",
        message: expect.stringMatching(/format 2.*Upgrade/),
      });
  });
});
