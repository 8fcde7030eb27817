import Database from "libsql";
import { connect } from "model-enhancer";
import { queryPostgres, stores } from "../support/stores.js";

function runSqlite(path, script) {
  const database = new Database(path);
  try {
    database.exec(script);
  } finally {
    database.close();
  }
}

/** The stores that have DDL. `run(place, script)` runs SQL as another tool would. */
export const databases = stores
  .filter(({ name }) => name !== "csv")
  .map((store) => ({ ...store, run: store.name === "sqlite" ? async (...args) => runSqlite(...args) : queryPostgres }));

/** Connects some models, runs `work` on that database, and closes it. */
export async function using(store, models, work = () => {}, options = {}) {
  const db = await connect({ store, models: Object.values(models), ...options });
  try {
    return await db.use(() => work(db));
  } finally {
    await db.close();
  }
}
