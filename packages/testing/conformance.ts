import { connect } from "../model/database.js";
import type { Maybe, Store } from "../sql/store.js";
import { constraints } from "./cases/constraints.js";
import { historyCases } from "./cases/history.js";
import { iteration } from "./cases/iteration.js";
import { ordering } from "./cases/ordering.js";
import { queries } from "./cases/queries.js";
import { relations } from "./cases/relations.js";
import { reopening } from "./cases/reopening.js";
import { search } from "./cases/search.js";
import { transactions } from "./cases/transactions.js";
import { types } from "./cases/types.js";
import type { Cases, Setup } from "./kit.js";

export interface ConformanceOptions {
  /** Gives a store with no tables. It is called once for each case. */
  createStore(): Maybe<Store>;
  /** `false` leaves out the cases that close the store and open it again, for one that keeps nothing. */
  readonly durable?: boolean | undefined;
}

export interface ConformanceCase {
  readonly name: string;
  /** Rejects where the store departs from the contract. */
  run(): Promise<void>;
}

async function setUp(store: Store): Promise<Setup> {
  // Loaded late: a model registers as it loads, and other users of this entry point must not get these tables.
  const models = await import("./models/models.js");
  return {
    ...models,
    store,
    async session(work, options) {
      const db = await connect({ store, models: Object.values(models), ...options });
      try {
        return await db.use(() => work(db));
      } finally {
        await db.close();
      }
    },
  };
}

function connected(cases: Cases): Cases<Setup> {
  return Object.fromEntries(
    Object.entries(cases).map(([name, run]) => [name, (setup: Setup) => setup.session((db) => run({ ...setup, db }))]),
  );
}

/**
 * The cases that every store must pass, for any test framework.
 *
 * @example for (const { name, run } of storeConformance({ createStore: () => myStore() })) test(name, run);
 */
export function storeConformance({ createStore, durable = true }: ConformanceOptions): ConformanceCase[] {
  if (typeof createStore !== "function")
    throw new TypeError("storeConformance() needs { createStore }, a function that gives an empty store.");
  const groups: Record<string, Cases<Setup>> = {
    types: connected(types),
    queries: connected(queries),
    ordering: connected(ordering),
    relations: connected(relations),
    constraints: connected(constraints),
    transactions: connected(transactions),
    search: connected(search),
    "for await": connected(iteration),
    history: historyCases,
    reopening: durable ? reopening : {},
  };
  return Object.entries(groups).flatMap(([group, cases]) =>
    Object.entries(cases).map(([name, run]) => ({
      name: `${group}: ${name}`,
      run: async () => run(await setUp(await createStore())),
    })),
  );
}
