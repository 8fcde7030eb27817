import assert from "node:assert/strict";
import type { StorageType } from "../../query/shape.js";
import type { Row } from "../../sql/store.js";
import { history } from "../../tracking/index.js";
import { pluck, type Cases, type Setup } from "../kit.js";
import { tracked } from "./history.js";
import { addPost } from "./relations.js";
import { VALUES } from "./types.js";

/** Leaves the table of an earlier `Note` in the store. A name that ends in `?` is nullable. */
async function earlier(
  { store }: Setup,
  fields: Record<string, StorageType>,
  rows: Row[],
  search: string[] = [],
): Promise<void> {
  const columns = Object.entries<StorageType>({ id: "int", ...fields }).map(([field, type]) => {
    const name = field.replace("?", "");
    return { name, field: name, type, nullable: name !== field };
  });
  const table = {
    name: "kit_note",
    model: "KitNote",
    columns,
    primaryKey: ["id"],
    generated: true,
    indexes: [],
    search,
  };
  const names = columns.slice(1).map(({ name }) => `"${name}"`);
  const marks = columns.slice(1).map(({ type }, at) => store.dialect.placeholder(at + 1, type));
  const driver = await store.open();
  try {
    await driver.migrate([table], "create");
    for (const row of rows) await driver.run(`INSERT INTO "kit_note" (${names.join()}) VALUES (${marks.join()})`, row);
  } finally {
    await driver.close();
  }
}

/** Also proves that nothing was written: the other models' tables are still missing afterwards. */
async function refused({ Sample, session }: Setup, message: RegExp): Promise<void> {
  await assert.rejects(
    session(() => {}),
    { name: "SchemaError", message },
  );
  await assert.rejects(
    session(() => {}, { models: [Sample], schema: "check" }),
    { name: "SchemaError" },
  );
}

export const reopening: Cases<Setup> = {
  async "rows, relations, search, history and the next id are all still there"(setup) {
    const { Post, Sample } = setup;
    await tracked(setup, async () => {
      await addPost(setup);
      for (const [field, values] of Object.entries(VALUES))
        for (const value of values) await Sample.create({ [field]: value });
      await (await Post.create({ title: "Gone" })).delete();
    });
    await tracked(setup, async () => {
      for (const [field, values] of Object.entries(VALUES))
        assert.deepEqual(await pluck(Sample.find(`${field} is not null`), field as keyof typeof VALUES), values);
      const post = (await Post.search("first").first())!;
      assert.deepEqual([post.author!.name, post.tags.length, (await post.comments.load()).length], ["Ada", 2, 2]);
      assert.equal((await history(Post, 2)).length, 2);
      assert.equal((await Post.create({ title: "Next" })).id, 3);
    });
  },

  async '"check" refuses an empty store, and accepts what "create" made'({ Post, session }) {
    await assert.rejects(
      session(() => {}, { schema: "check" }),
      { name: "SchemaError", message: /KitPost[^]*KitSample/ },
    );
    await session(() => Post.create({ title: "t" }));
    for (const schema of ["check", "none"] as const) assert.equal(await session(() => Post.count(), { schema }), 1);
  },

  async '"check" lists every difference'(setup) {
    await earlier(setup, { title: "int", "body?": "string" }, []);
    const checking = setup.session(() => {}, { models: [setup.Note], schema: "check" });
    for (const field of ["title", "stars", "state", "pinned"])
      await assert.rejects(checking, { name: "SchemaError", message: new RegExp(`KitNote\\.${field}`) });
  },

  async "new fields get their initial values, and older rows are searched"(setup) {
    const { Note, session } = setup;
    await earlier(setup, { title: "string", "retired?": "string" }, [["Old", "kept"]]);
    await session(async () => {
      const { title, body, stars, state, pinned } = (await Note.search("old").first())!;
      assert.deepEqual([title, body, stars, state, pinned], ["Old", undefined, 3, "it's new", false]);
      await assert.rejects(Note.build({ title: "Old" }).save({ validate: false }), { name: "ConstraintError" });
      await Note.create({ title: "New" });
    });
    const rows = await session((db) => db.sql`select retired from kit_note order by id`, { schema: "check" });
    assert.deepEqual(rows, [{ retired: "kept" }, { retired: null }]);
  },

  async "search follows a change of the searched fields"(setup) {
    const { Note, session } = setup;
    await earlier(setup, { title: "string", "body?": "string", state: "string" }, [["a", "b", "c"]], ["state"]);
    const counts = await session(() => Promise.all(["a b", "c"].map((words) => Note.search(words).count())));
    assert.deepEqual(counts, [1, 0]);
  },

  async "a new required field without an initial value needs an empty table"(setup) {
    await earlier(setup, { "body?": "string" }, [["text"]]);
    await refused(setup, /KitNote\.title.*initial value/);
  },

  async "a changed type is refused before any write"(setup) {
    await earlier(setup, { title: "string", stars: "string" }, [["a", "5"]]);
    await refused(setup, /KitNote\.stars/);
  },

  async "a field that became required is refused while rows lack it"(setup) {
    await earlier(setup, { "title?": "string" }, [["a"], [null]]);
    await refused(setup, /KitNote\.title/);
  },

  async "a field that became unique is refused while rows repeat it"(setup) {
    await earlier(setup, { title: "string" }, [["same"], ["same"]]);
    await refused(setup, /title/);
  },
};
