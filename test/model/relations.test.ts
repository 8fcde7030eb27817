import { changesOf, has } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { failureOf, ids, names, open } from "../support/watching.js";
import { compileRelated } from "./related-models.js";

const { Author, Profile, Post, Comment, Tag, Folder, Ring, Band, Hen, Egg, Twin, calls } = await compileRelated();

let authors = 0;
const newAuthor = () => Author.build({ name: `author ${++authors}` });
const newPost = (values) => Post.create({ name: "post", author: newAuthor(), ...values });
const comments = (...texts) => texts.map((name) => Comment.build({ name }));

describe("a to-one", () => {
  test("inserts a new record, but does not save the changes of a stored one", async () => {
    await open();
    const post = await newPost();
    post.author.name = "changed";
    post.name = "changed";
    await post.save();
    expect([await Author.count(), await Author.count({ name: "changed" })]).toEqual([1, 0]);
  });

  test("takes exactly its target: no subclass, look-alike or id", async () => {
    await open();
    const ring = await Ring.create();
    for (const next of [await Band.create(), { id: ring.id }, ring.id, await Folder.create()]) {
      expect(await failureOf(() => Ring.create({ next }))).toMatchObject({ name: "ValidationError", field: "next" });
      if (next !== ring.id) expect((await failureOf(() => Ring.count({ next }))).name).toBe("QueryError");
    }
    expect(await failureOf(() => newPost({ tags: [ring] }))).toMatchObject({ field: "tags" });
    expect(await failureOf(() => newPost({ readers: [ring] }))).toMatchObject({ field: "readers" });
  });

  test("names the field when its target is gone, or still needed", async () => {
    await open();
    const post = await newPost({ tags: [Tag.build()] });
    const gone = await newAuthor().save();
    await Author.delete({ id: gone.id });
    for (const [field, write] of [
      ["editor", () => newPost({ editor: gone })],
      ["editor", () => Post.find().update({ editor: gone })],
      ["readers", () => newPost({ readers: [gone] })],
      ["author", () => post.author.delete()],
      ["author", () => Author.deleteAll()],
      ["tags", () => post.tags[0].delete()],
      ["tags", () => Tag.deleteAll()],
    ]) {
      expect(await failureOf(write)).toMatchObject({ name: "ConstraintError", model: "Post", field });
    }
    expect([await Author.count(), await Post.count(), await Tag.count()]).toEqual([1, 1, 1]);
  });
});

describe("a join table", () => {
  test("holds each record once, in order of id, and goes with its owner", async () => {
    const { db } = await open();
    const [b, a] = [Tag.build({ id: "b" }), Tag.build({ id: "a" })];
    const post = await newPost({ tags: [b, a, b] });
    expect(ids((await post.refresh()).tags)).toEqual(["a", "b"]);
    post.tags.shift();
    expect(changesOf(post)).toEqual({ tags: { from: ["a", "b"], to: ["b"] } });
    await post.save();
    expect([await Post.count({ tags: has(a) }), await Post.count({ tags: has(b) }), post.version]).toEqual([0, 1, 1]);
    await post.delete();
    expect([await db.sql`select * from post_tags`, await Tag.count()]).toEqual([[], 2]);
  });

  test("keeps what another copy added, unless set() replaces it all", async () => {
    await open();
    const [post, a, b] = [await newPost(), await newAuthor().save(), await newAuthor().save()];
    const readers = async (change) => {
      const copy = await Post.findById(post.id);
      change(copy.readers);
      await copy.save();
      return ids(await (await Post.findById(post.id)).readers.load());
    };
    expect(await readers((many) => many.add(a))).toEqual([a.id]);
    expect(await readers((many) => many.add(a, b))).toEqual([a.id, b.id]);
    expect(await readers((many) => many.remove(a, post.author))).toEqual([b.id]);
    expect(await readers((many) => many.set([a]))).toEqual([a.id]);
  });

  test("is written from its inverse side, and from both at once", async () => {
    await open();
    const [one, two, tag] = [await newPost(), await newPost(), Tag.build()];
    tag.posts.add(one, two);
    two.tags.push(tag);
    await tag.save();
    expect(ids(await Post.find({ tags: has(tag) }).fetch())).toEqual([1, 2]);
    tag.posts.remove(one);
    await tag.save();
    expect([ids(await tag.posts.load()), one.tags]).toEqual([[2], []]);
  });
});

describe("an inverse side", () => {
  test("points what is added at its owner, and clears a nullable field of what leaves", async () => {
    await open();
    const [post, editor] = [await newPost(), newAuthor()];
    editor.edited.add(post);
    await editor.save();
    expect([post.editor, await Post.count({ editor })]).toEqual([editor, 1]);
    editor.edited.set([]);
    await editor.save();
    expect(await Post.count({ editor: null })).toBe(1);
  });

  test("without cascade, cannot let go of a child that needs it", async () => {
    await open();
    const post = await newPost();
    post.author.posts.remove(post);
    expect(await failureOf(() => post.author.save())).toMatchObject({ name: "ConstraintError", field: "author" });
  });

  test("with cascade, saves children, and deletes those that leave, without their own save and delete", async () => {
    await open();
    const post = await newPost({ comments: comments("a", "b") });
    post.comments.shift();
    post.comments[0].name = "changed";
    await post.save();
    expect([names(await Comment.findAll()), post.version]).toEqual([["changed"], 0]);
    await Comment.create({ name: "unseen", post: await Post.findById(1) });
    calls.pop();
    await post.delete();
    expect([await Comment.count(), calls]).toEqual([0, []]);
  });

  test("with cascade, keeps a child that leaves where its field is nullable", async () => {
    await open();
    const parent = await Folder.create({ children: [Folder.build()] });
    parent.children.set([]);
    await parent.save();
    expect(await Folder.count({ parent: null })).toBe(2);
  });

  test("moves a child when its new parent is saved first", async () => {
    await open();
    const [from, to] = [await newPost({ comments: comments("a") }), await newPost()];
    to.comments.push(from.comments.pop());
    await to.save();
    await from.save();
    expect((await Comment.findById(1)).post.id).toBe(to.id);
  });

  test("of a one-to-one replaces its child", async () => {
    await open();
    const author = await Author.create({ name: "a", profile: Profile.build({ name: "old" }) });
    author.profile = Profile.build({ name: "new" });
    await author.save();
    expect([names(await Profile.findAll()), (await Author.findById(1)).profile.name]).toEqual([["new"], "new"]);
    await author.delete();
    expect(await Profile.count()).toBe(0);
  });

  test("a save with its cascades is all or none, and can be tried again", async () => {
    await open();
    const post = Post.build({
      name: "p",
      author: newAuthor(),
      tags: [Tag.build()],
      comments: comments("a", undefined),
    });
    expect(await failureOf(() => post.save())).toMatchObject({ model: "Comment", field: "name" });
    expect(ids([post, post.author, ...post.tags, ...post.comments])).toEqual(Array(5).fill(undefined));
    expect([await Author.count(), await Post.count(), await Comment.count()]).toEqual([0, 0, 0]);
    post.comments[1].name = "b";
    await post.save();
    expect(await Post.findById(post.id)).toMatchObject({ version: 0, tags: [{}], comments: [{}, { name: "b" }] });
  });

  test("cascades go to any depth", async () => {
    await open();
    let root = Folder.build();
    for (let depth = 1; depth < 4000; depth++) root = Folder.build({ children: [root] });
    await root.save();
    expect(await Folder.count()).toBe(4000);
    await root.delete();
    expect(await Folder.count()).toBe(0);
  });
});

describe("new records that refer to each other", () => {
  const henAndEgg = (values) => {
    const hen = Hen.build(values);
    hen.egg = Egg.build({ hen });
    return hen;
  };

  test("through nullable fields", async () => {
    await open();
    const a = Ring.build({ name: "a" });
    a.next = Ring.build({ name: "b", next: a });
    await a.save();
    expect([changesOf(a), changesOf(a.next)]).toEqual([{}, {}]);
    expect(await Ring.count("next.next.id = id and next <> id")).toBe(2);
  });

  test("through required fields, and they can be deleted again", async () => {
    await open();
    const twin = Twin.build();
    twin.other = twin;
    await twin.save();
    const hen = await henAndEgg().save();
    const loaded = await Hen.findById(hen.id);
    expect([loaded.egg.hen, await Twin.count("other = id")]).toEqual([loaded, 1]);
    await hen.delete();
    await twin.delete();
    expect([await Hen.count(), await Egg.count(), await Twin.count()]).toEqual([0, 0, 0]);
  });

  test("leave broken relations in the same transaction as errors that name the field", async () => {
    const { db } = await open();
    const [post, gone] = [await newPost({ tags: [Tag.build()] }), await newAuthor().save()];
    await Author.delete({ id: gone.id });
    await db.transaction(async () => {
      expect(await failureOf(() => henAndEgg({ farmer: gone }).save())).toMatchObject({ field: "farmer" });
      await henAndEgg().save();
      post.editor = gone;
      expect(await failureOf(() => post.save())).toMatchObject({ name: "ConstraintError", field: "editor" });
      expect(await failureOf(() => post.author.delete())).toMatchObject({ field: "author" });
      expect(await failureOf(() => Tag.deleteAll())).toMatchObject({ field: "tags" });
    });
    expect(await Hen.count()).toBe(1);
  });
});
