// Measures the admin pages on SQLite with 100,000 rows in each table: node bench/admin.js
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { cli, node, writeProject } from "./support/project.js";

const RUNS = 7;
const PATHS = [
  "/book",
  "/book?page=4000",
  "/book?order=title desc",
  "/book?order=title&page=2000",
  "/book?q=number 99999",
  "/book/5",
];
const SOURCE = `
import { Model, ToString, type Many, type Ref } from "model-enhancer";
export { connect } from "model-enhancer";
export { admin } from "model-enhancer/admin";
export { sqlite } from "model-enhancer/sqlite";
export class Author extends Model { @ToString name!: string; }
export class Tag extends Model { @ToString name!: string; }
export class Book extends Model { title!: string; summary!: string; author!: Ref<Author>; tags!: Many<Tag>; }`;

async function fill(db) {
  await db.sql`with recursive c(i) as (select 1 union all select i + 1 from c where i < 100000)
    insert into author (name) select 'Writer ' || i from c`;
  await db.sql`insert into tag (name) select 'topic ' || id from author`;
  const summary = "A summary of about a hundred characters, as a list would have it, that belongs to the number ";
  await db.sql`insert into book (title, summary, author_id) select 'Title ' || (id * 7919 % 100003), ${summary} || id, id from author`;
  await db.sql`insert into book_tags select id, id from book`;
}

const median = (values) => Math.round(values.toSorted((a, b) => a - b)[values.length >> 1]);

const folder = mkdtempSync(join(tmpdir(), "enhance-bench-"));
try {
  writeProject(folder, { "src/models.ts": SOURCE });
  node(folder, cli, "build");
  const { admin, connect, sqlite, Book } = await import(pathToFileURL(join(folder, "dist/models.js")).href);
  let statements = 0;
  const db = await connect({ store: sqlite(join(folder, "bench.db")), onQuery: () => statements++ });
  await fill(db);
  const handler = admin({ models: [Book], authorize: () => "bench" });
  const rows = {};
  for (const path of PATHS) {
    const [elapsed, processor] = [[], []];
    for (let run = 0; run < RUNS; run++) {
      statements = 0;
      const [start, usage] = [performance.now(), process.cpuUsage()];
      const response = await handler(new Request(`http://localhost${path}`));
      if (!response.ok) throw new Error(`${path} gave ${response.status}.`);
      await response.text();
      const { user, system } = process.cpuUsage(usage);
      elapsed.push(performance.now() - start);
      processor.push((user + system) / 1000);
    }
    rows[path] = { "elapsed ms": median(elapsed), "processor ms": median(processor), statements };
  }
  console.table(rows);
  await db.close();
} finally {
  rmSync(folder, { recursive: true, force: true });
}
