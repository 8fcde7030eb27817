import { mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compileModel, timeInserts } from "../csv.js";
import { assertSame, interleave } from "../support/measure.js";

export default async function* csv({ scratch, quick, plan }) {
  const folder = mkdtempSync(join(scratch, "csv-"));
  const Person = await compileModel(folder);
  const inserter = (rows) => async () => {
    const directory = mkdtempSync(join(folder, "store-"));
    const milliseconds = await timeInserts(Person, directory, rows);
    const lines = readFileSync(join(directory, "person.csv"), "utf8").trim().split("\n");
    assertSame({ inserted: rows, "in the file": lines.length - 1 });
    return milliseconds;
  };
  const rows = quick ? 1000 : 100_000;
  const samples = await interleave({ ours: inserter(rows), theirs: inserter(rows / 10) }, plan(3));
  const work = `insert ${rows.toLocaleString("en")} rows in a transaction, on CSV`;
  yield { work, beside: `${(rows / 10).toLocaleString("en")} rows`, ...samples, target: 12 };
}
