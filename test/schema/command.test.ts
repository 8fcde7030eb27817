import { existsSync, readFileSync } from "node:fs";
import { tableLog, tracking } from "model-enhancer/tracking";
import { beforeAll, describe, expect, test } from "vitest";
import { databases, using } from "./databases.js";
import { buildVersions, fill } from "./versions.js";

let first, grown, changed;
beforeAll(async () => {
  [first, grown, changed] = await buildVersions();
});

describe.each(databases)("$name", ({ name, place, open, run }) => {
  function schema({ project }, ...args) {
    const { status, stdout, stderr } = project.enhance("schema", "--dialect", name, ...args);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    return stdout;
  }

  async function filled() {
    const where = await place();
    await using(open(where), first.models, () => fill(first.models));
    return where;
  }

  test("the DDL makes a database that the models accept, with nothing left to migrate", async () => {
    const where = await place();
    await run(where, schema(grown, "--history"));
    const plugins = [tracking({ sinks: [tableLog()] })];
    await using(open(where), grown.models, () => grown.models.Person.create({ name: "Ada" }), {
      schema: "check",
      plugins,
    });
    expect(schema(grown, "--diff", where)).toBe("");
  });

  test("a migration that adds runs as printed, and only suggests a drop", async () => {
    const where = await filled();
    await run(where, schema(grown, "--diff", where));
    const rows = await using(open(where), grown.models, (db) => db.sql`select spare, stock from book where id = 1`, {
      schema: "check",
    });
    expect(rows).toEqual([{ spare: "s", stock: -2 }]);
    expect(schema(grown, "--diff", where)).toBe(
      '/* Book: no field has column "spare" of table "book". */\n-- ALTER TABLE "book" DROP COLUMN "spare";\n',
    );
  });

  test("destructive steps are commented out, and complete the migration once enabled", async () => {
    const where = await filled();
    const script = schema(changed, "--diff", where);
    expect(script.replace(/^(--|\/\*).*/gm, "")).not.toMatch(/DROP (TABLE|COLUMN|INDEX)|UPDATE| TYPE /);
    await run(where, "UPDATE shelf SET name = 'other' WHERE id = 2");
    await run(where, script.replace(/^-- /gm, "").replace("<value>", "'anon'"));
    expect(schema(changed, "--diff", where)).toBe("");
    const { Book } = changed.models;
    await using(open(where), changed.models, async () => {
      expect(await Book.search("emma").first()).toMatchObject({
        pages: 474,
        note: "dusty",
        author: "anon",
        shelves: [{}, {}],
      });
      expect((await Book.findById(2)).note).toBe("none");
      expect((await Book.create({ isbn: "1", pages: 1, author: "a" })).id).toBe(4);
    });
  });
});

test("a SQLite file is only read, and a wrong one is named", async () => {
  const { place, run } = databases[0];
  const diff = (path) => first.project.enhance("schema", "--dialect", "sqlite", "--diff", path);
  const path = await place();
  expect(diff(path)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("no SQLite file") });
  expect(existsSync(path)).toBe(false);
  expect(diff("package.json")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Cannot read package.json"),
  });
  await run(path, "CREATE TABLE migrations (name TEXT)");
  const before = readFileSync(path);
  expect(diff(path).stdout).not.toContain("migrations");
  expect(readFileSync(path)).toEqual(before);
});

test("a SQLite rebuild that would leave a broken reference is rolled back", async () => {
  const { place, open, run } = databases[0];
  const path = await place();
  await using(open(path), first.models, () => fill(first.models));
  await run(path, "UPDATE shelf SET name = id; INSERT INTO shelf VALUES (9, 'far'); UPDATE book SET place_id = 9");
  const script = changed.project.enhance("schema", "--dialect", "sqlite", "--diff", path).stdout;
  await expect(run(path, script.replace(/^-- /gm, "").replace("<value>", "''"))).rejects.toThrow("references_hold");
  const rows = await using(open(path), first.models, (db) => db.sql`select pages from book`, { schema: "none" });
  expect(rows).toEqual([{ pages: "474" }, { pages: "730" }]);
});

test("a wrong call exits with 2", () => {
  for (const args of [[], ["--dialect", "mysql"], ["--dialect", "sqlite", "--diff", ""]])
    expect(first.project.enhance("schema", ...args).status).toBe(2);
});
