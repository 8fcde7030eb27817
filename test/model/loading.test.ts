import { describe, expect, test } from "vitest";
import { failureOf, ids, names, open } from "../support/watching.js";
import { compileRelated } from "./related-models.js";

const { Author, Post, Comment, Tag, Folder, Ring } = await compileRelated();

async function addPosts(db, count) {
  await db.transaction(async () => {
    for (let at = await Post.count(); at < count; at++) {
      const author = Author.build({ name: `author ${at}` });
      const comments = [Comment.build({ name: "a" }), Comment.build({ name: "b" })];
      await Post.create({ name: `post ${at}`, author, comments, tags: [Tag.build(), Tag.build()], readers: [author] });
    }
  });
}

describe("statements", () => {
  test("do not grow with the number of rows", async () => {
    const { db, during } = await open();
    const counts = async () => {
      const reads = [
        () => Post.findAll(),
        () => Author.find().include("posts.readers", "mentor").fetch(),
        () => Comment.findAll(),
      ];
      const lengths = [];
      for (const read of reads) lengths.push((await during(read)).length);
      return lengths;
    };
    await addPosts(db, 2);
    const few = await counts();
    await addPosts(db, 60);
    expect(await counts()).toEqual(few);
    expect(few[0]).toBe(5);
  });

  test("load and delete more rows than a statement has parameters", async () => {
    const { db, during } = await open();
    await db.sql`with recursive n(i) as (select 1 union all select i + 1 from n where i < 33001)
      insert into folder (name, parent_id) select '', iif(i > 33000, 33000, null) from n`;
    let roots;
    const read = await during(async () => (roots = await Folder.find({ parent: null }).include("children").fetch()));
    expect([read.length, ids(await roots.at(-1).children.load())]).toEqual([2, [33_001]]);
    expect((await during(() => Folder.delete({ parent: null }))).length).toBeLessThan(10);
    expect(await Folder.count()).toBe(0);
  });

  test("limit counts records, not joined rows", async () => {
    const { db } = await open();
    await addPosts(db, 3);
    const posts = await Post.find().include("readers").limit(2).fetch();
    expect(posts.map((post) => [post.comments.length, post.tags.length])).toEqual([
      [2, 2],
      [2, 2],
    ]);
  });
});

describe("identity", () => {
  test("within one result a row is one object", async () => {
    await open();
    const [author, tag] = [Author.build({ name: "a" }), Tag.build()];
    for (const name of ["one", "two"])
      await Post.create({ name, author, editor: author, tags: [tag], comments: [Comment.build({ name })] });
    const [one, two] = await Post.find().include("author.posts").fetch();
    expect(one.author).toBe(two.editor);
    expect(one.tags[0]).toBe(two.tags[0]);
    expect(one.comments[0].post).toBe(one);
    expect((await one.author.posts.load())[1]).toBe(two);
    expect(await Post.findById(1)).not.toBe(one);
  });

  test("a cycle of rows loads as a cycle of objects", async () => {
    const { db } = await open();
    await db.sql`insert into ring (id, name, next_id) values (1, 'a', 2), (2, 'b', 1), (3, 'c', 3)`;
    const [first, alone] = [await Ring.findById(1), await Ring.findById(3)];
    expect(first.next.next).toBe(first);
    expect(alone.next).toBe(alone);
  });
});

describe("handles", () => {
  test("a Ref knows its id without a query, and loads once", async () => {
    const { during } = await open();
    await Author.create({ name: "pupil", mentor: Author.build({ name: "teacher" }) });
    const [teacher, pupil] = await Author.findAll();
    expect([pupil.mentor.id, teacher.mentor.id, await teacher.mentor.load()]).toEqual([teacher.id, null, null]);
    expect((await pupil.mentor.load()).name).toBe("teacher");
    expect(await during(() => pupil.mentor.load())).toEqual([]);
    pupil.mentor.set(null);
    await pupil.save();
    expect(await Author.count({ mentor: null })).toBe(2);
  });

  test("include leaves nothing for load() to ask", async () => {
    const { db, during } = await open();
    await addPosts(db, 1);
    const author = await Author.find().include("posts.readers").first();
    expect(await during(async () => (await author.posts.load())[0].readers.load())).toEqual([]);
    expect(await failureOf(() => Author.find().include("name").fetch())).toMatchObject({ name: "QueryError" });
  });

  test("a Many is in order of id, with unsaved additions last", async () => {
    await open();
    const [a, b, c] = [await Folder.create(), await Folder.create(), await Folder.create()];
    const parent = await Folder.create({ children: [c, b] });
    parent.children.add(a);
    expect(ids(await parent.children.load())).toEqual([2, 3, 1]);
    await parent.save();
    expect(ids(await parent.children.load())).toEqual([1, 2, 3]);
  });

  test("a loaded Many follows later writes: saves, deletes, bulk statements, raw SQL and rollbacks", async () => {
    const { db } = await open();
    const parent = await Folder.create();
    const children = async () => names(await parent.children.load());
    expect(await children()).toEqual([]);
    const child = await Folder.create({ name: "a", parent });
    expect(await children()).toEqual(["a"]);
    await db.sql`insert into folder (name, parent_id) values ('b', ${parent})`;
    expect(await children()).toEqual(["a", "b"]);
    await child.delete();
    expect(await children()).toEqual(["b"]);
    await failureOf(() =>
      db.transaction(async () => {
        await db.sql`update folder set parent_id = null`;
        expect(await children()).toEqual([]);
        throw new Error("undo");
      }),
    );
    expect(await children()).toEqual(["b"]);
    await Folder.find({ name: "b" }).update({ parent: null });
    expect(await children()).toEqual([]);
  });

  test("refresh drops unsaved changes of every kind of relation", async () => {
    const { db } = await open();
    await addPosts(db, 1);
    const post = await Post.findById(1);
    const before = JSON.stringify(post);
    Object.assign(post, { author: Author.build(), tags: [], comments: [] });
    post.readers.set([]);
    await post.refresh();
    expect(JSON.stringify(post)).toBe(before);
    expect(await post.readers.load()).toHaveLength(1);
  });
});
