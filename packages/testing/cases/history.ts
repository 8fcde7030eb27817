import assert from "node:assert/strict";
import type { Database } from "../../model/database.js";
import { history, tableLog, tracking, withActor } from "../../tracking/index.js";
import { pluck, type Cases, type Setup } from "../kit.js";
import { addPost } from "./relations.js";
import { VALUES } from "./types.js";

export function tracked({ session }: Setup, work: (db: Database) => Promise<void>): Promise<void> {
  return session(work, { plugins: [tracking({ sinks: [tableLog()] })] });
}

export const historyCases: Cases<Setup> = {
  "each write has an entry, with its actor and changes, masked": (setup) =>
    tracked(setup, async () => {
      const { Author } = setup;
      const start = Date.now();
      const author = await withActor("ada", () => Author.create({ name: "a", email: "a@b.c" }));
      await Author.find().update({ name: "b" });
      await Author.deleteAll();
      const entries = await history(Author, author.id);
      assert.deepEqual(
        entries.map(({ event, actor, values }) => [event, actor, values.name, values.email]),
        [
          ["POST PERSIST", "ada", "a", "*****"],
          ["POST UPDATE", "_UNKNOWN_", "b", "*****"],
          ["POST REMOVE", "_UNKNOWN_", "b", "*****"],
        ],
      );
      assert.deepEqual(entries[1].changes, { name: { from: "a", to: "b" } });
      assert.ok(entries.every(({ at }) => at.getTime() >= start && at.getTime() <= Date.now()));
    }),

  "entries keep every type": (setup) =>
    tracked(setup, async () => {
      const values = Object.fromEntries(Object.entries(VALUES).map(([field, list]) => [field, list[1]]));
      const [entry] = await history(await setup.Sample.create(values));
      assert.deepEqual(entry.values, { id: 1, ...values, note: null });
    }),

  "entries share their transaction's fate": (setup) =>
    tracked(setup, async (db) => {
      const { Person } = setup;
      const person = await Person.create({ name: "a" });
      await assert.rejects(db.transaction(() => Person.deleteAll().then(() => assert.fail("roll back"))));
      await db.transaction(async () => {
        for (let age = 1; age <= 60; age++) await Object.assign(person, { age }).save();
      });
      const transactions = await pluck(history(person), "transaction");
      assert.deepEqual([transactions.length, new Set(transactions).size], [61, 2]);
    }),

  "cascades and join rows are tracked": (setup) =>
    tracked(setup, async () => {
      const post = await addPost(setup);
      post.tags = [];
      await (await post.save()).delete();
      assert.deepEqual((await history(setup.Post, post.id))[1].changes, { tags: { from: ["a", "b"], to: [] } });
      assert.deepEqual(await pluck(history(setup.Comment, 2), "event"), ["POST PERSIST", "POST REMOVE"]);
    }),
};
