import { spawnSync } from "node:child_process";
import { cpSync } from "node:fs";
import { connect, StaleRecordError, ValidationError } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { createProject } from "../support/project.js";
import { ENTITIES } from "./entities.js";

const OPEN = `import Database from "libsql";
import { DataSource } from "typeorm";
import { BlogPost, Tag } from "./typeorm-out/entity/post.js";
import { HTTPProfile, UserAccount } from "./typeorm-out/entity/user.js";

// libsql has better-sqlite3's interface, apart from its options and a lone null or Buffer as the argument.
function driver(path) {
  const database = new Database(path);
  const prepare = database.prepare.bind(database);
  database.prepare = (sql) => {
    const statement = prepare(sql);
    return { reader: statement.reader, all: (...values) => statement.all(values), run: (...values) => statement.run(values) };
  };
  return database;
}
const entities = [BlogPost, Tag, HTTPProfile, UserAccount];
const source = await new DataSource({ type: "better-sqlite3", database: "app.db", driver, entities }).initialize();
const { manager } = source;
`;

const FILL = `${OPEN}
await source.synchronize();
const [news, tech] = await manager.save([manager.create(Tag, { code: "news" }), manager.create(Tag, { code: "tech" })]);
const bob = await manager.save(manager.create(UserAccount, { firstName: "Bob", lastName: "B", email: "bob@example.com" }));
const ada = manager.create(UserAccount, {
  firstName: "Ada", lastName: "Lovelace", email: "ADA@example.com", role: "editor", isActive: false, age: 36,
  labels: ["a,b", "c"], bornOn: "1815-12-10", profile: manager.create(HTTPProfile, { avatar: Buffer.from([0, 255]) }),
});
ada.bestFriends = Promise.resolve([bob]);
await manager.save(ada);
const first = await manager.save(manager.create(BlogPost, {
  title: "First", price: "12.50", postedAt: new Date("2020-02-29T23:30:00.123Z"), meta: { words: 3 },
  author: ada, mainTag: news, tags: [news, tech], fans: [bob],
}));
const second = manager.create(BlogPost, { title: "Second", author: bob });
second.previous = Promise.resolve(first);
await manager.save(second);
await source.destroy();
`;

const READ = `${OPEN}
const relations = { profile: true, posts: { mainTag: true } };
const user = await manager.findOneOrFail(UserAccount, { where: { email: "cy@example.com" }, relations });
console.log(JSON.stringify({ ...user, friends: (await user.bestFriends).map(({ firstName }) => firstName) }));
`;

const compilerOptions = {
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  noUnusedLocals: false,
  types: ["node"],
};
const project = createProject(
  { ...ENTITIES, "fill.js": FILL, "read.js": READ },
  { packages: ["typeorm", "libsql"], compilerOptions: { ...compilerOptions, useDefineForClassFields: false } },
);

/** A zone far from UTC shows whether both libraries mean the same by a stored date. */
function runTypeorm(script) {
  const env = { ...process.env, TZ: "Asia/Kathmandu" };
  const { status, stdout, stderr } = spawnSync(process.execPath, [script], { cwd: project.dir, encoding: "utf8", env });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

const tableNames = (database) => database.sql`select name from sqlite_master where type = 'table' order by name`;
const columns = (database) =>
  database.sql`select t.name as owner, c.name from sqlite_master t, pragma_table_info(t.name) c where t.name not like 'enhance%' order by 1, 2`;

let adopted, db, columnsBefore, UserAccount, HTTPProfile, BlogPost, Tag;

beforeAll(async () => {
  const compiled = project.node("node_modules/typescript/bin/tsc", "--outDir", "typeorm-out");
  if (compiled.status !== 0) throw new Error(compiled.output);
  runTypeorm("fill.js");
  cpSync(project.path("app.db"), project.path("before.db"));
  adopted = project.enhance("adopt", "typeorm", "src/entity/*.ts", "--write");
  if (adopted.status !== 0) throw new Error(adopted.output);
  project.build();
  ({ UserAccount, HTTPProfile } = await project.import("out/entity/user.js"));
  ({ BlogPost, Tag } = await project.import("out/entity/post.js"));
  const before = await connect({ store: sqlite(project.path("before.db")), models: [] });
  columnsBefore = await columns(before);
  await before.close();
  db = await connect({ store: sqlite(project.path("app.db")) });
});

afterAll(() => db?.close());

test("leaves nothing of TypeORM, and keeps comments and methods", () => {
  expect(adopted.stderr).toContain("Converted 4 entities in 3 files.\n");
  const text = Object.keys(ENTITIES).map(project.read).join("");
  expect(text).not.toContain("typeorm");
  for (const comment of Object.values(ENTITIES)
    .join("")
    .match(/\/\/ .*|\/\*\*.*/g))
    expect(text).toContain(comment);
  expect(text).toContain("// Shown in lists.");
  expect(text).toContain("  fullName(): string {\n    return `${this.firstName} ${this.lastName}`;\n  }");
});

test("uses TypeORM's tables and columns, and adds none", async () => {
  expect((await tableNames(db)).map(({ name }) => name)).toEqual(
    expect.arrayContaining(["blog_post_tags_tags", "http_profile", "likes", "people_best_friends_people"]),
  );
  expect(await columns(db)).toEqual(columnsBefore);
});

test("reads what TypeORM wrote", async () => {
  const ada = await UserAccount.find("byEmail", "ada@example.com").first();
  expect(ada).toMatchObject({ role: "editor", isActive: false, age: 36, labels: ["a,b", "c"], bornOn: "1815-12-10" });
  expect([ada.fullName(), ada.signedIn, [...ada.profile.avatar]]).toEqual(["Ada Lovelace", false, [0, 255]]);
  expect(ada.profile.user).toBe(ada);
  expect(Math.abs(ada.createdAt - Date.now())).toBeLessThan(3_600_000);

  const [post] = ada.posts;
  expect(post).toMatchObject({ slug: "first", rating: 0.5, price: "12.5", meta: { words: 3 }, version: 1 });
  expect([post.postedAt.toISOString(), post.authorId]).toEqual(["2020-02-29T23:30:00.123Z", ada.id]);
  expect([post.mainTag.code, ...post.tags.map(({ code }) => code)]).toEqual(["news", "news", "tech"]);

  const [bob] = await ada.bestFriends.load();
  expect(bob).toMatchObject({
    role: "reader",
    isActive: true,
    age: undefined,
    labels: [],
    bornOn: null,
    profile: null,
  });
  expect(post.fans.map(({ id }) => id)).toEqual([bob.id]);
  expect((await bob.posts[0].previous.load()).title).toBe("First");
});

test("writes what TypeORM reads back", async () => {
  const tech = await Tag.findById("tech");
  const cy = UserAccount.build({
    firstName: "Cy",
    lastName: "C",
    email: "CY@example.com",
    profile: HTTPProfile.build(),
  });
  const postedAt = new Date("1969-07-20T20:17:40.500Z");
  cy.posts.push(BlogPost.build({ title: "Third", price: "0.25", postedAt, mainTag: tech, tags: [tech] }));
  cy.bestFriends.add(await UserAccount.findById(1));
  await cy.save();
  const stamp = cy.updatedAt;
  cy.labels.push("new");
  cy.posts[0].rating = 4;
  await cy.save();
  expect(cy.updatedAt).not.toBe(stamp);

  expect(JSON.parse(runTypeorm("read.js"))).toMatchObject({
    id: 3,
    role: "reader",
    isActive: true,
    labels: ["new"],
    updatedAt: cy.updatedAt.toISOString(),
    profile: { id: cy.profile.id, avatar: null },
    friends: ["Bob"],
    posts: [
      {
        rating: 4,
        price: 0.25,
        version: 2,
        postedAt: postedAt.toISOString(),
        mainTag: { code: "tech" },
        tags: [{ code: "tech" }],
      },
    ],
  });
});

test("keeps unique constraints, lengths, versions and cascades", async () => {
  const values = { firstName: "Di", lastName: "D", email: "di@example.com" };
  await expect(UserAccount.create({ ...values, email: "BOB@example.com" })).rejects.toThrow(ValidationError);
  await expect(UserAccount.create({ ...values, firstName: "x".repeat(21) })).rejects.toThrow(ValidationError);
  const author = await UserAccount.create(values);
  const post = await BlogPost.create({ title: "First", author });
  await expect(BlogPost.create({ title: "First", author })).rejects.toThrow(ValidationError);

  await BlogPost.find({ id: post.id }).update({ rating: 1 });
  post.rating = 2;
  await expect(post.save()).rejects.toThrow(StaleRecordError);
  await author.delete();
  expect(await BlogPost.findById(post.id)).toBeNull();
});

test("a second run changes nothing", () => {
  const again = project.enhance("adopt", "typeorm", "src", "--write");
  expect(again).toMatchObject({ status: 0, stdout: "", stderr: "No entity to convert was found.\n" });
});
