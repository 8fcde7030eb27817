import { changesOf, oneOf } from "model-enhancer";
import { afterAll, describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { failureOf, ids, open } from "../support/watching.js";

const { Sample, Needs } = await compileModels(`
  import { Model, type DateOnly, type Decimal, type Int } from "model-enhancer";
  enum Level { Low, High }
  export class Sample extends Model {
    text?: string; real?: number; whole?: Int; flag?: boolean; big?: bigint; at?: Date; day?: DateOnly;
    price?: Decimal; bytes?: Uint8Array; state?: "draft" | "done"; level?: Level; mixed?: 1 | "1" | true;
    words?: string[]; data?: { n?: number; inner?: { list: (string | null)[] } };
    note: string | null = null;
  }
  export class Needs extends Model { name!: string; at!: Date; }
`);

const dates = ["0001-01-01T00:00Z", "0099-12-31T23:59Z", "1582-10-10T12:00Z", "1969-12-31T23:59:59.999Z"];
dates.push("1970-01-01T00:00Z", "2021-03-14T02:30Z", "2021-11-07T09:30:00.007Z", "9999-12-31T23:59:59.999Z");

const VALUES = {
  text: ["", "0", "007", "1e3", " a ", "null", "'; --", "😀👩‍👩‍👧", "\ufeffa\r\nb", "x".repeat(100_000)],
  real: [0, 1, 0.1, 0.1 + 0.2, -1e308, 5e-324, 2 ** 53 + 2, 1e21, 3.299794963680651e-128, Number.MAX_VALUE],
  whole: [0, -1, 2 ** 31, Number.MAX_SAFE_INTEGER, Number.MIN_SAFE_INTEGER],
  flag: [false, true],
  big: [0n, 2n ** 63n - 1n, 2n ** 63n - 2n, -(2n ** 63n), 2n ** 53n + 1n],
  at: dates.map((text) => new Date(text)),
  day: ["0001-01-01", "1969-12-31", "2024-02-29", "9999-12-31"],
  price: ["0", "12.50", "-0.001", "123456789012345678901234567890", "0.123456789012345678901234567890"],
  bytes: [new Uint8Array(), new Uint8Array([0]), new Uint8Array([9, 255, 0, 1, 9]).subarray(1, 4)],
  state: ["draft", "done"],
  level: [0, 1],
  mixed: [1, "1", true],
  words: [[], [""], ["a", "😀", '"']],
  data: [{}, { n: 0.1 }, { inner: { list: [null, "é"] } }],
};

const zone = process.env.TZ;
afterAll(() => (zone === undefined ? delete process.env.TZ : (process.env.TZ = zone)));

describe.each(Object.entries(VALUES))("a %s field", (field, values) => {
  test("gives back each value, finds it, and takes it for unchanged", async () => {
    const { during } = await open();
    for (const value of values) await Sample.create({ [field]: value });
    const records = await Sample.findAll();
    expect(records.map((record) => record[field])).toStrictEqual(values);
    for (const [at, value] of values.entries()) {
      expect(ids(await Sample.find({ [field]: value }).fetch())).toEqual([at + 1]);
      expect(ids(await Sample.find({ [field]: oneOf([value]) }).fetch())).toEqual([at + 1]);
    }
    expect(records.map(changesOf)).toEqual(values.map(() => ({})));
    expect(await during(() => Promise.all(records.map((record) => record.save())))).toEqual([]);
  });

  test("is cleared by undefined, and set by a bulk update", async () => {
    await open();
    const record = await Sample.create({ [field]: values[0] });
    record[field] = undefined;
    await record.save();
    expect(await Sample.count({ [field]: null })).toBe(1);
    expect((await record.refresh())[field]).toBeUndefined();
    await Sample.find().update({ [field]: values[1] });
    expect((await record.refresh())[field]).toStrictEqual(values[1]);
  });
});

test("dates written in one time zone read the same in every other", async () => {
  await open();
  const zones = ["America/Los_Angeles", "Pacific/Kiritimati", "Asia/Kathmandu", "UTC"];
  const offsets = new Set();
  for (const writer of zones) {
    process.env.TZ = writer;
    offsets.add(new Date().getTimezoneOffset());
    await Sample.deleteAll();
    for (const at of VALUES.at) await Sample.create({ at, day: "2021-03-14" });
    for (const reader of zones) {
      process.env.TZ = reader;
      const records = await Sample.find("day = '2021-03-14' order by at").fetch();
      expect(records.map(({ at, day }) => [at, day])).toEqual(VALUES.at.map((at) => [at, "2021-03-14"]));
      expect(await Sample.count("at = '1970-01-01 00:00'")).toBe(1);
    }
  }
  expect(offsets.size).toBe(zones.length);
});

test("an empty field loads as undefined or null, as it is declared", async () => {
  await open();
  await Sample.create();
  expect(await Sample.findById(1)).toMatchObject({ text: undefined, note: null });
});

test("a decimal loses its plus and leading zeros, and keeps trailing ones", async () => {
  await open();
  for (const price of ["+007.50", ".5", "5.", "-0.0"]) await Sample.create({ price });
  expect((await Sample.findAll()).map(({ price }) => price)).toEqual(["7.50", "0.5", "5", "0.0"]);
  expect(await Sample.count({ price: "7.5" })).toBe(1);
});

const cyclic = {};
cyclic.inner = cyclic;

test.each(
  Object.entries({
    text: [1, "a\0b", "\ud800"],
    real: [NaN, Infinity, "1"],
    whole: [1.5, 2 ** 53],
    flag: [0, "true"],
    big: [1, 2n ** 63n],
    at: [new Date(NaN), new Date("+010000-01-01T00:00Z"), "2020-01-01"],
    day: ["2023-02-29", "2020-1-1", new Date(0)],
    price: [1.5, "1e3", "1,5", ""],
    bytes: [[1], "a"],
    state: ["other"],
    level: [2, "Low"],
    words: ["a", [1], [undefined]],
    data: [{ n: NaN }, { n: 1n }, { n: new Date(0) }, new Map(), cyclic],
  }),
)("what a %s field cannot store is an error that names it", async (field, values) => {
  await open();
  const saved = await Sample.create();
  for (const value of values) {
    saved[field] = value;
    for (const write of [
      () => Sample.create({ [field]: value }),
      () => Sample.build({ [field]: value }).save({ validate: false }),
      () => saved.save(),
      () => Sample.find().update({ [field]: value }),
    ]) {
      expect(await failureOf(write)).toMatchObject({ name: "ValidationError", model: "Sample", field });
    }
  }
  expect([await Sample.count(), await Sample.count({ [field]: null })]).toEqual([1, 1]);
});

test("a required field left unset is an error, also without validation", async () => {
  await open();
  const error = await failureOf(() => Needs.build().save());
  expect(error.errors).toMatchObject([
    { key: "name", rule: "required" },
    { key: "at", rule: "required" },
  ]);
  const unchecked = await failureOf(() => Needs.build({ at: new Date() }).save({ validate: false }));
  expect(unchecked).toMatchObject({ name: "ValidationError", field: "name" });
});

test.each([
  ["at", new Date(0), (at) => at.setTime(5)],
  ["bytes", new Uint8Array([1]), (bytes) => bytes.fill(2)],
  ["words", ["a"], (words) => words.push("b")],
  ["data", { inner: { list: [] } }, (data) => data.inner.list.push("x")],
])("a change inside %s is noticed, on a saved record and on a loaded one", async (field, value, change) => {
  const { during } = await open();
  const created = await Sample.create({ [field]: structuredClone(value) });
  const loaded = await Sample.findById((await Sample.create({ [field]: value })).id);
  for (const record of [created, loaded]) {
    change(record[field]);
    expect(changesOf(record)).toEqual({ [field]: { from: value, to: record[field] } });
    expect(await during(() => record.save())).toEqual([`UPDATE "sample" SET "${field}" = ? WHERE "id" = ?`]);
    expect((await Sample.findById(record.id))[field]).toEqual(record[field]);
  }
});
