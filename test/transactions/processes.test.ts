import { execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { sqlite } from "model-enhancer/sqlite";
import { describe, expect, test } from "vitest";
import { failureOf, gate, names, open } from "../support/watching.js";
import { createProject, temporaryFolder } from "../support/project.js";

const project = createProject({
  "src/models.ts": `
    import { Model, type Int } from "model-enhancer";
    export class Note extends Model { name!: string; }
    export class Counter extends Model { value: Int = 0; }
  `,
  "worker.js": `
    import { connect } from "model-enhancer";
    import { sqlite } from "model-enhancer/sqlite";
    import { Counter, Note } from "./out/models.js";
    const db = await connect({ store: sqlite(process.argv[2], { busyTimeout: 60000 }) });
    for (let round = 0; round < 25; round++) {
      await Note.create({ name: "alone" });
      await db.transaction(async () => {
        const counter = (await Counter.findById(1)) ?? Counter.build();
        await new Promise((resolve) => setTimeout(resolve, 7));
        counter.value++;
        await counter.save();
      });
    }
    await db.close();
  `,
}).build();
const { Note, Counter } = await project.import("out/models.js");

const newFile = () => join(temporaryFolder(), "shared.db");

/** Two connections to one file, the second inside a transaction until `release()`. */
async function contended(options) {
  const path = newFile();
  const { db } = await open({ store: sqlite(path, options) });
  const { db: other } = await open({ store: sqlite(path) });
  const [begun, held] = [gate(), gate()];
  const holding = other.transaction(async () => {
    await Note.create({ name: "holder" });
    begun.release();
    await held.passed;
  });
  await begun.passed;
  const release = () => (held.release(), holding);
  return { db, other, release, seenByOther: () => other.use(async () => names(await Note.findAll())) };
}

describe("a file that another connection has locked", () => {
  test.each([
    ["a save", () => Note.create({ name: "waiter" })],
    ["a transaction", (db) => db.transaction(() => Note.create({ name: "waiter" }))],
    ["raw SQL", (db) => db.sql`insert into note (name) values (${"waiter"})`],
    ["raw SQL with rows", (db) => db.sql`insert into note (name) values (${"waiter"}) returning id`],
  ])("%s waits, and then commits", async (_, write) => {
    const { db, other, release, seenByOther } = await contended();
    const waiting = write(db);
    await new Promise((resolve) => setTimeout(resolve, 30));
    await release();
    await waiting;
    expect(await seenByOther()).toEqual(["holder", "waiter"]);
    await other.use(() => Note.create({ name: "later" }));
    expect(await Note.count()).toBe(3);
  });

  test.each([
    ["a save", () => Note.create({ name: "late" })],
    ["a transaction", (db) => db.transaction(() => Note.create({ name: "late" }))],
    ["raw SQL with rows", (db) => db.sql`insert into note (name) values ('late') returning id`],
  ])("%s gives up after busyTimeout, and later writes commit", async (_, write) => {
    const { db, release, seenByOther } = await contended({ busyTimeout: 20 });
    const error = await failureOf(() => write(db));
    await release();
    expect(error).toMatchObject({ name: "DatabaseError", message: expect.stringContaining("busyTimeout") });
    await Note.find().update({ name: "renamed" });
    await db.transaction(() => Note.create({ name: "next" }));
    expect(await seenByOther()).toEqual(["renamed", "next"]);
  });

  test("can be read, without the uncommitted rows, and closed", async () => {
    const { db, release } = await contended();
    expect(await Note.count()).toBe(0);
    await db.close();
    await release();
    expect(await Note.count()).toBe(1);
  });
});

test("processes that start together on a new file lose no write", async () => {
  const path = newFile();
  const run = () => promisify(execFile)(process.execPath, ["worker.js", path], { cwd: project.dir });
  await Promise.all([run(), run(), run()]);
  const { db } = await open({ store: sqlite(path) });
  expect(await Note.count()).toBe(75);
  expect((await Counter.findAll()).map((counter) => counter.value)).toEqual([75]);
  expect(await db.sql`pragma journal_mode`).toEqual([{ journal_mode: "wal" }]);
});
