import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import pg from "pg";
import { afterAll } from "vitest";
import { root, temporaryFolder } from "./project.js";

/** The server that `scripts/with-postgres.sh` started, if any. */
export const postgresUrl = process.env.ENHANCE_TEST_POSTGRES || undefined;

/** Runs SQL on a connection of its own, and gives the rows of the last statement. */
export async function queryPostgres(url, sql, params) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return [await client.query(sql, params)].flat().at(-1).rows;
  } finally {
    await client.end();
  }
}

const schemas = [];
afterAll(async () => {
  for (const schema of schemas) await queryPostgres(postgresUrl, `DROP SCHEMA ${schema} CASCADE`);
});

/** The URL of an empty schema that goes when the test file ends. */
export async function emptyPostgres() {
  const schema = `test_${randomBytes(8).toString("hex")}`;
  await queryPostgres(postgresUrl, `CREATE SCHEMA ${schema}`);
  schemas.push(schema);
  const url = new URL(postgresUrl);
  url.searchParams.set("options", `-c search_path=${schema}`);
  return url.href;
}

async function kind(name, place) {
  const open = (await import(join(root, `dist/${name}.js`)))[name];
  return { name, place, open, create: async () => open(await place()) };
}

const built = (name) => existsSync(join(root, `dist/${name}.js`));

/**
 * The stores that can run here. `await create()` gives an empty store, which keeps its rows from one `connect` to the
 * next. `await place()` gives an empty path or URL for `open(place)`, or for `name(place)` in another process.
 *
 * @example describe.each(stores)("$name", ({ create }) => { … await connect({ store: await create() }) … });
 */
export const stores = await Promise.all([
  kind("sqlite", async () => join(temporaryFolder(), "test.db")),
  ...(built("csv") ? [kind("csv", async () => temporaryFolder())] : []),
  ...(postgresUrl && built("postgres") ? [kind("postgres", emptyPostgres)] : []),
]);
