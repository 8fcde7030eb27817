// Runs one benchmark of cases/, and appends each row to a file as a line of JSON.
import { appendFileSync } from "node:fs";

const { name, scratch, quick, long, output } = JSON.parse(process.argv[2]);
const plan = (rounds, warmUps = 1, seconds = 15) =>
  quick ? { rounds: 1, warmUps: 0 } : { rounds, warmUps, seconds: long ? undefined : seconds };
const { default: measure } = await import(`../cases/${name}.js`);
for await (const row of measure({ scratch, quick, plan })) appendFileSync(output, `${JSON.stringify(row)}\n`);
