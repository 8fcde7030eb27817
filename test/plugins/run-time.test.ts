import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { compileModels } from "../support/project.js";

let Note, log;
beforeAll(async () => {
  ({ Note } = await compileModels(
    `import { Model } from "model-enhancer"; export class Note extends Model { text = ""; }`,
  ));
});
beforeEach(() => void (log = []));

const plugin = (name, more) => ({
  name,
  onStart: async () => void log.push(`start ${name}`),
  onStop: async () => void log.push(`stop ${name}`),
  ...more,
});
const open = (plugins, more) => connect({ store: sqlite(":memory:"), plugins, ...more });
const fail = (message) => () => Promise.reject(new Error(message));

test("lower priorities start first and stop last, and equal ones keep their order", async () => {
  await (await open([plugin("b"), plugin("c"), plugin("a", { priority: 1 })])).close();
  expect(log).toEqual(["start a", "start b", "start c", "stop c", "stop b", "stop a"]);
});

test("if one fails to start, those already started are stopped, even past one that cannot stop", async () => {
  const errors = [];
  const plugins = [
    plugin("a"),
    plugin("b", { onStop: fail("stuck") }),
    plugin("c", { onStart: fail("no") }),
    plugin("d"),
  ];
  await expect(open(plugins, { onError: (error) => errors.push(error.message) })).rejects.toThrow("no");
  expect([log, errors]).toEqual([["start a", "start b", "stop a"], ["stuck"]]);
  await expect(async () => Note.count()).rejects.toThrow(/connect/);
});

test("db.status() has each plugin's own summary, and db.plugin() finds it", async () => {
  const counter = { name: "counter", seen: 0, onEvent: () => counter.seen++, status: () => ({ seen: counter.seen }) };
  const db = await open([counter, plugin("quiet")]);
  await Note.create({});
  expect(db.status().plugins).toEqual({ counter: { seen: 1 }, quiet: null });
  expect(db.plugin("counter")).toBe(counter);
  await db.close();
});

test("onEvent can refuse a write, and afterCommit sees only what was committed", async () => {
  const onEvent = ({ record }) => (record.text === "bad" ? fail("refused")() : undefined);
  const afterCommit = (events) => log.push(events.map(({ type, changes }) => `${type} ${changes.text.to}`));
  const db = await open([{ name: "watch", onEvent, afterCommit }]);
  await expect(Note.create({ text: "bad" })).rejects.toThrow("refused");
  await db.transaction(async () => {
    const note = await Note.create({ text: "a" });
    await db.transaction(() => Note.create({ text: "undone" }).then(fail("back"))).catch(() => {});
    await Object.assign(note, { text: "b" }).save();
    expect(log).toEqual([]);
  });
  expect([log, await Note.count()]).toEqual([[["persisted a", "updated b"]], 1]);
  await db.close();
});
