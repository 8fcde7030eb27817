// The first release wrote fixtures/stored/sqlite and postgres. They never change: every later release must open them.
import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { history, tableLog, tracking } from "model-enhancer/tracking";
import { describe, expect, test } from "vitest";
import { databases, using } from "../schema/databases.js";
import { compileModels, root } from "../support/project.js";

const stored = (name) => join(root, "fixtures/stored", name);
const { Author, Book, Tag } = await compileModels(readFileSync(stored("models.ts"), "utf8"));

const BOOK = {
  title: "Émile, ou De l'éducation",
  weight: 0.30000000000000004,
  pages: 512,
  inPrint: true,
  sold: 9223372036854775807n,
  addedAt: new Date("1969-12-31T23:59:59.999Z"),
  publishedOn: "1762-05-24",
  price: "12.50",
  cover: new Uint8Array([0, 255, 16]),
  binding: "hard",
  keywords: ["a", "😀"],
  size: { width: 13.5, height: 21 },
};

describe.each(databases)("$name", ({ name, place, open, run }) => {
  test.each(["create", "check", "none"])("format 1 opens with schema: %s", async (schema) => {
    const where = await place();
    if (name === "sqlite") copyFileSync(stored("sqlite/format-1.sqlite"), where);
    else await run(where, readFileSync(stored("postgres/format-1.sql"), "utf8"));
    const work = async () => {
      const book = await Book.search("ÉMILE éducation").first();
      const author = { id: 1, name: "Rousseau", pin: "1712", version: 1 };
      expect(book).toMatchObject({ ...BOOK, id: 1, author, tags: [{ id: "007", label: "Classics" }] });
      expect(await Tag.search("classics").count()).toBe(1);

      const [created] = await history(book);
      expect(created).toMatchObject({ event: "POST PERSIST", actor: "librarian", values: { ...BOOK, tags: ["007"] } });
      const [, renamed] = await history(book.author);
      expect(renamed).toMatchObject({ values: { pin: "****" }, changes: { name: { from: "Jean", to: "Rousseau" } } });
      expect((await history(Author, 2)).map(({ event }) => event)).toEqual(["POST PERSIST", "POST REMOVE"]);

      expect((await Author.create({ name: "Next" })).id).toBe(3);
      const twin = Book.build({ ...BOOK, price: "12.5", author: book.author });
      await expect(twin.save({ validate: false })).rejects.toMatchObject({ name: "ConstraintError", field: "price" });
      await Object.assign(twin, { title: "Confessions", price: "1" }).save();
      expect(await Book.search("confessions").count()).toBe(1);
    };
    await using(open(where), [Book], work, { schema, plugins: [tracking({ sinks: [tableLog()] })] });
  });
});
