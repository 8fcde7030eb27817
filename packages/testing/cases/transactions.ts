import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import { pluck, type Cases } from "../kit.js";

const abandoned = new Error("abandoned");

export const transactions: Cases = {
  async "a commit keeps every write, and gives the result"({ Person, db }) {
    const seen = await db.transaction(async () => {
      await Promise.all(["a", "b", "c"].map((name) => Person.create({ name })));
      return Person.count();
    });
    assert.deepEqual([seen, await Person.count()], [3, 3]);
  },

  async "a rollback restores rows and records, so that a retry works"({ Account, db }) {
    const [old, fresh] = [await Account.create(), Account.build()];
    old.balance = 7;
    const work = (): Promise<unknown> => Promise.all([old.save(), fresh.save()]);
    await assert.rejects(
      db.transaction(() => work().then(() => Promise.reject(abandoned))),
      abandoned,
    );
    assert.deepEqual([fresh.id, old.version], [undefined, 0]);
    assert.deepEqual(await pluck(Account.findAll(), "balance"), [0]);
    await db.transaction(work);
    assert.deepEqual(await pluck(Account.findAll(), "balance"), [7, 0]);
  },

  async "a nested transaction is a savepoint"({ Person, db }) {
    const attempt = (name: string, fails: boolean, inner?: () => Promise<unknown>): Promise<unknown> =>
      db
        .transaction(async () => {
          await Person.create({ name });
          await inner?.();
          if (fails) throw abandoned;
        })
        .catch((error: unknown) => assert.equal(error, abandoned));
    await attempt("outer", false, async () => {
      await attempt("lost", true, () => attempt("lost with it", false));
      await Promise.all([attempt("left", false), attempt("middle", true), attempt("right", false)]);
    });
    assert.deepEqual(await pluck(Person.findAll(), "name"), ["outer", "left", "right"]);
  },

  async "a failed statement leaves the transaction usable"({ Author, db }) {
    await db.transaction(async () => {
      await Author.create({ name: "a", email: "a@b.c" });
      await assert.rejects(Author.build({ name: "b", email: "a@b.c" }).save({ validate: false }), {
        name: "ConstraintError",
      });
      await assert.rejects(db.sql`select * from no_such_table`);
      await Author.create({ name: "c" });
    });
    assert.deepEqual(await pluck(Author.findAll(), "name"), ["a", "c"]);
  },

  async "a save with its cascades is all or nothing"({ Author, Comment, Post }) {
    const post = Post.build({ title: "t", author: Author.build({ name: "a" }), comments: [Comment.build()] });
    await assert.rejects(post.save(), { name: "ValidationError" });
    assert.deepEqual([await Author.count(), await Post.count(), post.id], [0, 0, undefined]);
  },

  async "work outside neither sees a transaction's rows nor goes with them"({ Person, db }) {
    let written!: () => void;
    const outside = new Promise<void>((resolve) => (written = resolve)).then(async () => {
      const seen = await Person.count();
      await Person.create({ name: "outside" });
      return seen;
    });
    const inside = db.transaction(async () => {
      await Person.create({ name: "inside" }).finally(written);
      // A store with one connection makes the other work wait, so it cannot be awaited here.
      await Promise.race([outside, setTimeout(50)]);
      throw abandoned;
    });
    await assert.rejects(inside, abandoned);
    assert.equal(await outside, 0);
    assert.deepEqual(await pluck(Person.findAll(), "name"), ["outside"]);
  },

  async "concurrent transactions lose no update of a versioned record"({ Account, db }) {
    const { id } = await Account.create();
    const deposit = (): Promise<unknown> =>
      db
        .transaction(async () => {
          const account = (await Account.findById(id))!;
          account.balance++;
          await account.save();
        })
        .catch((error: Error) => (error.name === "StaleRecordError" ? deposit() : Promise.reject(error)));
    await Promise.all(Array.from({ length: 12 }, deposit));
    assert.equal((await Account.findById(id))!.balance, 12);
  },

  async "work that outlives its transaction is an error"({ Person, db }) {
    let resume!: () => void;
    let late!: Promise<unknown>;
    await db.transaction(() => {
      late = new Promise<void>((resolve) => (resume = resolve)).then(() => Person.create({ name: "late" }));
    });
    resume();
    await assert.rejects(late, { name: "DatabaseError" });
    assert.equal(await Person.count(), 0);
  },
};
