import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { anyOf, ilike, not, oneOf } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import Database from "libsql";
import { expect, test } from "vitest";
import { failureOf, open } from "../support/watching.js";
import { models, withPeople, withRows } from "./people.js";

const { Person, Row } = models;

const terms = (count) => Array.from({ length: count }, (_, at) => `age = ${at}`).join(" or ");
const nested = (depth) => `${"(".repeat(depth)}age = 18${")".repeat(depth)}`;
const wrapped = (depth, wrap, core) => Array.from({ length: depth }).reduce((inner) => wrap(inner), core);

test.each([
  ["10000 characters", (size) => ["age = 18".padEnd(size)], 10_000],
  ["500 conditions", (size) => [terms(size)], 500],
  ["500 conditions", (size) => [anyOf(...Array.from({ length: size }, (_, age) => ({ age })))], 500],
  ["500 conditions", (size) => [`by${Array(size).fill("Age").join("Or")}`, ...Array(size).fill(18)], 500],
  ["32 levels", (size) => [nested(size)], 32],
  ["32 levels", (size) => [`${"not ".repeat(size)}age = 18`], 32],
  ["32 levels", (size) => [{ age: wrapped(size, not, 18) }], 32],
  ["32 levels", (size) => [wrapped(size, (inner) => anyOf({ age: 1 }, inner), { age: 18 })], 32],
  ["32 steps", (size) => [`${"boss.".repeat(size - 1)}age`, null], 32],
  ["3000 characters", (size) => [{ name: ilike("%".repeat(size)) }], 3000],
  ["3000 characters", (size) => ["name ilike ? or active", "ι".repeat(size)], 3000],
])("a query runs at its limit of %s, and is refused past it", async (limit, query, size) => {
  await withPeople();
  expect(await Person.count(...query(size))).toBeGreaterThan(0);
  for (const past of [size + 1, size * 100]) {
    const error = await failureOf(() => Person.count(...query(past)));
    expect(error.name).toBe("QueryError");
    if (past === size + 1) expect(error.message).toContain(limit);
  }
});

test("a list has no limit", async () => {
  await withRows(10);
  const many = Array.from({ length: 200_000 }, (_, at) => at + 6);
  expect([await Row.count({ n: oneOf(many) }), await Row.count("id not in ?", new Set(many))]).toEqual([5, 5]);
});

test("a query is prepared once, and forgotten after many others", async () => {
  const database = new Database(":memory:");
  const prepared = [];
  const prepare = database.prepare.bind(database);
  database.prepare = (sql) => (prepared.push(sql), prepare(sql));
  await open({ store: sqlite(database) });
  const preparations = async (query) => {
    prepared.length = 0;
    await Row.count(query);
    return prepared.length;
  };
  expect([await preparations("version = 1"), await preparations("version = 2")]).toEqual([1, 0]);
  for (let at = 0; at < 2100; at++)
    await Row.count([...at.toString(2)].map((bit) => (bit === "1" ? "n = 1" : "n > 1")).join(" or "));
  expect(await preparations("version = 1")).toBe(1);
});

test("a parsed query is forgotten after many others", async () => {
  await withRows(1);
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  const heapAfter = async (from, to) => {
    for (let at = from; at < to; at++) await Row.count(`n = ${at} or n = ${"0".repeat(9000)}`);
    collect();
    return process.memoryUsage().heapUsed;
  };
  const full = await heapAfter(0, 600);
  // Kept, the texts alone would take 9 MB.
  expect((await heapAfter(600, 1600)) - full).toBeLessThan(4e6);
});
