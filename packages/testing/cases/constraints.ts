import assert from "node:assert/strict";
import { inspect } from "node:util";
import type { Cases } from "../kit.js";
import { addPost } from "./relations.js";

const UNCHECKED = { validate: false };

export const constraints: Cases = {
  async "a repeated value names its field, and is not shown"({ Author }) {
    const email = "secret@example.com";
    await Author.create({ name: "a", email });
    await assert.rejects(Author.create({ name: "b", email }), { name: "ValidationError", field: "email" });
    const saving = Author.build({ name: "b", email }).save(UNCHECKED);
    await assert.rejects(saving, { name: "ConstraintError", model: "KitAuthor", field: "email" });
    await assert.rejects(saving, (error) => !inspect(error, { showHidden: true, depth: 5 }).includes(email));
  },

  async "unique values may be missing, or differ in case"({ Author }) {
    for (const email of [undefined, undefined, "a@b.c", "A@b.c"])
      await Author.build({ name: "a", email }).save(UNCHECKED);
    assert.equal(await Author.count(), 4);
  },

  async "a unique pair compares decimals as numbers"({ Account }) {
    await Account.create({ number: "1.5", branch: "x" });
    await Account.create({ number: "1.5", branch: "y" });
    const repeated = Account.build({ number: "1.50", branch: "x" });
    await assert.rejects(repeated.save(UNCHECKED), { name: "ConstraintError", field: "number" });
  },

  async "of two saves that race for a value, one wins"({ Author }) {
    const results = await Promise.allSettled([1, 2].map(() => Author.create({ name: "a", email: "a@b.c" })));
    const outcomes = results.map((result) => (result.status === "fulfilled" ? "saved" : (result.reason as Error).name));
    assert.deepEqual(outcomes.toSorted(), ["ValidationError", "saved"]);
  },

  async "an id cannot be taken twice"({ Sample, Tag }) {
    await Sample.create({ id: 1 });
    await assert.rejects(Sample.create({ id: 1 }), { name: "ConstraintError", field: "id" });
    await Tag.create({ id: "a", label: "a" });
    await assert.rejects(Tag.create({ id: "a", label: "b" }), { name: "ConstraintError", field: "id" });
  },

  async "a record that is referred to cannot be deleted"(kit) {
    const { author, tags } = await addPost(kit);
    await assert.rejects(author!.delete(), { name: "ConstraintError", model: "KitPost", field: "author" });
    await assert.rejects(kit.Author.deleteAll(), { name: "ConstraintError", field: "author" });
    await assert.rejects(tags[0].delete(), { name: "ConstraintError", field: "tags" });
    assert.deepEqual([await kit.Author.count(), await kit.Tag.count()], [1, 2]);
  },

  async "a record that is gone cannot be referred to"({ Author, Post }) {
    const author = await Author.create({ name: "Ada" });
    await Author.deleteAll();
    await assert.rejects(Post.create({ title: "t", author }), { name: "ConstraintError", field: "author" });
  },

  async "raw SQL meets the same constraints"({ db }) {
    await assert.rejects(db.sql`insert into kit_author (name) values (${null})`, {
      name: "ConstraintError",
      field: "name",
    });
    await assert.rejects(db.sql`insert into kit_comment (text, post_id) values ('x', 9)`, { name: "ConstraintError" });
  },

  async "a version starts at 0, and refuses a stale save or delete"({ Account }) {
    const first = await Account.create();
    const second = (await Account.findById(first.id))!;
    first.balance = 1;
    assert.deepEqual([second.version, (await first.save()).version], [0, 1]);
    second.balance = 2;
    await assert.rejects(second.save(), { name: "StaleRecordError", field: "version" });
    await assert.rejects(second.delete(), { name: "StaleRecordError" });
    await Account.find().update({ balance: 5 });
    await second.refresh();
    assert.deepEqual([second.balance, second.version], [5, 2]);
  },

  async "a row that was deleted meanwhile cannot be saved"({ Sample }) {
    const sample = await Sample.create();
    await Sample.deleteAll();
    sample.text = "late";
    await assert.rejects(sample.save(), { name: "StaleRecordError" });
  },
};
