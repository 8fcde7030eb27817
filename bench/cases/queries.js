import { compareSides } from "../support/measure.js";
import { sqliteJob } from "../support/sqlite.js";

const SIDES = {
  ours: { side: "enhancer" },
  theirs: { side: "by-hand" },
  Drizzle: { side: "drizzle" },
  TypeORM: { side: "typeorm", slow: true },
};

export default async function* queries(context) {
  const job = await sqliteJob(context, "better-sqlite3");
  const rows = job.rows.toLocaleString("en");
  const comparisons = [
    ["findById", "find by id", job.rows],
    ["findByEmail", "find by an indexed column", job.rows],
    ["count", "count", job.rows],
    ["findAll", `load ${rows} rows`],
    ["insert", `insert ${rows} in a transaction`],
    ["update", `update ${rows} in a transaction`],
  ];
  for (const [workload, work, per] of comparisons) {
    const plan = context.plan(21, workload === "findAll" ? 5 : 3);
    const { ours, theirs, ...peers } = await compareSides(SIDES, { ...job, workload }, plan);
    yield { work: `${work}, on better-sqlite3`, beside: "hand-written", ours, theirs, peers, per, target: 1.5 };
  }
}
