import { cpSync } from "node:fs";
import { join } from "node:path";
import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { schemaStatements } from "model-enhancer/store";
import { storeConformance } from "model-enhancer/testing";
import { expect, test } from "vitest";
import { createProject, root, temporaryFolder } from "../support/project.js";

test("listing the cases gives other databases no tables", async () => {
  storeConformance({ createStore: () => sqlite(":memory:") });
  const db = await connect({ store: sqlite(":memory:") });
  expect(db.status().models).toEqual([]);
  await db.close();
});

test("the suite tells a store that sorts nulls last from one that is right", async () => {
  const store = sqlite(":memory:");
  const direction = (descending) => (descending ? " DESC NULLS FIRST" : " NULLS LAST");
  const run = (candidate) =>
    storeConformance({ createStore: () => candidate })
      .find(({ name }) => name.startsWith("ordering: whole"))
      .run();
  await run(store);
  await expect(run({ ...store, dialect: { ...store.dialect, direction } })).rejects.toMatchObject({
    name: "AssertionError",
  });
});

test("a store that keeps nothing is not opened twice", () => {
  const groups = (durable) =>
    storeConformance({ createStore: () => sqlite(":memory:"), durable }).map(({ name }) => name.split(":")[0]);
  expect(groups(true)).toContain("reopening");
  expect(groups(false)).not.toContain("reopening");
});

test("a catalogue of one's own gets the schema modes", () => {
  const table = { name: "t", model: "T", columns: [], primaryKey: [], generated: false, indexes: [], search: [] };
  const catalog = {
    dialect: { name: "mine" },
    has: () => false,
    inspect: () => [undefined],
    add: (differences) => differences.map(({ kind }) => kind),
  };
  expect(schemaStatements(catalog, [table], "create").at(-1)).toBe("missingTable");
  expect(schemaStatements(catalog, [table], "none")).toEqual([]);
  expect(() => schemaStatements(catalog, [table], "check")).toThrow('T: table "t" is missing');
});

test("without pg, the PostgreSQL store loads, and says what to install when it opens", () => {
  const folder = temporaryFolder();
  for (const name of ["dist", "package.json"]) cpSync(join(root, name), join(folder, name), { recursive: true });
  const script = `import { postgres } from ${JSON.stringify(join(folder, "dist/postgres.js"))};
    await postgres("postgres://unused.invalid/db").open().catch((error) => console.log(String(error)));`;
  expect(createProject({ "main.js": script }).node("main.js").output).toMatch(/^DatabaseError: .*npm install pg/);
});
