import { compareSides } from "../support/measure.js";
import { DEFAULT_DRIVER, sqliteJob } from "../support/sqlite.js";

export default async function* find(context) {
  const job = { ...(await sqliteJob(context, DEFAULT_DRIVER)), workload: "findById" };
  const sides = { ours: { side: "enhancer" }, theirs: { side: "by-hand" } };
  const samples = await compareSides(sides, job, context.plan(21, 3));
  yield { work: `find by id, on ${DEFAULT_DRIVER}`, beside: "hand-written", ...samples, per: job.rows, target: 1.5 };
}
