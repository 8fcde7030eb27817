import assert from "node:assert/strict";
import { has } from "../../query/operators.js";
import { pluck, type Cases, type Kit } from "../kit.js";

export async function addPost({ Author, Comment, Post, Tag }: Omit<Kit, "db">): Promise<Kit["Post"]["prototype"]> {
  return Post.create({
    title: "First",
    author: Author.build({ name: "Ada" }),
    tags: [Tag.build({ id: "b", label: "Bee" }), Tag.build({ id: "a", label: "Ant" })],
    comments: [Comment.build({ text: "one" }), Comment.build({ text: "two" })],
  });
}

export const relations: Cases = {
  async "a save inserts the new records that it reaches"(kit) {
    const post = (await kit.Post.findById((await addPost(kit)).id))!;
    assert.equal(post.author!.name, "Ada");
    assert.deepEqual(
      post.tags.map((tag) => tag.label),
      ["Ant", "Bee"],
    );
    assert.deepEqual(await pluck(post.comments.load(), "text"), ["one", "two"]);
    assert.deepEqual(await pluck(post.author!.posts.load(), "title"), ["First"]);
  },

  async "one row is one object in a result, and limit counts records"(kit) {
    const { Post } = kit;
    const { author, tags } = await addPost(kit);
    for (const title of ["Second", "Third"]) await Post.create({ title, author, tags });
    const posts = await Post.find().include("comments").limit(2).fetch();
    assert.equal(posts.length, 2);
    assert.equal(posts[0].author, posts[1].author);
    assert.equal(posts[0].tags[1], posts[1].tags[1]);
  },

  async "join rows follow the list"(kit) {
    const { Post, Tag } = kit;
    const post = await addPost(kit);
    post.tags = [post.tags.find((tag) => tag.id === "b")!, Tag.build({ id: "c", label: "Cat" })];
    await post.save();
    assert.deepEqual(
      (await Post.findById(post.id))!.tags.map((tag) => tag.id),
      ["b", "c"],
    );
    assert.equal(await Tag.count(), 3);
  },

  async "queries reach through relations"(kit) {
    const { Author, Comment, Post } = kit;
    const post = await addPost(kit);
    await Post.create({ title: "Bare" });
    assert.deepEqual(await pluck(Post.find({ tags: has(post.tags[0]) }), "title"), ["First"]);
    assert.deepEqual(await pluck(Post.find("tags is empty and comments is empty"), "title"), ["Bare"]);
    assert.equal(await Comment.count("post.author.name", "Ada"), 2);
    assert.equal(await Author.count("?1 member of posts", post), 1);
  },

  async "a delete takes its cascades and join rows, and nothing else"(kit) {
    const { Author, Comment, Post, Tag } = kit;
    await addPost(kit);
    assert.equal(await Post.delete("author.name", "Ada"), 1);
    assert.deepEqual([await Comment.count(), await Author.count()], [0, 1]);
    assert.equal(await Tag.deleteAll(), 2);
  },

  async "a child that leaves a cascade is deleted"(kit) {
    const post = await addPost(kit);
    post.comments.remove((await post.comments.load())[0]);
    await post.save();
    assert.deepEqual(await pluck(kit.Comment.findAll(), "text"), ["two"]);
  },

  async "a model refers to itself, also in a circle"({ Person }) {
    const [a, b] = [Person.build({ name: "a" }), Person.build({ name: "b" })];
    a.boss.set(b);
    b.boss.set(a);
    await a.save();
    assert.equal((await Person.find("boss.boss.name", "a").first())!.name, "a");
    assert.equal(await Person.deleteAll(), 2);
  },

  async "records that require each other are saved, loaded and deleted"({ Egg, Hen, db }) {
    const hen = Hen.build();
    hen.origin = Egg.build({ layer: hen });
    await hen.save();
    const loaded = (await Hen.findById(hen.id))!;
    assert.equal(loaded.origin.layer, loaded);
    await db.transaction(() => loaded.delete());
    assert.deepEqual([await Hen.count(), await Egg.count()], [0, 0]);
  },

  async "refresh reads the row and its relations again"(kit) {
    const post = await addPost(kit);
    await kit.Post.find().update({ title: "Changed", tags: [] });
    await post.refresh();
    assert.deepEqual([post.title, post.tags], ["Changed", []]);
  },
};
