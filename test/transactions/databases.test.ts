import { join } from "node:path";
import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/project.js";
import { failureOf, gate, names, open, pause, rolledBack } from "../support/watching.js";
import { models, project } from "./accounts.js";

const { Account, Line, Label, Note } = models;
const stored = (db) => db.use(async () => names(await Account.findAll()));

describe("several databases", () => {
  test("the oldest open one is the default, and use() picks another across await", async () => {
    await expect(Account.count()).rejects.toThrow(/No database is open/);
    const [{ db: first }, { db: second }] = [await open(), await open()];
    await Promise.all([
      second.use(() => pause().then(() => Account.create({ name: "second" }))),
      pause().then(() => Account.create({ name: "first" })),
    ]);
    expect([await stored(first), await stored(second)]).toEqual([["first"], ["second"]]);
    await first.close();
    expect(names(await Account.findAll())).toEqual(["second"]);
  });

  test("a record stays with its own, and never joins another's rows", async () => {
    const [{ db: first }, { db: second }] = [await open(), await open()];
    await Account.create({ name: "first" });
    const account = await second.use(() => Account.create({ name: "second", labels: [Label.build()] }));
    account.name = "changed";
    await rolledBack(first, () => account.save());
    expect([await stored(first), await stored(second)]).toEqual([["first"], ["changed"]]);
    const labels = await (await account.refresh()).labels.load();
    expect(await failureOf(() => Line.create({ account }))).toMatchObject({ field: "account" });
    expect(await failureOf(() => Account.create({ name: "x", labels }))).toMatchObject({ field: "labels" });
    expect((await failureOf(() => Line.count({ account }))).message).toContain("another database");
    await second.close();
    await expect(account.refresh()).rejects.toThrow(/closed/);
  });

  test("a transaction makes its database the default, and those of two databases are apart", async () => {
    const [{ db: first }, { db: second }] = [await open(), await open()];
    await rolledBack(first, () =>
      second.transaction(async () => {
        await Account.create({ name: "second" });
        await first.use(() => Account.create({ name: "first" }));
      }),
    );
    expect([await stored(first), await stored(second)]).toEqual([[], ["second"]]);
  });

  test("models limits one to those listed and what they refer to", async () => {
    const { db } = await open({ models: [Line] });
    expect(db.status()).toEqual({ store: "sqlite", open: true, models: ["Account", "Label", "Line"], plugins: {} });
    expect(await failureOf(() => Note.count())).toMatchObject({ name: "DatabaseError", model: "Note" });
  });
});

test("a model that arrives late gets its table on first use, also after a rollback took it", async () => {
  const { db } = await open();
  const { Late, Later } = await project.import("out/late.js");
  expect(await Promise.all([Late.count(), Late.findAll()])).toEqual([0, []]);
  expect(db.status().models).toContain("Target");
  await rolledBack(db, () => Later.create());
  await db.transaction(async () => {
    await rolledBack(db, () => Later.create());
    await Later.create();
  });
  expect(await Later.count()).toBe(1);
});

test("close() waits for an open transaction, and is refused inside one", async () => {
  const store = sqlite(join(temporaryFolder(), "test.db"));
  const db = await connect({ store });
  const held = gate();
  await expect(db.transaction(() => db.close())).rejects.toThrow(/inside a transaction/);
  const work = db.transaction(() => held.passed.then(() => Account.create({ name: "a" })));
  const closing = db.close();
  await pause();
  held.release();
  await Promise.all([work, closing, db.close()]);
  expect([db.status().open, await stored((await open({ store })).db)]).toEqual([false, ["a"]]);
});

test("onQuery sees each statement with its values", async () => {
  const seen = [];
  const { db } = await open({ onQuery: (sql, params) => seen.push([sql.split(" ")[0], ...params]) });
  await db.transaction(() => Note.create({ text: "a" }));
  expect(seen).toEqual([["BEGIN"], ["INSERT", "a"], ["COMMIT"]]);
});

describe("plugins", () => {
  test("start in order of priority, and stop in reverse", async () => {
    const calls = [];
    const plugin = (name, priority) => ({
      name,
      priority,
      onStart: async () => calls.push(`start ${name} ${await Note.count()}`),
      onStop: () => calls.push(`stop ${name}`),
      status: () => priority,
    });
    const plugins = [plugin("b"), plugin("a", 1)];
    const { db } = await open({ plugins });
    expect([db.plugin("b"), db.status().plugins]).toEqual([plugins[0], { a: 1, b: null }]);
    await db.close();
    expect(calls).toEqual(["start a 0", "start b 0", "stop b", "stop a"]);
  });

  test("onEvent runs inside the transaction, and afterCommit sees what was committed", async () => {
    const committed = [];
    const guard = {
      name: "guard",
      async onEvent({ record }) {
        if (record instanceof Note) await Label.create({ id: record.text });
        if (record.text === "no") throw new Error("refused");
      },
      afterCommit: async (events) =>
        committed.push([events.map(({ type, id }) => `${type} ${id}`), await Label.count()]),
    };
    await open({ plugins: [guard] });
    await expect(Note.create({ text: "no" })).rejects.toThrow("refused");
    await Note.create({ text: "yes" });
    expect(committed).toEqual([[["persisted 1", "persisted yes"], 1]]);
  });
});
