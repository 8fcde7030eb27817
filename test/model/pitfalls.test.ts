import Database from "libsql";
import { bind, connect, QueryError, StaleRecordError } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { stores } from "../support/stores.js";

const models = await compileModels(`
  import { Inverse, Min, Model, Version, type Int, type Many, type Ref } from "model-enhancer";
  export class Author extends Model {
    name = "";
    @Inverse("author") books!: Many<Book>;
    friends!: Many<Author>;
  }
  export class Book extends Model { author!: Ref<Author | null>; }
  export class Stay extends Model {
    @Min(0) start: Int = 0;
    end: Int = 0;
    @Version version!: Int;
    override async validate() {
      const issues = await super.validate();
      return this.end < this.start ? [...issues, { key: "end", rule: "order", message: "end is before start" }] : issues;
    }
  }
  export class Period extends Model {
    end!: Date;
    override async validate() {
      return this.end.getTime() > 0 ? [] : [{ key: "end", rule: "version", message: "end is too early" }];
    }
  }
`);
const { Author, Book, Stay, Period } = models;

describe.each(stores)("$name", ({ name, create }) => {
  let db;
  beforeEach(async () => void (db = await connect({ store: await create(), models: [Author, Book, Stay, Period] })));
  afterEach(() => db.close());

  const rolledBack = async (work) => {
    let result;
    const failing = db.transaction(async () => {
      result = await work();
      throw new Error("undo");
    });
    await expect(failing).rejects.toThrow("undo");
    return result;
  };

  test("raw SQL refuses two columns of one name", async () => {
    const author = await Author.create({ name: "Ada" });
    for (const _ of [1, 2]) await Book.create({ author });
    await expect(Book.sql`select * from book b join author a on a.id = b.author_id`).rejects.toThrow(QueryError);
    await expect(db.sql`select * from book b join author a on a.id = b.author_id`).rejects.toThrow('named "id"');
    const books = await Book.sql`select b.* from book b join author a on a.id = b.author_id order by b.id`;
    expect(books.map(({ id }) => id)).toEqual([1, 2]);
  });

  test("another record's handle cannot be assigned", async () => {
    const [ada, bob, eve] = [await Author.create(), await Author.create(), await Author.create()];
    ada.friends.add(eve);
    bob.friends = ada.friends;
    await expect(bob.save()).rejects.toThrow("call friends.set()");
    await expect(bob.save({ validate: false })).rejects.toThrow("call friends.set()");
    await ada.save();
    expect(await Author.count("?1 member of friends", eve)).toBe(1);

    const [first, second] = [await Book.create({ author: ada }), await Book.create()];
    second.author = first.author;
    await expect(second.save()).rejects.toThrow("call author.set()");
  });

  test("toJSON leaves out a Many that a new record never loaded", async () => {
    const author = await Author.create({ friends: [Author.build()] });
    await Book.create({ author });
    expect(author.toJSON()).not.toHaveProperty("books");
    expect(author.toJSON().friends).toHaveLength(1);
  });

  test("saves, bulk updates and bind go through a model's own validate", async () => {
    const order = { key: "end", rule: "order", message: "end is before start" };
    await expect(Stay.create({ start: 2, end: 1 })).rejects.toMatchObject({ errors: [order] });
    const stay = await Stay.create({ start: 1, end: 2 });
    await expect(Stay.find().update({ end: 0 })).rejects.toMatchObject({ errors: [order] });
    const { errors } = await bind(Stay, { start: -1, end: -2 }, { only: ["start", "end"] });
    expect(errors.map(({ key, rule }) => `${key} ${rule}`)).toEqual(["start min", "end order"]);

    await Stay.find().update({ end: 3 });
    stay.end = 4;
    await expect(stay.save()).rejects.toThrow(StaleRecordError);
    await Stay.build({ start: 2, end: 1 }).save({ validate: false });
    expect(await Stay.count()).toBe(2);
  });

  test("a copy of a rolled-back row cannot touch the row that gets its id", async () => {
    await Author.create({ name: "kept" });
    const [earlier, inserted, copy] = await rolledBack(async () => {
      const fresh = await Author.create({ name: "undone" });
      return [await Author.findById(1), fresh, await Author.findById(fresh.id)];
    });
    const successor = await Author.create({ name: "successor" });
    copy.name = "overwritten";
    for (const attempt of [() => copy.save(), () => copy.delete(), () => copy.refresh()])
      await expect(attempt()).rejects.toThrow(StaleRecordError);
    await expect(Book.create({ author: copy })).rejects.toThrow(/was deleted|does not exist/);
    successor.friends.add(copy);
    await expect(successor.save()).rejects.toThrow(/was deleted|does not exist/);

    for (const record of [earlier, inserted, await Author.findById(successor.id)]) {
      await record.save();
      record.name += "!";
      await record.save();
    }
    expect((await Author.findAll()).map((author) => author.name)).toEqual(["kept!", "successor!", "undone!"]);
  });

  test("nor can it be removed from a relation, queried by, or stand for the new row in a load", async () => {
    const author = await Author.create();
    const [book, stranger] = await rolledBack(async () => {
      await Book.create({ author });
      return [(await author.books.load())[0], await Author.findById((await Author.create()).id)];
    });
    const real = await Book.create({ author });
    await Author.create();
    const [loaded] = await author.books.load();
    expect(loaded).not.toBe(book);
    if (name === "postgres") return;
    expect(loaded.id).toBe(book.id);
    await expect(Book.delete({ author: stranger })).rejects.toThrow(StaleRecordError);
    await expect(stranger.books.load()).rejects.toThrow(StaleRecordError);
    author.books.remove(book);
    await expect(author.save()).rejects.toThrow(StaleRecordError);
    expect((await real.refresh()).author.id).toBe(author.id);
  });

  test("nor can the copy of a row whose id was chosen", async () => {
    const copy = await rolledBack(async () => (await Author.create({ id: 1 }), Author.findById(1)));
    await Author.create({ name: "successor" });
    copy.name = "overwritten";
    await expect(copy.save()).rejects.toThrow(StaleRecordError);
  });

  test("bind leaves a model's own validate out until the record is whole", async () => {
    const { errors } = await bind(Period, { end: "soon" }, { only: ["end"] });
    expect(errors.map(({ rule }) => rule)).toEqual(["type"]);
    await expect(Period.create({ end: new Date(0) })).rejects.toMatchObject({ errors: [{ rule: "version" }] });
  });

  test("a savepoint's rollback leaves copies of the outer transaction's rows usable", async () => {
    await db.transaction(async () => {
      await Author.create();
      const copy = await rolledBack(async () => (await Author.create(), Author.findById(1)));
      copy.name = "Ada";
      await copy.save();
    });
    expect((await Author.findAll()).map((author) => author.name)).toEqual(["Ada"]);
  });
});

test("a record that was loaded before its id was reused and rolled back stays usable", async () => {
  const database = new Database(":memory:");
  database.exec("CREATE TABLE period (id INTEGER PRIMARY KEY, end DATETIME NOT NULL)");
  const db = await connect({ store: sqlite(database), models: [Period] });
  const { id } = await Period.create({ end: new Date(1) });
  const period = await Period.findById(id);
  const failing = db.transaction(async () => {
    await Period.deleteAll();
    expect((await Period.create({ end: new Date(2) })).id).toBe(id);
    throw new Error("undo");
  });
  await expect(failing).rejects.toThrow("undo");
  period.end = new Date(3);
  await period.save();
  expect((await Period.findById(id)).end).toEqual(new Date(3));
  await db.close();
});
