import assert from "node:assert/strict";
import { gte } from "../../query/operators.js";
import type { Cases, Kit } from "../kit.js";

/** More than two of the batches in which `for await` reads. */
const ROWS = 1100;

async function fill({ Person, db }: Kit): Promise<void> {
  await db.transaction(async () => {
    for (let age = 0; age < ROWS; age++) await Person.create({ name: "p", age });
  });
}

async function ages(query: AsyncIterable<{ age?: number }>): Promise<unknown[]> {
  const seen = [];
  for await (const { age } of query) seen.push(age);
  return seen;
}

export const iteration: Cases = {
  async "gives each match in order, also in a transaction and in many loops at once"(kit) {
    const { Person, db } = kit;
    await fill(kit);
    const query = Person.find({ age: gte(100) }).orderBy("age desc");
    const expected = Array.from({ length: ROWS - 100 }, (_, at) => ROWS - 1 - at);
    assert.deepEqual(await db.transaction(() => ages(query)), expected);
    for (const seen of await Promise.all(Array.from({ length: 12 }, () => ages(query))))
      assert.deepEqual(seen, expected);
    assert.deepEqual(await ages(query.offset(1).limit(2)), expected.slice(1, 3));
    assert.deepEqual(await ages(Person.find({ name: "nobody" })), []);
  },

  async "the loop may write, and never meets its own rows"(kit) {
    const { Person, db } = kit;
    await fill(kit);
    const loop = async (): Promise<number> => {
      let seen = 0;
      for await (const person of Person.find().orderBy("age")) {
        if (seen++ % 400 > 0) continue;
        person.age! += 10 * ROWS;
        await person.save();
        await Person.create({ name: "new", age: 100 * ROWS });
      }
      return seen;
    };
    assert.equal(await loop(), ROWS);
    assert.equal(await db.transaction(loop), ROWS + 3);
  },

  async "a loop that is left early frees what it held"(kit) {
    const { Person } = kit;
    await fill(kit);
    for (let round = 0; round < 15; round++) for await (const _ of Person.find()) break;
    // One that is never finished must not keep the database from closing.
    await Person.find()[Symbol.asyncIterator]().next();
    assert.equal(await Person.deleteAll(), ROWS);
  },
};
