import { inspect } from "node:util";
import Database from "libsql";
import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { expect, test, vi } from "vitest";
import { compileModels } from "../support/project.js";

test("values given to new or to save() are refused, not dropped", async () => {
  const { Book } = await compileModels(
    'import { Model } from "model-enhancer"; export class Book extends Model { title = ""; }',
  );
  const db = await connect({ store: sqlite(":memory:") });
  expect(() => new Book({ title: "Jenny" })).toThrow("Call Book.build");
  await expect(new Book().save({ title: "Jenny" })).rejects.toThrow("Set Book.title first");
  expect(await Book.count()).toBe(0);
  await db.close();
});

test("a second argument to orderBy and an unknown option of connect are refused", async () => {
  const { Pen } = await compileModels(
    'import { Model } from "model-enhancer"; export class Pen extends Model { colour = ""; }',
  );
  expect(() => Pen.find().orderBy("colour", "desc")).toThrow('takes one string, such as "name desc, age"');
  await expect(connect({ store: sqlite(":memory:"), plugin: [] })).rejects.toThrow('Did you mean "plugins"?');
});

test("a forgotten await, and other libraries' filters, get a remedy of their own", async () => {
  const { Shelf, Copy } = await compileModels(`
    import { Model, type Int, type Many, type Ref } from "model-enhancer";
    export class Shelf extends Model { spares!: Many<Shelf>; }
    export class Copy extends Model { shelf!: Shelf; home!: Ref<Shelf | null>; year: Int = 0; }
  `);
  const db = await connect({ store: sqlite(":memory:"), models: [Copy] });
  const shelf = await Shelf.create();
  await expect(Copy.count({ shelf: Shelf.findById(1) })).rejects.toThrow("Await it first.");
  await expect(Copy.count({ shelf: Shelf.find() })).rejects.toThrow("is a query. Run it first");
  await expect(Copy.count({ year: { gt: 1 } })).rejects.toThrow("gt(1)");
  await expect(Copy.count({ year: [1] })).rejects.toThrow("oneOf()");
  await expect(Copy.create({ shelf: Shelf.findById(1) })).rejects.toThrow("must be a Shelf, not a promise");
  await expect(db.transaction(Promise.resolve())).rejects.toThrow("Pass the work as a function");

  const copy = await Copy.create({ shelf, home: shelf });
  expect([`${copy.home}`, inspect(shelf.spares)]).toEqual(["Ref<Shelf>[1]", "Many<Shelf>"]);
  copy.home = shelf;
  await expect(copy.save()).rejects.toThrow("given to home.set()");
  await db.close();
});

test("connect warns once of a field that may have been renamed", async () => {
  const { Atlas } = await compileModels(
    'import { Model } from "model-enhancer"; export class Atlas extends Model { published?: number; title?: string; }',
  );
  const database = new Database(":memory:");
  database.exec("CREATE TABLE atlas (id INTEGER PRIMARY KEY, year REAL)");
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  await (await connect({ store: sqlite(database), models: [Atlas] })).close();
  expect(warn.mock.calls).toEqual([
    [expect.stringMatching(/^Atlas.published .* name: "year"/), "ModelEnhancerWarning"],
  ]);
  warn.mockRestore();
});
