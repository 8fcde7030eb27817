import { compareSides } from "../support/measure.js";
import { buildSamples } from "../support/samples.js";

const SIDES = {
  ours: { library: "enhancer" },
  theirs: { library: "byHand" },
  zod: { library: "zod" },
  "class-validator": { library: "classValidator" },
};

export default async function* validation({ scratch, quick, plan }) {
  const job = { side: "validators", workload: "validate", samples: buildSamples(scratch), rows: quick ? 1000 : 50_000 };
  const { ours, theirs, ...peers } = await compareSides(SIDES, job, plan(11, 2));
  yield { work: "`validate()` with 8 rules", beside: "hand-written", ours, theirs, peers, per: job.rows, target: 2 };
}
