import { spawn } from "node:child_process";
import { once } from "node:events";
import { history } from "model-enhancer/tracking";
import { expect, test } from "vitest";
import { stores } from "../support/stores.js";
import { models, project, tracked } from "./library.js";

const { Memo } = models;

project.write({
  "load.js": `
    import { connect } from "model-enhancer";
    import { tableLog, tracking } from "model-enhancer/tracking";
    import { Memo } from "./out/models.js";
    const [name, place] = process.argv.slice(2);
    const store = (await import("model-enhancer/" + name))[name](place);
    const db = await connect({ store, plugins: [tracking({ sinks: [tableLog()] })] });
    process.on("disconnect", () => process.exit());
    for (;;) {
      const { id } = await Memo.create();
      await db.transaction(async () => {
        await Memo.find("order by id desc").limit(3).update({ text: "after " + id });
        await Memo.create();
      });
      await new Promise((resolve) => process.send(id, () => setImmediate(resolve)));
    }
  `,
});

/** Kills a writer `delay` ms after its third round, and gives the last id that it reported as saved. */
async function killUnderLoad(name, place, delay) {
  const child = spawn(process.execPath, ["load.js", name, place], { cwd: project.dir, stdio: ["ignore", 1, 2, "ipc"] });
  const reported = [];
  child.on("message", (id) => {
    if (reported.push(id) === 3) setTimeout(() => child.kill("SIGKILL"), delay);
  });
  expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
  return reported.at(-1);
}

test.each(stores)("on $name, kill -9 leaves each change with its entry, or neither", async ({ name, place, open }) => {
  const where = await place();
  const saved = [];
  for (const delay of [0, 3, 11, 23]) saved.push(await killUnderLoad(name, where, delay));
  const { db } = await tracked(open(where));
  const memos = await Memo.findAll();
  expect(memos.map(({ id }) => id)).toEqual(expect.arrayContaining(saved));
  for (const memo of memos) {
    const entries = await history(memo);
    expect(entries.map(({ values }) => values.version)).toEqual([...Array(memo.version + 1).keys()]);
    expect(entries.at(-1).values.text).toBe(memo.text);
  }
  expect(await db.sql`select distinct record_id from enhance_history`).toHaveLength(memos.length);
});
