/** Gives every SQLite side the same database: the same driver, settings, tables, indexes and rows. */
import { createRequire } from "node:module";
import { buildSamples, importSample, userValues } from "./samples.js";

const require = createRequire(import.meta.url);

/** What `sqlite(path)` opens on this Node. */
export const DEFAULT_DRIVER = process.getBuiltinModule("node:sqlite")?.StatementSync.prototype.setReturnArrays
  ? "node:sqlite"
  : "libsql";

export const INSERT_USER =
  'INSERT INTO "user" (name, email, age, active, score, city, created_at) VALUES (?, ?, ?, ?, ?, ?, ?)';

export function openDriver(driver, path = ":memory:") {
  const Database = driver === "node:sqlite" ? require(driver).DatabaseSync : require(driver);
  const database = new Database(path);
  database.exec("PRAGMA foreign_keys = ON");
  return database;
}

const days = { last: undefined, codes: [] };
const digit = (value, unit, base) => 48 + (((value / unit) | 0) % base);

/** As quick as the models' own, so that no side wins by its date formatter. */
export function toText(date) {
  const day = Math.floor(date.getTime() / 86_400_000);
  if (day !== days.last) Object.assign(days, { last: day, codes: Buffer.from(date.toISOString()) });
  const { codes } = days;
  const time = (date.getTime() - day * 86_400_000) | 0;
  const hour = (time / 3_600_000) | 0;
  // oxfmt-ignore
  return String.fromCharCode(
    codes[0], codes[1], codes[2], codes[3], 45, codes[5], codes[6], 45, codes[8], codes[9], 32,
    digit(hour, 10, 10), digit(hour, 1, 10), 58, digit(time, 600_000, 6), digit(time, 60_000, 10), 58,
    digit(time, 10_000, 6), digit(time, 1000, 10), 46, digit(time, 100, 10), digit(time, 10, 10), digit(time, 1, 10),
  );
}

const digits = (text, at) => text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528;

/** Quicker than `new Date(text)`, so that no side wins by its date parser. */
export function toDate(text) {
  const day = Date.UTC(digits(text, 0) * 100 + digits(text, 2), digits(text, 5) - 1, digits(text, 8));
  const seconds = digits(text, 11) * 3600 + digits(text, 14) * 60 + digits(text, 17);
  return new Date(day + seconds * 1000 + digits(text, 20) * 10 + text.charCodeAt(22) - 48);
}

export function fill(database, rows) {
  const insert = database.prepare(INSERT_USER);
  database.exec("BEGIN");
  for (let at = 0; at < rows; at++) {
    const { name, email, age, active, score, city, createdAt } = userValues(at);
    insert.run(name, email, age, active ? 1 : 0, score, city ?? null, toText(createdAt));
  }
  database.exec("COMMIT");
}

/** In memory, where the driver costs least and so hides least of a library's own time. */
export function openFilled({ driver, schema, rows }) {
  const database = openDriver(driver);
  database.exec(schema);
  fill(database, rows);
  return database;
}

/** What the workers of a SQLite benchmark need. The schema is the one that `connect` creates. */
export async function sqliteJob({ scratch, quick }, driver) {
  const { connect } = await import("../../dist/index.js");
  const { sqlite } = await import("../../dist/sqlite.js");
  const { tableLog, tracking } = await import("../../dist/tracking.js");
  const samples = buildSamples(scratch);
  const { User } = await importSample(samples, "user");
  const database = openDriver(driver);
  const db = await connect({ store: sqlite(database), models: [User], plugins: [tracking({ sinks: [tableLog()] })] });
  await db.close();
  const statements = database.prepare("SELECT sql FROM sqlite_master WHERE name NOT LIKE 'sqlite%'").all();
  return { samples, driver, schema: statements.map(({ sql }) => sql).join(";\n"), rows: quick ? 500 : 10_000 };
}
