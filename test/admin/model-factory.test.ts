import { connect, gt, Model, modelFactory, NotEnhancedError, QueryError } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { createProject } from "../support/project.js";
import { stores } from "../support/stores.js";
import { adminModels } from "./models.js";

const { Author, Book, Login, Page, Review, Sample, Tag } = await adminModels();
const property = (model, name) => modelFactory(model).properties.find((candidate) => candidate.name === name);

test("describes a model without a database", () => {
  expect(modelFactory(Login)).toMatchObject({ name: "Account", table: "accounts", keyName: "id", tracked: true });
  expect(modelFactory(Review).tracked).toBe(false);
  expect(modelFactory(Book).properties.map(({ name, type, generated }) => [name, type, generated])).toEqual([
    ["id", "int", true],
    ["title", "string", false],
    ["author", "toOne", false],
    ["editor", "toOne", false],
    ["tags", "toMany", false],
    ["reviews", "toMany", false],
    ["version", "int", true],
  ]);
  expect(property(Author, "name").rules).toEqual([
    { name: "required", args: [] },
    { name: "maxSize", args: [40] },
  ]);
  expect(property(Author, "passwordHash")).toMatchObject({
    hidden: true,
    masked: true,
    searchable: false,
    sortable: false,
  });
  expect(property(Author, "role")).toMatchObject({ noBinding: true, searchable: true, nullable: false });
  expect(property(Book, "reviews")).toMatchObject({
    target: Review,
    inverse: "book",
    cascade: true,
    multiple: true,
    lazy: true,
  });
  expect(property(Sample, "state").choices).toEqual(["draft", "live"]);
  expect(property(Sample, "words")).toMatchObject({ type: "json", multiple: true });
});

test("refuses a class that was not enhanced", () => {
  expect(() => modelFactory(class Plain extends Model {})).toThrow(NotEnhancedError);
});

describe.each(stores)("on $name", ({ create }) => {
  const authors = modelFactory(Author);
  const names = async (options) => (await authors.fetch(options)).map(String);
  let db;
  beforeAll(async () => {
    db = await connect({ store: await create() });
    for (const name of ["Ada Lovelace", "Émile 100%", "Grace"])
      await Author.create({ name, email: `${name.at(1)}@example.com` });
  });
  afterAll(() => db.close());

  test("fetches a window in an order", async () => {
    expect(await names({ orderBy: "id desc", offset: 1, limit: 1 })).toEqual(["Émile 100%"]);
    expect(await names({ where: { id: gt(2) } })).toEqual(["Grace"]);
    expect(await authors.count()).toBe(3);
    expect(String(await authors.findById(3))).toBe("Grace");
  });

  test.each([
    ["LOVE ada", ["Ada Lovelace"]],
    ["émile m@example", ["Émile 100%"]],
    ["%", ["Émile 100%"]],
    ["_", []],
    ["#3", ["Grace"]],
    ["secret", []],
  ])("searches for %s", async (search, expected) => {
    expect(await names({ search })).toEqual(expected);
    expect(await authors.count({ search })).toBe(expected.length);
  });

  test("finds a chosen text key by a part, and a UUID only whole", async () => {
    await Page.create({ id: "about-us", title: "" });
    const { id } = await Page.create({ title: "" });
    const found = async (search) => (await modelFactory(Page).fetch({ search })).map((page) => page.id);
    expect(await found("-")).toEqual(["about-us"]);
    expect(await found(id)).toEqual([id]);
    expect(await modelFactory(Review).count({ search: "no text fields" })).toBe(0);
  });

  test("does not order by a hidden field, even through a relation", async () => {
    await expect(authors.fetch({ orderBy: "passwordHash" })).rejects.toThrow(QueryError);
    await expect(modelFactory(Book).fetch({ orderBy: "title, author.passwordHash" })).rejects.toThrow(/@Hidden/);
  });

  test("withLock undoes work that fails", async () => {
    const work = authors.withLock(1, async (ada) => {
      await Object.assign(ada, { name: "Changed" }).save();
      throw new Error("stop");
    });
    await expect(work).rejects.toThrow("stop");
    expect(await authors.withLock(1, String)).toBe("Ada Lovelace");
    expect(await authors.withLock(99, (record) => record)).toBeNull();
  });

  test("gives related ids, and deletes all", async () => {
    const book = await Book.create({
      title: "Notes",
      author: await Author.findById(1),
      tags: [Tag.build({ name: "a" })],
    });
    expect([...(await authors.relatedIds("books", [1, 2]))]).toEqual([
      [1, [book.id]],
      [2, []],
    ]);
    await expect(authors.relatedIds("name", [1])).rejects.toThrow(QueryError);
    expect(await modelFactory(Book).deleteAll()).toBe(1);
  });
});

test("loadTargets imports a model that only a type names", async () => {
  const db = await connect({ store: sqlite(":memory:") });
  const project = createProject({
    "src/car.ts": `import { Model } from "model-enhancer"; export class Car extends Model {}`,
    "src/driver.ts": `import { Model, type Ref } from "model-enhancer"; import type { Car } from "./car.js";
      export class Driver extends Model { car!: Ref<Car>; }`,
  }).build();
  const { Driver } = await project.import("out/driver.js");
  await modelFactory(Driver).loadTargets();
  expect(property(Driver, "car").target).toBe((await project.import("out/car.js")).Car);
  await db.close();
});
