import assert from "node:assert/strict";
import { gt } from "../../query/operators.js";
import { pluck, type Cases, type SampleValues } from "../kit.js";
import { addPeople, finds } from "./queries.js";

const ASCENDING: SampleValues = {
  text: ["", " b", "10", "9", "B", "Z", "_", "a", "ab", "É", "é", "\uffee", "😀"],
  real: [-1e300, -2, 0, 1e-300, 1.5, 10],
  whole: [-10, -9, 0, 9, 10],
  big: [-(2n ** 63n), -1n, 9n, 10n, 2n ** 63n - 2n, 2n ** 63n - 1n],
  time: ["0500-01-01", "1969-12-31T23:59:59.999Z", "1970-01-01", "2024-01-01T00:00:00.001Z"].map(
    (text) => new Date(text),
  ),
  day: ["0999-12-31", "2024-01-31", "2024-02-01"],
  amount: ["-10", "-9.5", "-9", "-0.01", "0", "0.1", "0.10000000000000000000001", "9.99", "10", "100"],
};

function sorts(field: keyof SampleValues, values: unknown[]): Cases[string] {
  return async ({ Sample }) => {
    for (const value of [...values.slice(2).toReversed(), undefined, ...values.slice(0, 2)])
      await Sample.create({ [field]: value });
    assert.deepEqual(await pluck(Sample.find().orderBy(field), field), [undefined, ...values]);
    assert.deepEqual(await pluck(Sample.find().orderBy(`${field} desc`), field), [...values.toReversed(), undefined]);
    for (const [at, value] of values.entries())
      assert.equal(await Sample.count({ [field]: gt(value as string) }), values.length - at - 1);
  };
}

export const ordering: Cases = {
  ...Object.fromEntries(
    Object.entries(ASCENDING).map(([field, values]) => [
      `${field} sorts and compares, nulls first`,
      sorts(field as keyof SampleValues, values),
    ]),
  ),

  async "the id is the default order, and settles ties"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await Person.find({ id: 1 }).update({ city: "Leeds" });
    await finds(Person.find(), "Ada bob Émile Zoe");
    await finds(Person.find().orderBy("age desc"), "Ada Zoe bob Émile");
    await finds(Person.find().orderBy("active, name desc"), "bob Émile Zoe Ada");
  },

  async "by a path, whose relation may be empty, and by folded text"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await finds(Person.find().orderBy("boss.name"), "Ada bob Zoe Émile");
    await finds(Person.find().orderBy("boss.name desc"), "Émile bob Zoe Ada");
    await Person.create({ name: "écho" });
    await finds(Person.find("order by lower(name)"), "Ada bob Zoe écho Émile");
  },

  async "string keys sort by code point"({ Tag }) {
    for (const id of ["b", "é", "B", "a"]) await Tag.create({ id, label: "x" });
    assert.deepEqual(await pluck(Tag.findAll(), "id"), ["B", "a", "b", "é"]);
  },

  async "limit, offset and page"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await finds(Person.find().limit(2), "Ada bob");
    await finds(Person.find().limit(0), "");
    await finds(Person.find().offset(3), "Zoe");
    await finds(Person.find().page(2, 3), "Zoe");
    await finds(Person.find().page(Number.MAX_SAFE_INTEGER, 10), "");
    assert.equal((await Person.find().orderBy("name desc").offset(1).first())!.name, "bob");
  },
};
