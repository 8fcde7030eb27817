import { ValidationError } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { withDatabase } from "../support/database.js";
import { compileModels } from "../support/project.js";

const { Sample, Custom, Account, Staff, Typed } = await compileModels(`
import * as m from "model-enhancer";
import { Model, type DateOnly, type Decimal, type Int } from "model-enhancer";

const LIMITS = { size: 3 };

export class Sample extends Model {
  @m.Min(1) min?: number;
  @m.Max(10n) max?: bigint;
  @m.Range("0.1", "0.3") range?: Decimal;
  @m.MinSize(LIMITS.size - 1) minSize?: string;
  @m.MaxSize(LIMITS.size) maxSize?: string;
  @m.MaxSize(1) list?: string[];
  @m.MaxSize(1) bytes?: Uint8Array;
  @m.Match(/^a+$/g) match?: string;
  @m.Email email?: string;
  @m.Url url?: string;
  @m.Phone phone?: string;
  @m.IPv4Address v4?: string;
  @m.IPv6Address v6?: string;
  @m.Uuid uuid?: string;
  @m.InFuture future?: Date;
  @m.InPast past?: DateOnly;
  word = "same";
  @m.Transient @m.Equals("word") again?: string;
  @m.Required name?: string = "x";
  @m.Required items: string[] = ["x"];
  @m.Required count?: number = 0;
  @m.IsTrue agreed?: boolean = true;
}

const MultipleOf = m.defineRule("multipleOf", (value: number, _record, step: number) => value % step === 0, {
  message: "%s must be a multiple of %2$s",
});
const Free = m.defineRule("free", async (value: string) => value !== "root");

export class Custom extends Model {
  start = 0;
  @m.CheckWith(async (value: string) => value === "ok" || { message: "%s is %2$s", args: ["odd"] }) slow?: string;
  @m.CheckWith((value: number, record: Custom) => value > record.start, { message: "%s is too early" }) end?: number;
  @MultipleOf(5) step?: number;
  @MultipleOf(2, { message: "%s: not by %2$s" }) even?: number;
  @m.Mask @m.CheckWith(() => ({ message: "validation.checkWith" })) initial?: string;
  @Free login?: string;
  @m.CheckWith(async () => { throw new RangeError("broken check"); }) broken?: string;
}

export abstract class Account extends Model {
  @m.Mask @m.MinSize(6) @m.CheckWith((value: string) => !value.includes("123") || { message: "%2$s is weak, " + value, args: [value] })
  password?: string;
}
@m.ToString("{password}")
export class Staff extends Account {
  @m.Match(/[A-Z]/) override password: string = "Initial";
}

export class Typed extends Model {
  text = "";
  whole: Int = 0;
  real = 0;
  flag = false;
  big = 0n;
  at = new Date();
  day: DateOnly = "2026-01-05";
  price: Decimal = "1";
  role: "a" | "b" = "a";
  bytes: Uint8Array = new Uint8Array();
  words: string[] = [];
  data: { n?: number } = {};
  owner?: Staff;
}
`);

const broken = async (model, values) => (await model.build(values).validate()).map(({ key, rule }) => `${key} ${rule}`);
const day = 86_400_000;
const UUID = "123e4567-e89b-12d3-a456-426614174000";

test.each([
  ["min", "min", "must be at least 1", [1, undefined], [0.99, 0]],
  ["max", "max", "must be at most 10", [10n], [11n]],
  ["range", "range", "must be between 0.1 and 0.3", ["0.10", "0.3"], ["0.30000000000000000001", "-1"]],
  ["minSize", "minSize", "must have a length of at least 2", ["ab", "", " "], ["a", "😀"]],
  ["maxSize", "maxSize", "must have a length of at most 3", ["abc", "😀😀😀"], ["abcd"]],
  ["list", "maxSize", "must have a length of at most 1", [[], ["a"]], [["a", "b"]]],
  ["bytes", "maxSize", "must have a length of at most 1", [new Uint8Array(1)], [new Uint8Array(2)]],
  ["match", "match", "must match /^a+$/g", ["aa", "aa", ""], ["ab"]],
  [
    "email",
    "email",
    "must be an email address",
    ["a.b+c@x-y.example", "o'n@b.co", "é@例え.jp"],
    ["a@b", "a b@c.de", "a..b@c.de", "a@b.de\n"],
  ],
  [
    "url",
    "url",
    "must be a web address",
    ["https://example.com/a?b#c", "http://[::1]:80"],
    ["example.com", "javascript:alert(1)", "http://a b"],
  ],
  ["phone", "phone", "must be a phone number", ["+1 (555) 010-0199 x12", "030/123456"], ["12345", "call me"]],
  ["v4", "ipv4Address", "must be an IPv4 address", ["0.0.0.0", "192.0.2.255"], ["192.0.2.256", "1.2.3", "01.2.3.4"]],
  ["v6", "ipv6Address", "must be an IPv6 address", ["::", "2001:db8::1", "::ffff:192.0.2.1"], ["1::2::3", "192.0.2.1"]],
  ["uuid", "uuid", "must be a UUID", [UUID, UUID.toUpperCase()], [UUID.slice(1)]],
  ["future", "inFuture", "must be in the future", [new Date(Date.now() + day)], [new Date(0)]],
  ["past", "inPast", "must be in the past", ["2000-01-01"], ["9999-01-01"]],
  ["again", "equals", "must equal word", ["same", undefined], ["other"]],
  ["name", "required", "is required", ["0"], [undefined, null, "", " \t"]],
  ["items", "required", "is required", [[""]], [[]]],
  ["count", "required", "is required", [0], [undefined]],
  ["agreed", "isTrue", "must be true", [true], [false, undefined]],
])("%s has the rule %s", async (key, rule, text, good, bad) => {
  const issues = (value) => Object.assign(Sample.build(), { [key]: value }).validate();
  for (const value of good) expect(await issues(value), String(value)).toEqual([]);
  for (const value of bad)
    expect(await issues(value), String(value)).toEqual([{ key, rule, message: `${key} ${text}` }]);
});

// A pattern that backtracks would not get through these within the time that any test has.
test.each(["email", "url", "phone", "v4", "v6", "uuid"])("the %s pattern gives up on a near miss", async (key) => {
  for (const unit of ["a", "1", "a.", "a-", "é\u0301", "1:", "(1)", "1 "]) {
    for (const length of [38, 240, 2_000_000]) {
      const run = unit.repeat(length / unit.length);
      for (const text of [`${run}\\`, `a@${run}\\`, `http://${run}\\`])
        expect(await broken(Sample, { [key]: text })).toHaveLength(1);
    }
  }
});

test("custom checks give their issues in the order of the fields", async () => {
  expect(await Custom.build({ slow: "no", end: 0, step: 7, even: 3, login: "root" }).validate()).toEqual([
    { key: "slow", rule: "checkWith", message: "slow is odd" },
    { key: "end", rule: "checkWith", message: "end is too early" },
    { key: "step", rule: "multipleOf", message: "step must be a multiple of 5" },
    { key: "even", rule: "multipleOf", message: "even: not by 2" },
    { key: "login", rule: "free", message: "login is not valid" },
  ]);
  expect(await broken(Custom, { slow: "ok", end: 1, step: 10, even: 2, login: "ada" })).toEqual([]);
  await expect(Custom.build({ broken: "x" }).validate()).rejects.toThrow("broken check");
});

test("a message key is looked up even if it happens to hold a masked value", async () => {
  expect(await Custom.build({ initial: "a" }).validate()).toMatchObject([{ message: "initial is not valid" }]);
});

describe("saving", () => {
  withDatabase();

  test("throws the issues, unless told not to validate", async () => {
    const record = Sample.build({ min: 0, email: "x" });
    const error = await record.save().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(ValidationError);
    expect(error).toMatchObject({ name: "ValidationError", model: "Sample", errors: await record.validate() });
    expect(await Sample.count()).toBe(0);
    expect((await record.save({ validate: false })).id).toBe(1);
  });

  test("a redeclared field keeps its base's rules and mask", async () => {
    const staff = Staff.build({ password: "x123" });
    expect(staff).toBeInstanceOf(Account);
    const error = await staff.save().catch((thrown) => thrown);
    expect(error.errors.map(({ rule }) => rule)).toEqual(["minSize", "checkWith", "match"]);
    expect(error.errors[1].message).toBe("**** is weak, ****");
    expect(error.message).not.toContain("x123");
    expect(String(staff)).toBe("****");
  });

  test.each([
    ["text", [5, {}, ["a"], "a\0", "\ud800"]],
    ["whole", ["1", 1.5, 2 ** 53, 1n]],
    ["real", ["1", NaN, Infinity]],
    ["flag", [0, "true"]],
    ["big", [1, 2n ** 63n]],
    ["at", ["2026-01-05", new Date(NaN), 0]],
    ["day", ["2026-02-30", new Date()]],
    ["price", [1, "1e3"]],
    ["role", ["c", 0]],
    ["bytes", ["abc", [1]]],
    ["words", ["a", [1], {}]],
    ["data", [new Map(), { n: NaN }, { n: 1n }, () => {}, "text", 5]],
    ["owner", [1, { id: 1 }, Custom.build()]],
  ])("a wrong type in %s is never stored", async (key, values) => {
    const saved = await Typed.create();
    const stored = (await Typed.findById(saved.id)).toJSON();
    for (const value of values) {
      for (const record of [Typed.build(), saved]) {
        record[key] = value;
        expect(await record.validate()).toMatchObject([{ key, rule: "type" }]);
        await expect(record.save()).rejects.toThrow(ValidationError);
        await expect(record.save({ validate: false })).rejects.toThrow(ValidationError);
      }
    }
    expect((await Typed.findAll()).map((record) => record.toJSON())).toEqual([stored]);
  });
});
