import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { onTestFinished } from "vitest";

/** A database that closes when the test ends, in memory unless `options` has a store. `statements` lists its SQL. */
export async function open(options = {}) {
  const statements = [];
  const db = await connect({ store: sqlite(":memory:"), onQuery: (sql) => statements.push(sql), ...options });
  onTestFinished(() => db.close());
  /** The statements that `work` runs. */
  const during = async (work) => {
    const from = statements.length;
    await work();
    return statements.slice(from);
  };
  return { db, statements, during };
}

/** The error that `work` throws or rejects with. */
export async function failureOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error("Expected a failure.");
}

/** Lets every other piece of work that can go on do so. */
export const pause = () => new Promise((resolve) => setImmediate(resolve));

/** A promise that the test settles, to hold work at a known point. */
export function gate() {
  let release;
  const passed = new Promise((resolve) => (release = resolve));
  return { passed, release };
}

export const ids = (records) => records.map((record) => record.id);
export const names = (records) => records.map((record) => record.name);

/** Runs `work` in a transaction, and rolls it back. */
export async function rolledBack(db, work) {
  const undo = new Error("undo");
  try {
    await db.transaction(async () => {
      await work();
      throw undo;
    });
  } catch (error) {
    if (error !== undo) throw error;
  }
}
