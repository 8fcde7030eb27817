import fc from "fast-check";
import { connect } from "model-enhancer";
import { asOf, history, tableLog, tracking } from "model-enhancer/tracking";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { stores } from "../support/stores.js";
import { failureOf, ids, open, rolledBack } from "../support/watching.js";
import { models, tracked } from "./library.js";

const { Author, Quote, Publisher, Topic, Memo } = models;

async function pick(model, at) {
  const all = await model.findAll();
  return all[at % all.length] ?? model.create(model === Quote ? { author: await pick(Author, at) } : {});
}

async function change(model, at, edit) {
  const record = await pick(model, at);
  await edit(record);
  await record.save();
}

const WRITES = [
  (n) =>
    Author.create({
      age: n,
      publisher: Publisher.build(),
      topics: [Topic.build({ id: `t${n}` })],
      quotes: [Quote.build()],
    }),
  (n) => change(Author, n, (author) => Object.assign(author, { first_name: n % 2 ? `f${n}` : undefined, age: n })),
  (n) => change(Author, n, async (author) => author.publisher.set(n % 3 ? await pick(Publisher, n) : null)),
  (n) => change(Author, n, async (author) => author.topics[n % 3 ? "add" : "remove"](await pick(Topic, 0))),
  (n) => change(Author, n, (author) => author.quotes.set([Quote.build({ quotation: `q${n}` })])),
  (n) => change(Author, n, async (author) => author.quotes.add(await pick(Quote, n + 1))),
  (n) => change(Topic, n, async (topic) => topic.authors.set([await pick(Author, n), Author.build()])),
  (n) =>
    Quote.find()
      .offset(n % 2)
      .update({ quotation: `u${n}` }),
  (n) =>
    Author.find()
      .limit(2)
      .update({ last_name: `l${n}`, topics: [] }),
  async (n) => (await pick([Author, Quote, Publisher, Topic][n % 4], n >> 2)).delete(),
  (n) =>
    Quote.find()
      .limit(n % 3)
      .delete(),
  (n) => [Author, Topic, Publisher][n % 3].deleteAll(),
];

const { step } = fc.letrec((tie) => ({
  step: fc.oneof(
    { maxDepth: 2 },
    { weight: 3, arbitrary: fc.record({ write: fc.nat(WRITES.length - 1), n: fc.nat(20) }) },
    { weight: 1, arbitrary: fc.record({ commits: fc.boolean(), steps: fc.array(tie("step"), { maxLength: 3 }) }) },
  ),
}));

async function perform(db, { write, n, commits, steps }) {
  const inner = async () => {
    for (const next of steps) await perform(db, next);
  };
  if (steps) return commits ? db.transaction(inner) : rolledBack(db, inner);
  // A write that a relation or a taken key forbids is part of the sequence, and must leave no entry.
  return WRITES[write](n).catch((error) => expect(error.name).toBe("ConstraintError"));
}

/** What each model's tables hold, but masked fields. */
const TABLES = [
  [Publisher, ({ name }) => ({ name })],
  [Topic, () => ({})],
  [Quote, ({ quotation, author }) => ({ quotation, author: author.id })],
  [
    Author,
    async ({ first_name = null, last_name, publisher, topics }) => ({
      first_name,
      last_name,
      publisher: publisher.id,
      topics: ids(await topics.load()),
    }),
  ],
];

/** Applies the changes one by one, each of which must start from what the one before left. */
function replay(entries) {
  let row = null;
  for (const { event, id, changes } of entries) {
    expect(row === null).toBe(event === "POST PERSIST");
    row ??= { id };
    for (const [field, { from, to }] of Object.entries(changes)) {
      if (["age", "quotes", "authors"].includes(field)) continue;
      expect(from).toEqual(row[field] ?? null);
      row[field] = to;
    }
    if (event === "POST REMOVE") row = null;
  }
  return row;
}

const filled = (row) => row && Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));

describe.each(stores)("on $name", ({ name, create }) => {
  test("after any writes and rollbacks, replaying the history gives exactly the tables", () =>
    fc.assert(
      fc.asyncProperty(fc.array(step, { minLength: 8, maxLength: 16 }), async (steps) => {
        const db = await connect({ store: await create(), plugins: [tracking({ sinks: [tableLog()] })] });
        try {
          for (const next of steps) await perform(db, next);
          for (const [model, valuesOf] of TABLES) {
            const logged = await db.sql`select record_id from enhance_history where model = ${model.name}`;
            const keys = logged.map((row) => (model === Topic ? row.record_id : Number(row.record_id)));
            for (const id of new Set([...keys, ...ids(await model.findAll())])) {
              const record = await model.findById(id);
              const stored = record && { id, ...(await valuesOf(record)) };
              expect(filled(replay(await history(model, id)))).toEqual(filled(stored));
              expect(await asOf(model, id, new Date("9999-01-01"))).toEqual(stored);
            }
          }
        } finally {
          await db.close();
        }
      }),
      { seed: 6, numRuns: name === "sqlite" ? 25 : 6, endOnFailure: true },
    ));

  test("history gives what the sinks got, oldest first, in its types", async () => {
    const { blocks } = await tracked(await create());
    const values = { big: 2n ** 62n, at: new Date(-1), bytes: new Uint8Array([1]), data: { date: "x", masked: 1 } };
    const memo = await Memo.create(values);
    await Object.assign(memo, { big: undefined, at: new Date(5), text: "a\nb" }).save();
    await memo.delete();
    expect(await history(memo)).toStrictEqual(blocks.flat());
    expect((await history(Memo, 1))[0].values).toMatchObject(values);
    expect([await history(Memo, 2), await history(Memo.build())]).toEqual([[], []]);
  });

  test("asOf gives the values at a time, without masked fields, or null", async () => {
    await tracked(await create());
    vi.useFakeTimers({ toFake: ["Date"], now: 1000 });
    onTestFinished(() => vi.useRealTimers());
    const author = await Author.create({ age: 40, password: "x" });
    vi.setSystemTime(2000);
    await Object.assign(author, { last_name: "Pym" }).save();
    vi.setSystemTime(3000);
    await author.delete();
    const poe = { id: 1, first_name: null, last_name: "Poe", publisher: null, topics: [] };
    const seen = await Promise.all([999, 1000, 1999, 2000, 3000].map((time) => asOf(Author, 1, new Date(time))));
    expect(seen).toEqual([null, poe, poe, { ...poe, last_name: "Pym" }, null]);
  });
});

test("a field that is masked now is masked in entries from before", async () => {
  const { db } = await tracked(await stores[0].create());
  const author = await Author.create({ age: 40 });
  await db.sql`update enhance_history set data = json_set(data, '$.values.age', 40)`;
  const [{ values, changes }] = await history(author);
  expect([values.age, changes.age.to]).toEqual(["**", "**"]);
  expect(await asOf(Author, 1, new Date())).not.toHaveProperty("age");
});

test("history needs tableLog(), an id and a date", async () => {
  await open({ plugins: [tracking({ sinks: [] })] });
  await expect(history(Memo, 1)).rejects.toThrow(/tableLog\(\)/);
  for (const attempt of [() => history(Memo), () => history(Memo, "1"), () => asOf(Memo, 1, "2020-01-01")])
    expect((await failureOf(attempt)).name).toBe("QueryError");
});
