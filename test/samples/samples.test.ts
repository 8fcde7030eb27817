import { existsSync } from "node:fs";
import { join } from "node:path";
import { loadMessages, message } from "model-enhancer";
import { deleteAllModels, loadFixtures } from "model-enhancer/fixtures";
import { tracking } from "model-enhancer/tracking";
import { describe, expect, test } from "vitest";
import { withDatabase } from "../support/database.js";
import { compileModels, root } from "../support/project.js";
import { stores } from "../support/stores.js";

const samples = join(root, "../shared/samples");
const absent = !existsSync(samples);
if (absent) console.warn("Skipped the tests of real input: ../shared/samples is absent.");

const source = `
import { Model, Email, Inverse, Mask, Required, type Int, type Many } from "model-enhancer";

export class User extends Model {
  @Email @Required email!: string;
  @Required password!: string;
  fullname!: string;
  isAdmin = false;
}
export class Tag extends Model { name!: string; }
export class Post extends Model {
  title!: string;
  postedAt!: Date;
  content!: string;
  author!: User;
  @Inverse("post", { cascade: true }) comments!: Comment[];
  tags!: Tag[];
}
export class Comment extends Model {
  author!: string;
  postedAt!: Date;
  content!: string;
  post!: Post;
}
export class Author extends Model {
  first_name!: string;
  last_name!: string;
  @Mask age!: Int;
  @Inverse("author", { cascade: true }) quotes!: Many<Quote>;
}
export class Quote extends Model {
  author!: Author;
  quotation!: string;
}
`;
const { User, Tag, Post, Comment, Author, Quote } = absent ? {} : await compileModels(source);
const counts = (...models) => Promise.all(models.map((model) => model.count()));

describe.skipIf(absent).each(stores)("the samples on $name", ({ create }) => {
  const entries = [];
  withDatabase(create, () => ({ plugins: [tracking({ sinks: [(batch) => void entries.push(...batch)] })] }));

  test("blog/data.yml", async () => {
    await loadFixtures(join(samples, "blog/data.yml"), { validate: true });
    expect(await counts(User, Post, Comment)).toEqual([2, 3, 3]);
    const bob = "bob@gmail.com";
    expect(await User.find("byEmailAndPassword", bob, "secret").first()).toMatchObject({ id: 1, isAdmin: true });
    expect(await User.find("byEmailAndPassword", bob, "wrong").first()).toBeNull();
    expect(await User.findById(2)).toMatchObject({ fullname: "Jeff", isAdmin: false });
    expect(await Post.find("author.email", bob).fetch()).toHaveLength(2);
    expect(await Comment.find("post.author.email", bob).fetch()).toHaveLength(3);

    const front = await Post.find("order by postedAt desc").first();
    expect(front).toMatchObject({ title: "About the model layer", postedAt: new Date("2009-06-14T00:00Z") });
    expect(front.comments.map(({ content }) => content)).toEqual(["You are right !\n", "I knew that ...\n"]);
    front.comments.push(Comment.build({ author: "Jim", content: "Hello", postedAt: new Date() }));
    await front.save();
    expect((await Post.findById(front.id)).comments).toHaveLength(3);
    expect(await Comment.count()).toBe(4);
    await front.delete();
    expect(await counts(Post, Comment)).toEqual([2, 1]);
  });

  test("blog/initial-data.yml", async () => {
    await loadFixtures(join(samples, "blog/initial-data.yml"));
    expect(await counts(User, Tag, Post, Comment)).toEqual([3, 4, 3, 3]);
    expect((await Post.findAll()).map(({ tags }) => tags.map(({ name }) => name).join())).toEqual([
      "Play,Architecture",
      "Test",
      "Play,Architecture,MVC",
    ]);
    await deleteAllModels();
    expect(await counts(User, Tag, Post, Comment)).toEqual([0, 0, 0, 0]);
  });

  test("quotes/initial-data.yml", async () => {
    entries.length = 0;
    const fixtures = await loadFixtures(join(samples, "quotes/initial-data.yml"));
    expect(await counts(Author, Quote)).toEqual([2, 4]);
    expect((await Quote.findById(1)).quotation).toContain("átomos");
    expect(entries.map(({ event, actor }) => `${event} ${actor}`)).toEqual(Array(6).fill("POST PERSIST _YAML_"));
    expect(entries.map(({ model, values }) => values.age ?? model).join()).toBe("**,Quote,**,Quote,Quote,Quote");

    entries.length = 0;
    await fixtures.get(Author, "a2").delete();
    expect(entries.map(({ event, model, id }) => `${event} ${model} ${id}`)).toEqual([
      ...[2, 3, 4].map((id) => `POST REMOVE Quote ${id}`),
      "POST REMOVE Author 2",
    ]);
    expect(entries[3].values).toMatchObject({ age: "**", quotes: [2, 3, 4] });
  });
});

test.skipIf(absent)("blog/messages labels the fields", async () => {
  await loadMessages(join(samples, "blog"));
  expect((await User.build({ email: "x", password: "y" }).validate()).map((issue) => issue.message)).toEqual([
    "Email must be an email address",
    "Full name is required",
  ]);
  expect(message("secure.username")).toBe("Your email:");
});
