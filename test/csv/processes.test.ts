import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, existsSync, readdirSync, rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { createProject } from "../support/project.js";
import { storeFolder } from "./folder.js";

const OPEN = `
import { connect } from "model-enhancer";
import { csv } from "model-enhancer/csv";
import { Account, Transfer } from "./out/models.js";
const db = await connect({ store: csv(process.argv[2], { busyTimeout: 60_000 }) });
const transfer = () => db.transaction(async () => {
  const account = (await Account.findById(1)) ?? Account.build({});
  account.balance++;
  await account.save();
  await Transfer.create({ account, remark: "one of many" });
});
`;

const project = createProject({
  "src/models.ts": `
    import { Model, type Int, type Ref } from "model-enhancer";
    export class Account extends Model { balance: Int = 0; }
    export class Transfer extends Model { account!: Ref<Account>; remark!: string; }`,
  "writer.js": `${OPEN} for (let n = 0; n < 15; n++) await transfer(); await db.close();`,
  // Keeps the lock with its event loop blocked, until its input ends.
  "holder.js": `${OPEN}
    import { readFileSync, writeSync } from "node:fs";
    await db.transaction(async () => { await transfer(); writeSync(1, "held"); readFileSync(0); });`,
  // Gets in line for the lock, then blocks its event loop until its input ends.
  "waiter.js": `${OPEN}
    import { readFileSync, writeSync } from "node:fs";
    const waiting = transfer(); writeSync(1, "in line"); readFileSync(0); await waiting;`,
  // Kills itself at the given step of a commit. A write counts twice: before it, and half-way through.
  "dying.js": `${OPEN}
    import fs from "node:fs";
    import { syncBuiltinESMExports } from "node:module";
    let steps = Number(process.argv[3]);
    const step = (last) => steps-- === 0 && (last?.(), process.kill(process.pid, "SIGKILL"));
    for (const name of ["writeFileSync", "renameSync", "unlinkSync", "rmSync"]) {
      const real = fs[name];
      fs[name] = (...args) => {
        step();
        if (name === "writeFileSync") step(() => real(args[0], args[1].subarray(0, args[1].length / 2)));
        return real(...args);
      };
    }
    syncBuiltinESMExports();
    await transfer();`,
}).build();
const { Account, Transfer } = await project.import("out/models.js");

function start(...args) {
  const child = spawn(process.execPath, args, { cwd: project.dir, stdio: ["pipe", "pipe", "inherit"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  return Object.assign(child, { ended: once(child, "exit").then(([code, signal]) => code ?? signal) });
}

/** The balance and the number of transfers, in one statement. They are equal after every whole transaction. */
async function totals(db) {
  const [row] = await db.sql`select (select total(balance) from account) as a, (select count(*) from transfer) as b`;
  return [row.a, row.b];
}

const seeded = () =>
  storeFolder({ "account.csv": "id,balance\n1,1\n", "transfer.csv": "id,account_id,remark\n1,1,first\n" });

test("writers in several processes lose nothing, and a reader never sees half a transaction", async () => {
  const folder = storeFolder();
  let writing = true;
  const writers = Promise.all([1, 2, 3, 4].map(() => start("writer.js", folder.dir).ended));
  void writers.finally(() => (writing = false));
  const db = await folder.open([Transfer]);
  while (writing) {
    const [balance, transfers] = await totals(db);
    expect(balance).toBe(transfers);
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
  expect(await writers).toEqual([0, 0, 0, 0]);
  expect(await totals(db)).toEqual([60, 60]);
  expect((await Transfer.findAll()).at(-1).id).toBe(60);
});

test("a busy holder keeps the lock, and readers go on", async () => {
  const folder = seeded();
  const db = await folder.open([Transfer], { busyTimeout: 200 });
  const holder = start("holder.js", folder.dir);
  await once(holder.stdout, "data");
  await expect(Account.create({})).rejects.toThrow(/Another writer kept .* locked for 200 ms/);
  expect(await totals(db)).toEqual([1, 1]);
  holder.stdin.end();
  expect(await holder.ended).toBe(0);
  expect(await totals(db)).toEqual([2, 2]);
});

test("a killed holder frees the lock at once, and its work is absent", async () => {
  const folder = seeded();
  const db = await folder.open([Transfer], { busyTimeout: 0 });
  const holder = start("holder.js", folder.dir);
  await once(holder.stdout, "data");
  holder.kill("SIGKILL");
  await holder.ended;
  await Account.create({});
  expect(await totals(db)).toEqual([1, 1]);
});

test("a waiter that has stalled does not hold up the others", async () => {
  const folder = seeded();
  const db = await folder.open([Transfer]);
  let waiter;
  await db.transaction(() => once((waiter = start("waiter.js", folder.dir)).stdout, "data"));
  expect((await Account.create({})).id).toBe(2);
  waiter.stdin.end();
  expect(await waiter.ended).toBe(0);
});

test("after a kill at any step of a commit, the transaction is whole or absent", async () => {
  const outcomes = [];
  for (let step = 0, ended; ended !== 0; step++) {
    const folder = seeded();
    // Every other time, a connection that was open all along is the first to look.
    const open = step % 2 ? await folder.open([Transfer]) : await folder.session([Transfer]);
    ended = await start("dying.js", folder.dir, step).ended;
    expect([0, "SIGKILL"]).toContain(ended);
    const db = open ?? (await folder.open([Transfer]));
    const [balance, transfers] = await totals(db);
    expect(transfers).toBe(balance);
    expect((await db.use(() => Transfer.findAll())).at(-1).remark).toBe(balance === 1 ? "first" : "one of many");
    await db.use(() => Account.create({}));
    expect(readdirSync(folder.path(".enhance"))).toEqual([".gitignore", "lock", "queue"]);
    outcomes.push(balance);
    await db.close();
  }
  expect(outcomes.join("")).toMatch(/^1{5,}2{5,}$/);
});

test("an edit after a kill is not overwritten by the commit that was cut short", async () => {
  const folder = seeded();
  await folder.session([Transfer]);
  for (let step = 8; !existsSync(folder.path(".enhance/journal.json")); step++)
    expect(await start("dying.js", folder.dir, step).ended).toBe("SIGKILL");
  const sound = folder.read("account.csv");
  appendFileSync(folder.path("account.csv"), "2,50\n");
  const before = folder.contents();
  await expect(folder.open([Transfer])).rejects.toThrow(/account\.csv was edited while an interrupted commit/);
  expect(folder.contents()).toEqual(before);
  folder.write("account.csv", sound);
  expect(await folder.session([Transfer], totals)).toEqual([2, 2]);
});

test("connections still exclude each other after the work folder was deleted", async () => {
  const folder = seeded();
  const [first, second] = [await folder.open([Account]), await folder.open([Account], { busyTimeout: 20 })];
  await second.use(() => Account.create({}));
  rmSync(folder.path(".enhance"), { recursive: true });
  await first.transaction(() => expect(second.use(() => Account.create({}))).rejects.toThrow("locked"));
});
