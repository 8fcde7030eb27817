import { changesOf } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { stores } from "../support/stores.js";
import { failureOf, gate, names, open, pause, rolledBack } from "../support/watching.js";
import { models } from "./accounts.js";

const { Account, Line, Label, Job } = models;
const stored = async () => names(await Account.findAll());

describe("a rollback", () => {
  test("takes back the rows, and throws what the work threw", async () => {
    const { db } = await open();
    const thrown = new Error("UNIQUE constraint failed: in another database");
    const work = db.transaction(async () => {
      await Account.create({ name: "a" });
      expect(await stored()).toEqual(["a"]);
      throw thrown;
    });
    await expect(work).rejects.toBe(thrown);
    expect([await stored(), await db.transaction(() => 7)]).toEqual([[], 7]);
  });

  test("restores ids, versions and unsaved changes, so that a retry works", async () => {
    const { db } = await open();
    const old = await Account.create({ name: "old", lines: [Line.build()], labels: [Label.build({ id: "x" })] });
    const doomed = await Account.create({ name: "doomed", lines: [Line.build()] });
    const [label, line] = [Label.build(), Line.build()];
    const fresh = Account.build({ name: "fresh", labels: [label] });
    Object.assign(old, { balance: 5, lines: [line] });
    old.labels.set([label]);
    const unsaved = changesOf(old);
    const work = async () => {
      await fresh.save();
      await old.save();
      await doomed.delete();
    };
    await rolledBack(db, work);
    expect([fresh.id, fresh.version, label.id, line.id, old.version]).toEqual([...Array(4).fill(undefined), 0]);
    expect([changesOf(old), await stored()]).toEqual([unsaved, ["old", "doomed"]]);
    await Account.create({ name: "between" });
    await db.transaction(work);
    expect([await stored(), await Line.count(), await Label.count()]).toEqual([["old", "between", "fresh"], 1, 2]);
    const again = await Account.findById(old.id);
    expect(again).toMatchObject({ balance: 5, version: 1, lines: [{ id: line.id }] });
    expect(await again.labels.load()).toMatchObject([{ id: label.id }]);
  });

  test("keeps what changed between and after several saves", async () => {
    const { db } = await open();
    const account = await Account.create({ name: "a" });
    await rolledBack(db, async () => {
      for (const id of ["x", "y"]) {
        account.balance++;
        account.labels.add(Label.build({ id }));
        await account.save();
      }
      account.labels.add(Label.build({ id: "z" }));
    });
    await (await account.save()).refresh();
    expect([account.balance, account.version, (await account.labels.load()).length]).toEqual([2, 1, 3]);
  });

  test("by SQLite itself stops the rest of the work from committing alone", async () => {
    const { db } = await open();
    const work = db.transaction(async () => {
      await Account.create({ name: "a" });
      await failureOf(() => db.sql`insert or rollback into account select * from account`);
      await Account.create({ name: "b" });
    });
    await expect(work).rejects.toThrow(/rolled the transaction back/);
    await Account.create({ name: "c" });
    expect(await stored()).toEqual(["c"]);
  });
});

describe("a savepoint", () => {
  test("rolls back alone, and with its transaction", async () => {
    const { db } = await open();
    const [kept, dropped, inner] = ["kept", "dropped", "inner"].map((name) => Account.build({ name }));
    await db.transaction(async () => {
      await kept.save();
      await rolledBack(db, () => dropped.save());
      await failureOf(() => Account.build({ name: "kept" }).save({ validate: false }));
    });
    await rolledBack(db, () => db.transaction(() => inner.save()));
    expect([await stored(), kept.id, dropped.id, inner.id]).toEqual([["kept"], 1, undefined, undefined]);
  });

  test("waits for its siblings, so that a rollback takes no other's work", async () => {
    const { db } = await open();
    const slowly = (name) => async () => {
      await Account.create({ name: `${name} 1` });
      await pause();
      await Account.create({ name: `${name} 2` });
    };
    await db.transaction(() =>
      Promise.all([
        db.transaction(slowly("a")),
        rolledBack(db, slowly("b")),
        Label.create(),
        db.transaction(slowly("c")),
      ]),
    );
    expect([await stored(), await Label.count()]).toEqual([["a 1", "a 2", "c 1", "c 2"], 1]);
  });
});

describe("concurrent work", () => {
  test("transactions queue in order, and lose no update", async () => {
    const { db } = await open();
    await Account.create({ name: "a" });
    const deposit = async () => {
      const account = await Account.findById(1);
      await pause();
      account.balance++;
      return (await account.save()).balance;
    };
    const balances = await Promise.all(Array.from({ length: 20 }, () => db.transaction(deposit)));
    expect(balances).toEqual(Array.from({ length: 20 }, (_, at) => at + 1));
  });

  test("outside work neither joins a transaction nor sees its rows", async () => {
    const { db } = await open();
    const [written, held] = [gate(), gate()];
    const inside = rolledBack(db, async () => {
      await Account.create({ name: "inside" });
      written.release();
      await held.passed;
    });
    await written.passed;
    const outside = [Account.count(), Account.findById(1), db.sql`select * from account`, Label.create({ id: "x" })];
    await pause();
    held.release();
    await inside;
    expect(await Promise.all(outside)).toMatchObject([0, null, [], { id: "x" }]);
    expect(await Label.count()).toBe(1);
  });

  test.each(stores)("on $name, a Many that outside work loads meanwhile shows the commit", async ({ name, create }) => {
    const { db } = await open({ store: await create() });
    const account = await Account.create({ name: "a" });
    const [written, held] = [gate(), gate()];
    const inside = db.transaction(async () => {
      await Account.find().update({ labels: [Label.build()] });
      written.release();
      await held.passed;
    });
    await written.passed;
    const early = account.labels.load();
    if (name === "postgres") expect(await early).toEqual([]);
    held.release();
    await Promise.all([inside, early]);
    expect(await account.labels.load()).toHaveLength(1);
  });

  test("a waiting save never writes a value that was not validated", async () => {
    const { db } = await open();
    const held = gate();
    const note = await models.Note.create({ text: "a" });
    const inside = db.transaction(() => held.passed);
    note.text = "b";
    const saving = note.save().catch((error) => error);
    note.text = "too long";
    held.release();
    await Promise.all([inside, saving]);
    expect((await models.Note.findById(1)).text).not.toBe("too long");
  });

  test("work that outlives its transaction or savepoint is an error", async () => {
    const { db } = await open();
    const straggler = async (start) => {
      const go = gate();
      let late;
      await db.transaction(() => void (late = go.passed.then(start)));
      go.release();
      return failureOf(() => late);
    };
    for (const start of [() => Label.create(), () => Label.count(), () => db.transaction(() => 1)]) {
      const errors = [await straggler(start), await db.transaction(() => straggler(start))];
      for (const error of errors)
        expect(error).toMatchObject({ name: "DatabaseError", message: expect.stringContaining("has ended") });
    }
    expect(await Label.count()).toBe(0);
  });

  test("work that a hook started goes on after the save", async () => {
    await open();
    await Job.create();
    await Job.later;
    expect(await Label.count()).toBe(1);
  });
});
