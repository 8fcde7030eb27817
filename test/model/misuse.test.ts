import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { expect, test } from "vitest";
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
