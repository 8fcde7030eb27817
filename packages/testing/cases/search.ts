import assert from "node:assert/strict";
import { pluck, type Cases } from "../kit.js";

export const search: Cases = {
  async "needs every word, whole, in any of the fields"({ Post }) {
    await Post.create({ title: "The red fox", body: "jumps high" });
    await Post.create({ title: "Red foxes" });
    const ids = (words: string): Promise<number[]> => pluck(Post.search(words).orderBy("id"), "id");
    assert.deepEqual(await ids("red"), [1, 2]);
    assert.deepEqual(await ids("HIGH fox"), [1]);
    assert.deepEqual(await ids("the"), [1]);
    assert.deepEqual(await ids("jump"), []);
    assert.deepEqual(await ids("red wolf"), []);
  },

  async "splits at punctuation, and ignores case in any script but not accents"({ Post }) {
    await Post.create({
      title: "ÉCOLE—“Привет” ΟΔΟΣ 東京、大阪",
      body: "ada@example.com <b>well-known</b> /usr/bin v1.25 snake_case",
    });
    for (const words of [
      "école",
      "привет",
      "οδος",
      "大阪",
      "example",
      "ada@example.com",
      "b",
      "known",
      "usr",
      "25",
      "snake",
    ])
      assert.equal(await Post.search(words).count(), 1, words);
    assert.equal(await Post.search("ecole").count(), 0);
  },

  async "takes any text"({ Post }) {
    await Post.create({ title: "cats and dogs" });
    for (const words of ["", "  ", '"', "'", "*", "\\", "&|!()", "\0", "😀", "cats OR mice", "NOT cats", "title:cats"])
      assert.equal(await Post.search(words).count(), 0, words);
    for (const words of ['"cats', "cats*", "cats AND dogs", "-cats & (dogs)", "cats\0dogs", "cats ".repeat(5000)])
      assert.equal(await Post.search(words).count(), 1, words);
  },

  async "puts the best match first"({ Post }) {
    await Post.create({ title: "Diary", body: `tea ${"and other things ".repeat(20)}` });
    await Post.create({ title: "Tea", body: "tea, tea and tea" });
    for (const title of ["Coffee", "Milk", "Water"]) await Post.create({ title });
    assert.deepEqual(await pluck(Post.search("tea"), "title"), ["Tea", "Diary"]);
    assert.deepEqual(await pluck(Post.search("tea").page(2, 1), "title"), ["Diary"]);
  },

  async "keeps in step with every kind of write"({ Post, db }) {
    const counts = (...words: string[]): Promise<number[]> =>
      Promise.all(words.map((word) => Post.search(word).count()));
    const post = await Post.create({ title: "one" });
    post.title = "two";
    await post.save();
    assert.deepEqual(await counts("one", "two"), [0, 1]);
    await Post.search("two").update({ title: "three" });
    await db.sql`update kit_post set body = 'four'`;
    await assert.rejects(db.transaction(() => Post.create({ title: "five" }).then(() => assert.fail("roll back"))));
    assert.deepEqual(await counts("two", "three four", "five"), [0, 1, 0]);
    assert.equal(await Post.search("three").delete(), 1);
    assert.deepEqual(await counts("three"), [0]);
  },

  async "works with string keys"({ Tag }) {
    for (const id of ["x", "y"]) await Tag.create({ id, label: `label ${id}` });
    await Tag.delete({ id: "x" });
    assert.deepEqual(await pluck(Tag.search("label"), "id"), ["y"]);
  },
};
