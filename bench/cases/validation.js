import { compareSides } from "../support/measure.js";
import { buildSamples } from "../support/samples.js";

const SIDES = {
  ours: { library: "enhancer" },
  theirs: { library: "byHand" },
  zod: { library: "zod" },
  "class-validator": { library: "classValidator", slow: true },
};

export default async function* validation({ scratch, quick, plan }) {
  const job = { side: "validators", workload: "validate", samples: buildSamples(scratch), rows: quick ? 1000 : 50_000 };
  const { ours, theirs, ...peers } = await compareSides(SIDES, job, plan(21, 3));
  yield { work: "`validate()` with 8 rules", beside: "hand-written", ours, theirs, peers, per: job.rows, target: 2 };
}
