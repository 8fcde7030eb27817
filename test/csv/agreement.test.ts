import fc from "fast-check";
import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { expect, onTestFinished, test } from "vitest";
import { compileModels } from "../support/project.js";
import { MODELS, storeFolder } from "./folder.js";

const { Person, Tag, Note } = await compileModels(MODELS);

const pick = async (model, n) => (await model.findAll()).find((_, at, all) => at === n % all.length);
const ACTIONS = [
  (n) => Person.create({ fullName: `=${n}`, email: `${n % 9}@x.org` }),
  (n) => Tag.create({ id: `0${n % 7}`, label: "" }),
  async (n) =>
    Note.create({
      author: await pick(Person, n),
      tags: await Tag.find()
        .limit(n % 3)
        .fetch(),
    }),
  async (n) => Object.assign(await pick(Note, n), { tags: [await pick(Tag, n)] }).save(),
  (n) => Tag.find({ id: `0${n % 7}` }).update({ label: `a\n${n}` }),
  ...[Person, Tag, Note].map((model) => async (n) => (await pick(model, n)).delete()),
];

/** Each step is a savepoint, so those that fail are rolled back and the rest commit. */
function play(db, steps) {
  return db.transaction(async () => {
    const outcomes = [];
    for (const [action, n] of steps)
      outcomes.push(await db.transaction(() => action(n)).then(String, ({ name }) => name));
    return outcomes;
  });
}

const dump = (db) =>
  Promise.all([
    db.sql`select * from person order by id`,
    db.sql`select * from tag order by id`,
    db.sql`select * from note order by id`,
    db.sql`select * from note_tags order by 1, 2`,
  ]);

test("random work through two connections leaves in the files what it leaves in SQLite", async () => {
  const folder = storeFolder();
  const connections = [await folder.open([Note]), await folder.open([Note])];
  const reference = await connect({ store: sqlite(":memory:"), models: [Note] });
  onTestFinished(() => reference.close());
  const steps = fc.array(fc.tuple(fc.constantFrom(...ACTIONS), fc.nat(99)), { minLength: 1, maxLength: 6 });
  for (const [side, work] of fc.sample(fc.tuple(fc.nat(1), steps), { numRuns: 80, seed: 1 })) {
    const db = connections[side];
    expect(await db.use(() => play(db, work))).toEqual(await reference.use(() => play(reference, work)));
    expect(await dump(connections[1 - side])).toEqual(await dump(reference));
  }
  const rows = await dump(reference);
  expect(rows.map((table) => table.length)).not.toContain(0);
  expect(await folder.session([Note], dump)).toEqual(rows);
});
