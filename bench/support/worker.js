// One side of one comparison. It runs its workload once for each message, and answers with the time and the result.
import { createHash } from "node:crypto";
import { workloads } from "./workloads.js";

const job = JSON.parse(process.argv[2]);
const { open } = await import(`../sides/${job.side}.js`);
const side = await open(job);
const workload = workloads[job.workload];
let round = 0;

process.on("message", async () => {
  const input = await workload.prepare?.(side, job, ++round);
  // What preparing made is moved out of the young generation now, or whichever side fills that first would pay for it.
  for (let pass = 0; pass < 2; pass++) globalThis.gc({ type: "minor" });
  const start = performance.now();
  const output = await workload.run(side, job, input);
  const milliseconds = performance.now() - start;
  const text = JSON.stringify(await workload.result(side, job, output));
  process.send({ milliseconds, result: `${text.slice(0, 300)} (${createHash("sha1").update(text).digest("hex")})` });
});
process.on("disconnect", () => process.exit());
process.send("ready");
