import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { afterEach, beforeEach } from "vitest";

/** Gives each test of the enclosing block an empty default database. `options()` adds to those of `connect`. */
export function withDatabase(createStore = () => sqlite(":memory:"), options = () => ({})) {
  const current = { db: undefined };
  beforeEach(async () => {
    current.db = await connect({ store: await createStore(), ...options() });
  });
  afterEach(() => current.db?.close());
  return current;
}
