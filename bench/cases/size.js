import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { assertSame } from "../support/measure.js";
import { node, root } from "../support/project.js";
import { buildSamples } from "../support/samples.js";

const OURS = `import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { User } from "./dist/user.js";

await connect({ store: sqlite(":memory:") });
await User.create({ name: "Ada", email: "ada@example.com", age: 36, active: true, score: 1, createdAt: new Date() });
console.log((await User.find("byEmail", "ada@example.com").first()).name);
`;

const DRIZZLE = `import { eq } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";

const users = sqliteTable("user", {
  id: integer().primaryKey(), name: text(), email: text(), age: integer(), active: integer({ mode: "boolean" }),
  score: real(), city: text(), createdAt: integer({ mode: "timestamp_ms" }),
});
const db = drizzle(":memory:");
db.run("CREATE TABLE user (id INTEGER PRIMARY KEY, name, email, age, active, score, city, createdAt)");
await db.insert(users).values({ name: "Ada", email: "ada@example.com", age: 36, active: true, score: 1, createdAt: new Date() });
console.log(db.select().from(users).where(eq(users.email, "ada@example.com")).get().name);
`;

/** Bundles an application, runs it, and gives its size in kilobytes with what it printed. */
async function bundle(contents, resolveDir, external, folder) {
  const options = { bundle: true, minify: true, format: "esm", platform: "node", write: false, logLevel: "error" };
  const [file] = (await build({ stdin: { contents, resolveDir }, external, ...options })).outputFiles;
  const driver = JSON.stringify(import.meta.resolve("better-sqlite3"));
  writeFileSync(join(folder, "bundle.js"), file.text.replace('from"better-sqlite3"', `from${driver}`));
  return { kilobytes: file.contents.length / 1000, printed: node(folder, "bundle.js") };
}

export default async function* size({ scratch }) {
  const folder = join(buildSamples(scratch), "tracked");
  const ours = await bundle(OURS, folder, ["libsql"], folder);
  const theirs = await bundle(DRIZZLE, join(root, "bench"), ["better-sqlite3"], folder);
  assertSame({ ours: ours.printed, Drizzle: theirs.printed });
  const work = "minified bundle of a one-model application, driver aside";
  yield { work, beside: "Drizzle", ours: [ours.kilobytes], theirs: [theirs.kilobytes], unit: "kB", limit: 60 };
}
