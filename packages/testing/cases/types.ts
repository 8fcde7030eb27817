import assert from "node:assert/strict";
import { changesOf } from "../../model/changes.js";
import type { Filter } from "../../model/field-types.js";
import { oneOf } from "../../query/operators.js";
import { pluck, type Cases, type Kit, type SampleValues } from "../kit.js";

/** No two values of a field are equal. */
export const VALUES: SampleValues = {
  text: [
    "",
    " ",
    "NULL",
    "007",
    "=1+1",
    `a'b"c\\d,{e}`,
    "one\r\ntwo\n\tthree ",
    "Żółć 日本語 😀",
    "$1 ?",
    "x".repeat(100_000),
  ],
  real: [0, 1, -1.5, 0.1 + 0.2, 1e21, 5e-324, Number.MAX_VALUE, -Number.MAX_SAFE_INTEGER],
  whole: [0, -1, 2 ** 31, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER],
  flag: [false, true],
  big: [0n, -1n, 2n ** 53n + 1n, 2n ** 63n - 1n, -(2n ** 63n)],
  time: [
    "0001-01-01T00:00:00.000Z",
    "0099-06-15T12:00:00.500Z",
    "1883-11-18T11:59:59.010Z",
    "1969-12-31T23:59:59.999Z",
    "1970-01-01T00:00:00.000Z",
    "2024-03-31T01:30:00.120Z",
    "9999-12-31T23:59:59.999Z",
  ].map((text) => new Date(text)),
  day: ["0001-01-01", "1969-12-31", "2024-02-29", "9999-12-31"],
  amount: ["0", "12.50", "-0.001", "100", "123456789012345678901234567890.123456789012345678901234567890"],
  bytes: [new Uint8Array(), Uint8Array.of(0), Uint8Array.from({ length: 256 }, (_, at) => at)],
  colour: ["red", "green"],
  mixed: [1, "1"],
  list: [[], [""], ["a", 'b"\\', "😀"], ["😀", 'b"\\', "a"]],
  data: [{}, { z: 1e21, a: ["x", null], nested: { on: false } }, { z: 0.1 }],
};

function roundTrip(field: keyof SampleValues, values: unknown[]): Cases[string] {
  return async ({ Sample }) => {
    const where = (value: unknown): Filter<Kit["Sample"]["prototype"]> => ({ [field]: value });
    for (const value of values) await Sample.create({ [field]: value });
    const empty = await Sample.create();
    for (const [at, value] of values.entries()) {
      const loaded = (await Sample.findById(at + 1))!;
      assert.deepEqual(loaded[field], value);
      assert.deepEqual(changesOf(loaded), {});
      assert.deepEqual(await pluck(Sample.find(where(value)), "id"), [at + 1]);
      assert.deepEqual(await pluck(Sample.find(where(oneOf([value]))), "id"), [at + 1]);
    }
    assert.equal(await Sample.count(where(oneOf(values))), values.length);
    assert.deepEqual(await pluck(Sample.find(where(null)), "id"), [empty.id]);
    for (const value of [...values, undefined]) {
      await Object.assign(empty, { [field]: value }).save();
      assert.deepEqual((await Sample.findById(empty.id))![field], value);
    }
  };
}

export const types: Cases = {
  ...Object.fromEntries(
    Object.entries(VALUES).map(([field, values]) => [
      `${field} is saved, found and cleared exactly`,
      roundTrip(field as keyof SampleValues, values),
    ]),
  ),

  async "null loads as the field declares"({ Sample }) {
    const loaded = (await Sample.findById((await Sample.create()).id))!;
    assert.equal(loaded.text, undefined);
    assert.equal(loaded.note, null);
  },

  async "JSON keeps the order of its keys, and compares without it"({ Sample }) {
    await Sample.create({ data: { z: 1, nested: { on: true }, a: [] } });
    const found = await Sample.find({ data: { a: [], nested: { on: true }, z: 1 } }).first();
    assert.deepEqual(Object.keys(found!.data!), ["z", "nested", "a"]);
  },

  async "a change inside a date, bytes or JSON is saved"({ Sample }) {
    await Sample.create({ time: new Date(0), bytes: Uint8Array.of(1), list: ["a"] });
    const sample = (await Sample.findById(1))!;
    sample.time!.setUTCFullYear(2000);
    sample.bytes![0] = 2;
    sample.list!.push("b");
    await sample.save();
    const { time, bytes, list } = (await Sample.findById(1))!;
    assert.deepEqual([time, bytes, list], [new Date("2000-01-01"), Uint8Array.of(2), ["a", "b"]]);
  },

  async "ids count up, are never reused, and count on from an explicit one"({ Sample }) {
    await Sample.create({ id: 1 });
    await (await Sample.create()).delete();
    assert.equal((await Sample.create()).id, 3);
    await Sample.create({ id: 2 ** 40 });
    await Sample.create({ id: 7 });
    assert.equal((await Sample.create()).id, 2 ** 40 + 1);
    assert.equal(await Sample.findById(Number.MAX_SAFE_INTEGER), null);
  },

  async "a string key is kept as given, or is a UUID"({ Tag }) {
    assert.match((await Tag.create({ label: "made" })).id, /^[\da-f-]{36}$/);
    for (const id of ["a", "A", "01", "1"]) await Tag.create({ id, label: id });
    assert.equal((await Tag.findById("A"))!.label, "A");
    assert.equal((await Tag.findById("01"))!.label, "01");
    assert.equal(await Tag.findById("missing"), null);
  },

  async "keywords, quotes and over-long names serve as identifiers"({ Order }) {
    const values = {
      group: "g",
      aNameThatGoesOnAndOnUntilItIsLongerThanAnyDatabaseWouldAllowOne: "1",
      aNameThatGoesOnAndOnUntilItIsLongerThanAnyDatabaseWouldAllowTwo: "2",
    };
    await Order.create({ id: 5, ...values });
    assert.equal((await Order.create(values)).id, 6);
    assert.deepEqual((await Order.find(values).orderBy("group").first())!.toJSON(), { id: 5, ...values });
  },
};
