import { connect } from "../../dist/index.js";
import { postgres as store } from "../../dist/postgres.js";
import { compareSides } from "../support/measure.js";
import { buildSamples, importSample, userValues } from "../support/samples.js";

/** The runner starts this one beside a throw-away server. */
export default async function* postgres({ scratch, quick, plan }) {
  const job = { url: process.env.ENHANCE_TEST_POSTGRES, samples: buildSamples(scratch), rows: quick ? 500 : 10_000 };
  const { User } = await importSample(job.samples, "user");
  const db = await connect({ store: store(job.url) });
  await db.transaction(async () => {
    for (let at = 0; at < job.rows; at++) await User.create(userValues(at));
  });
  await db.sql`VACUUM ANALYZE`;
  await db.close();

  const sides = { ours: { side: "enhancer" }, theirs: { side: "pg" } };
  const common = { beside: "hand-written `pg`", target: 1.2 };
  const found = await compareSides(sides, { ...job, workload: "findById" }, plan(7));
  yield { work: "find by id, on PostgreSQL", ...common, ...found, per: job.rows };
  const loaded = await compareSides(sides, { ...job, workload: "findAll" }, plan(21, 5));
  yield { work: `load ${job.rows.toLocaleString("en")} rows, on PostgreSQL`, ...common, ...loaded };
}
