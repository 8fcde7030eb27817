import { join } from "node:path";
import fc from "fast-check";
import { sqlite } from "model-enhancer/sqlite";
import { describe, expect, test } from "vitest";
import { compileModels, temporaryFolder } from "../support/project.js";
import { failureOf, names, open } from "../support/watching.js";

const { Article, Page, Before, After } = await compileModels(`
  import { Field, Indexed, Model } from "model-enhancer";
  @Indexed export class Article extends Model { @Field name!: string; note?: string; @Field body?: string; }
  @Indexed export class Page extends Model<string> { @Field name!: string; note?: string; @Field body?: string; }
  export class Before extends Model { name!: string; body?: string; }
  @Indexed export class After extends Model { @Field name!: string; body?: string; }
`);

describe.each([Article, Page].map((model) => [model.name, model]))("a search of %s", (_, model) => {
  const found = async (words) => names(await model.search(words).fetch());

  test("needs every word, in any field, whole and in any case", async () => {
    await open();
    await model.create({ name: "Red École", body: "Σοφία wrote to ada@example.com", note: "secret" });
    await model.create({ name: "red" });
    for (const words of ["école RED", "red σοφία", " Ada@Example.com! "])
      expect(await found(words)).toEqual(["Red École"]);
    for (const words of ["red blue", "re", "ecole", "secret", "", "?!"]) expect(await found(words)).toEqual([]);
  });

  test("finds a word that touches an emoji or a currency sign", async () => {
    await open();
    await model.create({ name: "great🙂 thanks🥰👍🏽 500₹ 20₺ ok😀" });
    for (const words of ["great", "great🙂", "thanks", "500 20 ok"]) expect(await found(words)).toHaveLength(1);
  });

  test("puts the best match first, and is a Query", async () => {
    await open();
    await model.create({ name: "a", body: `fox ${"and more ".repeat(20)}` });
    await model.create({ name: "b", body: "fox fox fox" });
    await model.create({ name: "c", body: "dog" });
    const query = model.search("fox");
    expect([names(await query.fetch()), names(await query.orderBy("name").fetch())]).toEqual([
      ["b", "a"],
      ["a", "b"],
    ]);
    expect([await query.limit(1).count(), (await query.page(2, 1).first()).name]).toEqual([2, "a"]);
    for await (const record of query.limit(1)) expect(record.name).toBe("b");
    expect(await query.limit(1).update({ body: "dog" })).toBe(1);
    expect([await model.search("dog").delete(), names(await model.findAll())]).toEqual([2, ["a"]]);
  });

  test("is in step with saves, bulk writes, raw SQL and rollbacks", async () => {
    const { db } = await open();
    const record = await model.create({ name: "one" });
    const current = async () => (await Promise.all(["one", "two", "three", "four"].map(found))).flat();
    record.name = "two";
    await record.save();
    expect(await current()).toEqual(["two"]);
    await model.find().update({ name: "three" });
    expect(await current()).toEqual(["three"]);
    await (model === Page ? db.sql`update page set name = 'four'` : db.sql`update article set name = 'four'`);
    await failureOf(() =>
      db.transaction(async () => {
        await model.deleteAll();
        throw new Error("undo");
      }),
    );
    await db.sql`vacuum`;
    expect(await current()).toEqual(["four"]);
    await record.delete();
    expect(await current()).toEqual([]);
  });
});

test("any text is a valid search, and finds the record that holds it", async () => {
  await open();
  const syntax = [
    '"',
    "'",
    "*",
    "^",
    ":",
    "(",
    ")",
    "-",
    "+",
    "{",
    " AND ",
    " OR ",
    " NOT ",
    "NEAR(",
    "c0:",
    " ",
    "é",
    "日本",
    "हिन्दी",
    "🙂",
    "\u0301",
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.string({ unit: fc.constantFrom(...syntax) }),
      fc.string({ unit: "binary" }),
      async (text, other) => {
        const { id } = await Article.create({ name: `word ${text}` });
        expect((await Article.search(`word ${text}`).orderBy("id desc").first())?.id).toBe(id);
        expect(await Article.search(`absent ${text}${other}`).count()).toBe(0);
      },
    ),
    { seed: 4, numRuns: 150 },
  );
  const long = Array.from({ length: 5000 }, (_, at) => `w${at}`).join(" ");
  for (const text of ["nul\0byte", "half\ud800pair", long, "x".repeat(100_000)])
    expect(await Article.search(text).count()).toBe(0);
});

test("covers rows that were there before @Indexed was", async () => {
  const store = sqlite(join(temporaryFolder(), "test.db"));
  const first = await open({ store, models: [Before] });
  await Before.create({ name: "old", body: "text" });
  await first.db.sql`alter table "before" rename to "after"`;
  await first.db.close();
  await open({ store, models: [After] });
  expect([await After.search("old").count(), await After.search("text").count()]).toEqual([1, 0]);
});

test("a model says what is indexed, and one without an index cannot be searched", () => {
  expect([Article.isIndexed(), Article.getIndexedFields()]).toEqual([true, ["name", "body"]]);
  expect([Before.isIndexed(), Before.getIndexedFields()]).toEqual([false, []]);
  expect(() => Before.search("a")).toThrow(/@Indexed/);
  expect(() => Article.search(undefined)).toThrow(expect.objectContaining({ name: "QueryError" }));
});
