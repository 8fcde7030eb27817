import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadFixtures } from "model-enhancer/fixtures";
import { history, withActor } from "model-enhancer/tracking";
import { describe, expect, test } from "vitest";
import { root } from "../support/project.js";
import { stores } from "../support/stores.js";
import { pause, rolledBack } from "../support/watching.js";
import { headlines, models, tracked } from "./library.js";

const { Author, Quote, Publisher, Topic, Memo, Visit } = models;
const quotesSample = join(root, "../shared/samples/quotes/initial-data.yml");

const poe = () =>
  Author.create({
    age: 40,
    publisher: Publisher.build(),
    topics: [Topic.build({ id: "a" })],
    quotes: [Quote.build(), Quote.build()],
  });

describe.each(stores)("on $name", ({ create }) => {
  const start = async () => tracked(await create());

  test("a save and its cascades are one block, children before their parent", async () => {
    const { blocks } = await start();
    await poe();
    expect(blocks.map(headlines)).toEqual([
      ["PERSIST Publisher 1", "PERSIST Topic a", "PERSIST Quote 1", "PERSIST Quote 2", "PERSIST Author 1"],
    ]);
    expect(blocks[0][2]).toEqual({
      event: "POST PERSIST",
      at: expect.any(Date),
      actor: "_UNKNOWN_",
      model: "Quote",
      id: 1,
      transaction: blocks[0][4].transaction,
      values: { id: 1, quotation: "q", author: 1 },
      changes: { quotation: { from: null, to: "q" }, author: { from: null, to: 1 } },
    });
  });

  test("a removal has the values, and the ids of relations that were never loaded", async () => {
    const { entriesOf } = await start();
    await poe();
    const entries = await entriesOf(async () => (await Author.findById(1)).delete());
    expect(headlines(entries)).toEqual(["REMOVE Quote 1", "REMOVE Quote 2", "REMOVE Author 1"]);
    expect(entries[2].values).toMatchObject({
      last_name: "Poe",
      age: "**",
      publisher: 1,
      topics: ["a"],
      quotes: [1, 2],
    });
    expect(entries[2].changes.last_name).toEqual({ from: "Poe", to: null });
  });

  test("an update has the old values of the row, not those of a stale copy", async () => {
    const { entriesOf } = await start();
    const [stale, twin] = [await poe(), await Author.findById(1)];
    await Author.find().update({ first_name: "Edgar", last_name: "Perry" });
    stale.last_name = twin.last_name = "Pym";
    const [entry] = await entriesOf(() => stale.save());
    expect([entry.changes, entry.values.first_name]).toEqual([{ last_name: { from: "Perry", to: "Pym" } }, "Edgar"]);
    expect(await entriesOf(() => twin.save())).toEqual([]);
  });

  test("a change to a to-many alone is an entry of the side that stores it", async () => {
    const { entriesOf } = await start();
    const [author, topic] = [await poe(), await Topic.create({ id: "b" })];
    const changes = async (record) =>
      (await entriesOf(() => record.save())).map((entry) => [entry.model, entry.changes]);
    author.topics.add(topic);
    expect(await changes(author)).toEqual([["Author", { topics: { from: ["a"], to: ["a", "b"] } }]]);
    topic.authors.remove(author);
    expect(await changes(topic)).toEqual([["Author", { topics: { from: ["a", "b"], to: ["a"] } }]]);
    const other = await Author.create();
    other.quotes.add(await Quote.findById(1));
    expect(await changes(other)).toEqual([["Quote", { author: { from: 1, to: 2 } }]]);
  });

  test("bulk writes give an entry for each row that they change", async () => {
    const { entriesOf } = await start();
    await poe();
    await Quote.create({ quotation: "new", author: await Author.create() });
    const of = async (work) => headlines(await entriesOf(work));
    expect(await of(() => Quote.find().update({ quotation: "new" }))).toEqual(["UPDATE Quote 1", "UPDATE Quote 2"]);
    expect(await of(() => Quote.find().limit(1).delete())).toEqual(["REMOVE Quote 1"]);
    expect(await of(() => Author.delete({ id: 2 }))).toEqual(["REMOVE Quote 3", "REMOVE Author 2"]);
    expect(await of(() => Author.deleteAll())).toEqual(["REMOVE Quote 2", "REMOVE Author 1"]);
  });

  test("no change, @NoTracking and raw SQL give none", async () => {
    const { db, blocks } = await start();
    const author = await poe();
    author.topics.add(await Topic.findById("a"));
    await author.save();
    await (await Visit.create()).delete();
    await db.sql`update author set last_name = 'Pym'`;
    expect([blocks.length, (await history(author)).length, await history(Visit, 1)]).toEqual([1, 1, []]);
  });

  test("what an inherited @PreUpdate changes is tracked", async () => {
    const { entriesOf } = await start();
    await Memo.create();
    const [{ changes }] = await entriesOf(() => Memo.find().update({ text: "b" }));
    expect(changes).toEqual({ text: { from: "", to: "b" }, edits: { from: 0, to: 1 }, version: { from: 0, to: 1 } });
  });

  test("an entry keeps the values of its moment", async () => {
    const { db, blocks } = await start();
    await db.transaction(async () => {
      const memo = await Memo.create({ data: { date: "first" } });
      memo.data.date = "second";
      await memo.save();
      memo.data.date = "unsaved";
    });
    expect(blocks[0].map(({ values }) => values.data.date)).toEqual(["first", "second"]);
  });

  test("a rolled-back transaction or savepoint leaves none", async () => {
    const { db, blocks } = await start();
    await rolledBack(db, poe);
    await db.transaction(async () => {
      await Topic.create({ id: "kept" });
      await rolledBack(db, () => Topic.create({ id: "dropped" }));
      await db.transaction(() => Topic.create({ id: "inner" }));
      expect([blocks, (await history(Topic, "kept")).length]).toEqual([[], 1]);
    });
    expect(blocks.map(headlines)).toEqual([["PERSIST Topic kept", "PERSIST Topic inner"]]);
    expect(await db.sql`select record_id from enhance_history order by id`).toEqual([
      { record_id: "kept" },
      { record_id: "inner" },
    ]);
  });

  test("the actor is right under interleaved work, also within one transaction", async () => {
    const { db, blocks } = await start();
    const act = (name, at) =>
      withActor(name, async () => {
        for (let turn = 0; turn < at % 3; turn++) await pause();
        const memo = await Memo.create({ text: name });
        await pause();
        await memo.delete();
      });
    await Promise.all([..."abcdef"].map(act));
    await withActor("outer", () => db.transaction(() => Promise.all([..."uvwxyz"].map(act))));
    expect(blocks.flat().map(({ actor }) => actor)).toEqual(blocks.flat().map(({ values }) => values.text));
    expect([blocks.flat().length, new Set(blocks.flat().map(({ transaction }) => transaction)).size]).toEqual([24, 13]);
  });

  test("the quotes sample gives its entries", async ({ skip }) => {
    if (!existsSync(quotesSample)) skip("../shared/samples is absent");
    const { entriesOf } = await start();
    const loaded = await entriesOf(() => loadFixtures(quotesSample));
    expect(loaded.map(({ event, actor }) => `${event} ${actor}`)).toEqual(Array(6).fill("POST PERSIST _YAML_"));
    expect(loaded.filter(({ model }) => model === "Author").map(({ values }) => values.age)).toEqual(["**", "**"]);
    const removed = await entriesOf(async () => (await Author.findById(2)).delete());
    expect(headlines(removed)).toEqual(["REMOVE Quote 2", "REMOVE Quote 3", "REMOVE Quote 4", "REMOVE Author 2"]);
  });
});
