import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { compileModels, createProject } from "../support/project.js";

test("methods without parameters refuse a filter, which only a type check would otherwise catch", async () => {
  const { Book } = await compileModels(`import { Model } from "model-enhancer";
export class Book extends Model { title = ""; }
`);
  const db = await connect({ store: sqlite(":memory:") });
  await Book.create({ title: "Emma" });
  await expect(Book.findAll({ title: "Ulysses" })).rejects.toThrow("call Book.find(query).fetch().");
  await expect(Book.deleteAll({ title: "Ulysses" })).rejects.toThrow("call Book.delete(query).");
  await expect(Book.deleteAll(undefined)).rejects.toThrow("takes no arguments");
  for (const method of ["first", "fetch", "count", "delete"]) {
    await expect(Book.find()[method]({ title: "Ulysses" })).rejects.toThrow(`Book: ${method}() takes no arguments.`);
  }
  expect(await Book.findAll()).toHaveLength(1);
  expect(await Book.deleteAll()).toBe(1);
  await db.close();
});

test("sqlite refuses a URL, without showing its password", () => {
  expect(() => sqlite("postgres://ada:secret@127.0.0.1/library")).toThrow(
    /^sqlite\(\) takes a file path, not a postgres:\/\/ URL\. Use postgres\(\) from "model-enhancer\/postgres"\.$/,
  );
  expect(() => sqlite("sqlite:///app.db")).toThrow('Give a path, such as "app.db".');
  expect(sqlite("C://data/app.db").name).toBe("sqlite");
});

test.each([
  ["inside an ES module bundle", [], "mark it external"],
  ["not installed", ["pg"], 'Run "npm install pg".'],
])("pg that is %s gets the remedy that fits", async (_, external, remedy) => {
  const project = createProject({
    "main.js": `import { postgres } from "model-enhancer/postgres";
await postgres("postgres:///library").open().catch((error) => console.log(error.message));
`,
  });
  const paths = { entryPoints: [project.path("main.js")], outfile: project.path("bundle.mjs") };
  await build({ ...paths, external, bundle: true, platform: "node", format: "esm", logLevel: "error" });
  expect(project.node("bundle.mjs").output).toContain(remedy);
});
