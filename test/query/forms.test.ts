import { allOf, anyOf, between, gte, has, ilike, like, not, oneOf } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { failureOf, ids } from "../support/watching.js";
import { models, withPeople } from "./people.js";

const { Person, Club } = models;
const found = async (...query) => ids(await Person.find(...query).fetch());

test.each([
  [["byNameAndCity", "Ada", "London"], [1]],
  [
    ["byAgeGreaterThanOrderByAgeDesc", 18],
    [3, 1],
  ],
  [
    ["byCityEqualAndActiveOrAge", "London", true, 65],
    [1, 3],
  ],
  [["byTermsAndConditions", true], [2]],
  [["byTermsAndConditionsAndCity", false, "Oslo"], [4]],
  [["byFirstName", "É"], [3]],
  [["byAgeBetween", 36, 18], []],
  [["byNameIlike", "éM%"], [3]],
  [["byNameElike", "ada"], []],
  [["boss.boss.name", "Ada"], [3]],
  [["boss", 1], [2]],
  [
    ["boss.name", null],
    [1, 4],
  ],
  [["order by city desc, name"], [4, 2, 1, 3]],
  [["from Person"], [1, 2, 3, 4]],
  [
    ["from Person p where p.age > ?1 or p.boss.age > ?1", 30],
    [1, 2, 3],
  ],
  [["SELECT p FROM Person p WHERE NOT p.active ORDER BY p.name"], [3]],
  [
    ["lower(name) like :name or city in :cities", { name: "é%", cities: ["London"] }],
    [1, 3],
  ],
  [["lower(name) = lower(?)", "ÉMILE"], [3]],
  [["age > boss.age"], [3]],
  [["30 < age and city is not null"], [1]],
  [["?1 member of clubs", 1], [1]],
  [["clubs is empty and age not between 20 and 70"], [2]],
  [["born < '1970-01-01'"], [3]],
  [["born = '1960-03-02T02:00+02:00' and \"first_name\" is not null"], [3]],
  [["name ilike 'ADA' or name = 'it''s'"], [1]],
  [[{ active: true, age: gte(18), city: oneOf(["Oslo", "Rome"]) }], [2]],
  [[{ name: like("%\\%") }], [4]],
  [[{ city: not("Oslo") }], [1]],
  [[{ city: oneOf([]) }], []],
  [[{ city: not(oneOf([])) }], [1, 2, 3, 4]],
  [[anyOf({ name: ilike("BOB") }, allOf({ age: between(60, 70) }, { city: null }))], [2, 3]],
  [[anyOf()], []],
  [[{ settings: { lt: 2, gte: 1 } }], [1]],
  [[{ settings: { gte: 0 } }], []],
])("%j finds %j", async (query, expected) => {
  await withPeople();
  expect(await found(...query)).toEqual(expected);
  expect(await Person.count(...query)).toBe(expected.length);
});

test("a relation compares with a record or an id, on either side", async () => {
  const { ada, chess } = await withPeople();
  expect([await found({ boss: ada }), await found("byBossIn", [ada, 2]), await found({ clubs: has(chess) })]).toEqual([
    [2],
    [2, 3],
    [1],
  ]);
  expect(await Club.count("?1 member of members", ada)).toBe(1);
});

test("values are bound, and never reach the SQL", async () => {
  const { during } = await withPeople();
  const name = "x' or '1'='1";
  const statements = await during(async () => expect(await found("name = ? or city = 'Bergen'", name)).toEqual([]));
  expect(statements.join()).not.toMatch(/x'|Bergen/);
});

describe("a Query", () => {
  test("is immutable, and can run again", async () => {
    await withPeople();
    const query = Person.find();
    expect(ids(await query.orderBy("name").orderBy("age desc").offset(1).limit(2).fetch())).toEqual([1, 2]);
    expect(ids(await query.fetch())).toEqual([1, 2, 3, 4]);
  });

  test("gives first() its own arguments after a fetch of the same statement", async () => {
    await withPeople();
    await Person.find("city", "Oslo").limit(5).fetch();
    expect((await Person.find("city", "London").first()).name).toBe("Ada");
  });

  test("skips records, not related rows", async () => {
    const { chess } = await withPeople();
    await Person.find().update({ clubs: [chess, Club.build({ name: "go" })] });
    for (const query of [["clubs is not empty"], ["?1 member of clubs", chess]])
      expect(
        ids(
          await Person.find(...query)
            .page(2, 2)
            .fetch(),
        ),
      ).toEqual([3, 4]);
  });

  test("pages from 1, and counts without paging", async () => {
    await withPeople();
    const pages = await Promise.all(
      [-1, 0, 1, 2, 3].map(async (page) => ids(await Person.find().page(page, 3).fetch())),
    );
    expect(pages).toEqual([[1, 2, 3], [1, 2, 3], [1, 2, 3], [4], []]);
    expect(await Person.find().page(2, 3).count()).toBe(4);
    expect([(await Person.find().offset(3).first()).id, await Person.find().limit(0).first()]).toEqual([4, null]);
  });

  test.each([
    ["limit", -1],
    ["limit", undefined],
    ["offset", 1.5],
    ["page", NaN, 1],
    ["page", 1, 0],
    ["orderBy", undefined],
  ])("refuses %s(%s)", (method, ...args) => {
    expect(() => Person.find()[method](...args)).toThrow(expect.objectContaining({ name: "QueryError" }));
  });
});

describe("a query that does not fit is a QueryError", () => {
  test.each([
    [["byNmae", "x"], /no field "nmae". Did you mean "name"/],
    [["boss.ctiy", "x"], /Did you mean "city"/],
    [[{ constructor: 1 }], /no field "constructor"/],
    [["byNameAndCity", "x"], /takes 2 arguments, but got 1/],
    [["name = :name", {}], /No value for :name/],
    [["name = ? and age = ?2", "x", 1], /mixes/],
    [["age", "18"], /"age" must be a whole number, but is a string/],
    [["age < ?", null], /but is null/],
    [[{ age: { gte: 18 } }], /but is a plain object/],
    [["byAgeLike", "1%"], /does not fit "age"/],
    [["city in ?", "Oslo"], /must be a list/],
    [["born = '1960-02-31'"], /valid Date/],
    [["clubs.name", "chess"], /member of clubs/],
    [["select p.name from Person p"], /sql`/],
    [["from Person p join p.clubs c"], /sql`/],
    [["age > 1 group by city"], /sql`/],
    [[{ boss: Person.build() }], /not saved/],
  ])("%j", async (query, message) => {
    await withPeople();
    const error = await failureOf(() => found(...query));
    expect(error).toMatchObject({ name: "QueryError", model: "Person", message: expect.stringMatching(message) });
  });

  test("and so is an order that is more than fields", async () => {
    await withPeople();
    for (const order of ["name; drop table person", "(select 1)", "1", "name desc --", "clubs", "random()"])
      expect((await failureOf(() => Person.find().orderBy(order).fetch())).name).toBe("QueryError");
  });

  test("that never shows the value", async () => {
    await withPeople();
    for (const query of [["pin", "4711"], ["pin = '4711'"], ["pin 4711"], [{ pin: 4711.5 }]])
      expect((await failureOf(() => found(...query))).message).not.toContain("4711");
  });
});

test("undefined never matches every row", async () => {
  await withPeople();
  const filters = [
    [undefined],
    [null],
    [{ city: undefined }],
    [{ city: not(undefined) }],
    [{ city: oneOf([undefined]) }],
  ];
  filters.push([anyOf(undefined)], ["city", undefined], ["byCity", undefined], ["city = :city", { city: undefined }]);
  const attempts = filters.flatMap((query) => [
    () => found(...query),
    () => Person.count(...query),
    () => Person.delete(...query),
    () => Person.find(...query).update({ age: 1 }),
  ]);
  attempts.push(
    () => Person.findById(undefined),
    () => Person.find().update({ city: undefined }),
  );
  for (const attempt of attempts) expect((await failureOf(attempt)).name).toBe("QueryError");
  expect([await Person.count(), await Person.count({ age: 1 })]).toEqual([4, 0]);
});

test("delete without a condition points to deleteAll()", async () => {
  await withPeople();
  for (const query of [[], [""], [" "], [{}], [allOf()], [anyOf({}, { age: 1 })], ["order by name"], ["from Person"]])
    expect((await failureOf(() => Person.delete(...query))).message).toContain("Person.deleteAll()");
  expect(await Person.deleteAll()).toBe(4);
});
