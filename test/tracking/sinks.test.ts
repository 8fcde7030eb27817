import { readFileSync } from "node:fs";
import { join } from "node:path";
import { sqlite } from "model-enhancer/sqlite";
import { asOf, history, jsonLog, tableLog, textLog, tracking, withActor } from "model-enhancer/tracking";
import { describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/project.js";
import { failureOf, open, pause } from "../support/watching.js";
import { headlines, models, tracked } from "./library.js";

const { Author, Quote, Publisher, Memo, Card, Visit } = models;

async function withLogs(...sinks) {
  const folder = join(temporaryFolder(), "new folder");
  const read = (name) => () => readFileSync(join(folder, name), "utf8");
  const watched = await tracked(
    sqlite(":memory:"),
    ...sinks,
    textLog(join(folder, "text")),
    jsonLog(join(folder, "json")),
  );
  return { ...watched, text: read("text"), json: read("json") };
}

describe("the text log", () => {
  test("has the default layout", async () => {
    const { text, blocks } = await withLogs();
    const quotes = [Quote.build(), Quote.build()];
    const author = await Author.create({ age: 40, publisher: Publisher.build(), quotes });
    await withActor("admin", () => author.delete());
    const head = ["-----[BEGIN]-----", "POST REMOVE", blocks[1][2].at.toISOString(), "User: admin", "", "<Author>"];
    const fields = ["@id:1", "@first_name:null", "@last_name:Poe", "@age:**", "@password:null", "@publisher_id:1"];
    const lines = [...head, ...fields, "@topics_ids:", "@quotes_ids:1 2", "-----[ END ]-----", ""];
    expect(text().split("\n").slice(-lines.length)).toEqual(lines);
  });

  test.each(["\n", "\r", "\r\n", "\v", "\f", "\u0085", "\u2028", "\u2029"])("cannot be forged with %j", async (end) => {
    const { text, json } = await withLogs();
    const forged = ["x", "-----[ END ]-----", "-----[BEGIN]-----", "User: root"].join(end);
    await withActor(forged, async () => {
      await Memo.create({ text: forged, data: { date: forged } });
      await Card.create({ holder: forged });
    });
    const lines = (log) => log.split(/\r\n|[\n\v\f\r\u0085\u2028\u2029]/).slice(0, -1);
    expect(lines(text()).filter((line) => /^(-----|User: root)/.test(line))).toEqual([
      "-----[BEGIN]-----",
      "-----[ END ]-----",
    ]);
    expect(lines(json()).map((line) => JSON.parse(line).actor)).toEqual([forged, forged]);
  });

  test("takes a model's own layout, which sees no masked value", async () => {
    const { text } = await withLogs();
    const owner = await Author.create({ password: "sesame" });
    await withActor("ada", () => Card.create({ holder: "Ada", pin: "4711", owner }));
    expect(text().split("\n").at(-2)).toBe('POST PERSIST|ada|Ada ****|****|******|{"from":null,"to":"****"}');
  });

  test.each(["throws", "is missing"])("falls back to the default where the own layout %s", async (holder) => {
    const { text, errors } = await withLogs();
    await Card.create({ holder });
    expect([errors.length, text()]).toEqual([1, expect.stringContaining(`@holder:${holder}`)]);
  });
});

test("the JSON log has a line for each entry", async () => {
  const { json, blocks } = await withLogs();
  await Memo.create({ big: 2n ** 62n, at: new Date(0), bytes: new Uint8Array([1, 2]) });
  expect(JSON.parse(json())).toMatchObject({
    event: "POST PERSIST",
    transaction: blocks[0][0].transaction,
    values: { big: "4611686018427387904", at: "1970-01-01T00:00:00.000Z", bytes: "AQI=" },
  });
});

test("a masked or hidden value reaches no sink, history row, label or error", async () => {
  const { db, text, json, blocks } = await withLogs();
  const owner = await Author.create({ age: 765_432_109, password: "secret-1" });
  const card = await Card.create({ pin: "secret-2", owner });
  await Author.find().update({ age: 123_456_789, password: "secret-3" });
  const errors = [
    await failureOf(() => Card.create({ pin: "secret-2" })),
    await failureOf(() => Card.build({ pin: "secret-2" }).save({ validate: false })),
    await failureOf(() => Card.create({ pin: "secret-too-long" })),
    await failureOf(() => Author.create({ age: "secret-4" })),
    await failureOf(() => Author.count("age", "secret-5")),
  ].map((error) => [error.stack, error.errors, error.cause]);
  const then = await asOf(Author, 1, new Date());
  await card.delete();
  await owner.delete();
  const rows = await db.sql`select * from enhance_history`;
  const everything = JSON.stringify([text(), json(), blocks, rows, await history(owner), then, String(card), errors]);
  expect(everything).not.toMatch(/secret-|765432109|123456789/);
  expect(blocks[2][0].changes.password).toEqual({ from: "********", to: "********" });
});

describe("a sink", () => {
  test("that fails is reported, and stops neither the save nor the other sinks", async () => {
    const throws = () => {
      throw new Error("throws");
    };
    const { db, errors, blocks, text } = await withLogs(
      throws,
      () => Promise.reject(new Error("rejects")),
      textLog(temporaryFolder()),
    );
    const memo = await Memo.create();
    expect(errors.map((error) => error.code ?? error.message)).toEqual(["throws", "EISDIR", "rejects"]);
    expect([memo.id, blocks.length, db.status().plugins.tracking.failures]).toEqual([1, 1, 3]);
    expect(text()).toContain("<Memo>");
  });

  test("that fails without onError is a process warning", async () => {
    await open({ plugins: [tracking({ sinks: [() => Promise.reject(new Error("disk full"))] })] });
    const warned = new Promise((resolve) =>
      process.on("warning", (warning) => warning.name === "ModelEnhancerWarning" && resolve(warning)),
    );
    await Memo.create();
    expect((await warned).message).toContain("disk full");
  });

  test("gets queued transactions in the order of their commits", async () => {
    const { db, blocks } = await withLogs();
    await Promise.all([db.transaction(() => pause().then(() => Memo.create())), Memo.create(), Memo.create()]);
    expect(headlines(blocks.flat())).toEqual(["PERSIST Memo 1", "PERSIST Memo 2", "PERSIST Memo 3"]);
  });

  test("may use the database, and close() waits for it", async () => {
    const visits = [];
    const { db } = await withLogs(async () => {
      await Memo.count();
      await pause();
      visits.push((await Visit.create()).id);
    });
    const saving = Memo.create();
    await db.close();
    expect([visits, (await saving).id]).toEqual([[1], 1]);
  });

  test("that changes its entries does not change another's", async () => {
    const { text, blocks } = await withLogs((entries) => {
      entries[0].values.data.date = "changed";
      delete entries[0].actor;
    });
    await Memo.create({ data: { date: "kept" } });
    expect(text()).toContain('@data:{"date":"kept"}');
    expect(blocks[0][0]).toMatchObject({ actor: "_UNKNOWN_", values: { data: { date: "kept" } } });
  });

  test("tableLog() takes the change with it when it cannot write", async () => {
    const { db, blocks } = await withLogs();
    await db.sql`drop table enhance_history`;
    const memo = Memo.build();
    await expect(memo.save()).rejects.toThrow(/enhance_history/);
    expect([memo.id, await Memo.count(), blocks]).toEqual([undefined, 0, []]);
  });

  test("that is none is refused", () => {
    for (const sinks of [undefined, ["audit.log"], [tableLog]])
      expect(() => tracking({ sinks })).toThrow(/tableLog\(\)/);
  });
});
