import { compareSides } from "../support/measure.js";
import { sqliteJob } from "../support/sqlite.js";

export default async function* tracking(context) {
  const job = await sqliteJob(context, "better-sqlite3");
  const updates = `${job.rows.toLocaleString("en")} updates`;
  const audited = await compareSides(
    { ours: { side: "enhancer" }, theirs: { side: "by-hand" } },
    { ...job, workload: "auditedUpdate", audited: true },
    context.plan(21, 3),
  );
  yield { work: `${updates} with \`tableLog()\``, beside: "hand-written, with an audit row", ...audited, target: 1.5 };

  const idle = await compareSides(
    { ours: { side: "enhancer" }, theirs: { side: "enhancer", project: "untracked" } },
    { ...job, workload: "update" },
    context.plan(21, 3),
  );
  yield { work: `${updates} with no tracking plugin`, beside: "a `@NoTracking` model", ...idle, target: "no slower" };
}
