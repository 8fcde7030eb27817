// Measures how the CSV store's costs grow with a table: node bench/csv.js [--json] [--cpu]
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { connect } from "../dist/index.js";
import { csv } from "../dist/csv.js";
import { cli, node, writeProject } from "./support/project.js";

const MODEL = `
import { Model, type Int } from "model-enhancer";
export class Person extends Model {
  name!: string;
  email!: string;
  age!: Int;
  active = true;
  joined!: Date;
}`;

export async function compileModel(folder) {
  writeProject(folder, { "src/person.ts": MODEL });
  node(folder, cli, "build");
  return (await import(pathToFileURL(join(folder, "dist/person.js")).href)).Person;
}

/** Processor time leaves out the wait for the disk, and most of what other programs on the machine add. */
function now() {
  if (!process.argv.includes("--cpu")) return performance.now();
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

async function time(work) {
  const start = now();
  await work();
  return now() - start;
}

async function median(runs, measure) {
  const values = [];
  for (let run = 0; run < runs; run++) values.push(await measure(run));
  return values.toSorted((a, b) => a - b)[runs >> 1];
}

function person(n) {
  return { name: `Person ${n}`, email: `person${n}@example.com`, age: n % 90, joined: new Date(n * 1e7) };
}

/** How long one transaction takes to insert `rows` into a new store. */
export async function timeInserts(Person, directory, rows) {
  const db = await connect({ store: csv(directory), models: [Person] });
  const fill = async () => {
    for (let n = 0; n < rows; n++) await Person.create(person(n));
  };
  return time(() => db.transaction(fill)).finally(() => db.close());
}

/** All times are medians in milliseconds. */
async function measureSize(Person, folder, rows) {
  let directory;
  const open = () => connect({ store: csv(directory), models: [Person] });
  const insertAll = await median(rows > 10_000 ? 3 : 7, () => {
    directory = mkdtempSync(join(folder, "store-"));
    return timeInserts(Person, directory, rows);
  });
  const file = join(directory, "person.csv");
  const megabytes = statSync(file).size / 1e6;
  const connecting = await median(3, () => time(async () => (await open()).close()));
  const db = await open();
  const result = {
    rows,
    megabytes,
    insertAll,
    connect: connecting,
    findById: await median(1001, (n) => time(() => Person.findById(1 + (n % rows)))),
    insertOne: await median(21, (n) => time(() => Person.create(person(n)))),
    updateOne: await median(21, (n) => time(() => Person.find({ id: 1 }).update({ age: n + 1 }))),
    reload: await median(3, () => {
      writeFileSync(file, readFileSync(file, "utf8").replace("Person", "Edited"));
      return time(() => Person.findById(1));
    }),
  };
  await db.close();
  return result;
}

/** `ratios` holds how much longer one transaction takes to insert each size than to insert a tenth of it. */
export async function measureCsv(sizes = [1000, 10_000, 100_000]) {
  const folder = mkdtempSync(join(tmpdir(), "enhance-bench-"));
  try {
    const Person = await compileModel(folder);
    // Cold code would slow the smallest size down, and so flatter the ratio.
    await measureSize(Person, folder, 2000);
    const results = [];
    for (const rows of sizes) results.push(await measureSize(Person, folder, rows));
    return { results, ratios: results.slice(1).map(({ insertAll }, at) => insertAll / results[at].insertAll) };
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const measured = await measureCsv();
  const round = (value) => Number(value.toPrecision(3));
  if (process.argv.includes("--json")) console.log(JSON.stringify(measured));
  else {
    console.table(measured.results.map((it) => Object.fromEntries(Object.entries(it).map(([k, v]) => [k, round(v)]))));
    console.log(`Ten times the rows take ${measured.ratios.map(round).join(" and ")} times as long; the target is 12.`);
  }
}
