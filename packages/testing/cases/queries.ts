import assert from "node:assert/strict";
import { allOf, anyOf } from "../../model/filters.js";
import type { Query } from "../../model/query.js";
import { between, gt, gte, has, ilike, like, lt, not, oneOf } from "../../query/operators.js";
import { pluck, type Cases, type Kit } from "../kit.js";

export async function addPeople({ Person }: Kit): Promise<void> {
  const ada = await Person.create({ name: "Ada", city: "London", age: 36 });
  const bob = await Person.create({ name: "bob", city: "Oslo", age: 17, active: false, boss: ada });
  await Person.create({ name: "Émile", city: "Paris", boss: bob });
  await Person.create({ name: "Zoe", age: 36, boss: ada });
}

export async function finds(query: Query<{ name: string }>, names: string): Promise<void> {
  assert.equal((await pluck(query, "name")).join(" "), names);
}

export const queries: Cases = {
  async "by name"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await finds(Person.find("byCityAndAge", "London", 36), "Ada");
    await finds(Person.find("byCityOrAgeLessThan", "Paris", 18), "bob Émile");
    await finds(Person.find("byAgeGreaterThanEqualsOrderByNameDesc", 36), "Zoe Ada");
    await finds(Person.find("byAgeBetween", 17, 35), "bob");
    await finds(Person.find("byCityIn", ["Oslo", "Rome"]), "bob");
    await finds(Person.find("byCityNotEqual", "Oslo"), "Ada Émile");
    await finds(Person.find("byCityIsNull"), "Zoe");
    await finds(Person.find("byAgeIsNotNullAndActive", true), "Ada Zoe");
    await finds(Person.find("byNameLike", "éMI%"), "Émile");
    await finds(Person.find("byNameElike", "a%"), "");
  },

  async "by path"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await finds(Person.find("city", "Oslo"), "bob");
    await finds(Person.find("boss.name", "Ada"), "bob Zoe");
    await finds(Person.find("boss.boss.city", "London"), "Émile");
    await finds(Person.find("boss", await Person.findById(2)), "Émile");
    await finds(Person.find("boss", 1), "bob Zoe");
    await finds(Person.find("boss", null), "Ada");
  },

  async "by expression"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await finds(Person.find("age > ?1 and not (city = ?2 or city is null)", 10, "Oslo"), "Ada");
    await finds(Person.find("name = ?1 or boss.name = ?1", "bob"), "bob Émile");
    await finds(
      Person.find("lower(name) like :start or city in :cities", { start: "é%", cities: ["Oslo"] }),
      "bob Émile",
    );
    await finds(Person.find("select p from KitPerson p where p.age between 17 and 20"), "bob");
    await finds(Person.find("age < boss.age"), "bob");
    await finds(Person.find("active = false or name in ('Zoe', 'it''s')"), "bob Zoe");
    await finds(Person.find("name >= ? and name < ?", "Z", "c"), "bob Zoe");
  },

  async "by object"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await finds(Person.find({ active: true, age: gte(18) }), "Ada Zoe");
    await finds(Person.find({ age: not(between(18, 99)) }), "bob");
    await finds(Person.find({ city: not(null), name: like("%e") }), "Émile");
    await finds(Person.find(anyOf({ age: lt(18) }, allOf({ age: gt(18) }, { city: null }))), "bob Zoe");
  },

  async "a list may be empty, hold null, or be very long"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    await finds(Person.find({ city: oneOf([]) }), "");
    await finds(Person.find({ city: not(oneOf([])) }), "Ada bob Émile Zoe");
    await finds(Person.find({ city: oneOf(["Oslo", null]) }), "bob Zoe");
    await finds(Person.find({ id: oneOf(Array.from({ length: 70_000 }, (_, at) => at + 3)) }), "Émile Zoe");
  },

  async "patterns know only %, _ and the backslash"({ Person }) {
    for (const name of ["50%", "a_b", "a.b", "a*b", "[a]", "(a|b)?", "a\nb", "a😀b", "end\\"])
      await Person.create({ name });
    for (const matching of [like, ilike]) {
      await finds(Person.find({ name: matching("%\\%") }), "50%");
      await finds(Person.find({ name: matching("a\\_b") }), "a_b");
      await finds(Person.find({ name: matching("a_b") }), "a_b a.b a*b a\nb a😀b");
      await finds(Person.find({ name: matching("a%%b") }), "a_b a.b a*b a\nb a😀b");
      await finds(Person.find({ name: matching("a") }), "");
      for (const name of ["a.b", "a*b", "[a]", "(a|b)?", "end\\"])
        await finds(Person.find({ name: matching(name) }), name);
    }
  },

  async "letter case is ignored or folded beyond ASCII"({ Person }) {
    for (const name of ["ÉCOLE", "école", "ecole", "ΟΔΟΣ", "Привет", "Straße"]) await Person.create({ name });
    await finds(Person.find({ name: ilike("École") }), "ÉCOLE école");
    await finds(Person.find({ name: like("éc%") }), "école");
    await finds(Person.find({ name: ilike("οδος") }), "ΟΔΟΣ");
    await finds(Person.find("lower(name) = ?", "привет"), "Привет");
    await finds(Person.find("lower(name) = ?", "Привет"), "");
    await finds(Person.find("lower(name) = lower(?)", "ÉCOLE"), "ÉCOLE école");
    await finds(Person.find("upper(name) in ?", ["ПРИВЕТ", "STRAßE", "ECOLE"]), "ecole Привет Straße");
    await finds(Person.find("lower(name) = name"), "école ecole");
  },

  async "an array is asked for its members"({ Sample }) {
    for (const list of [["a", "b"], ["ab"], [], undefined]) await Sample.create({ list });
    assert.deepEqual(await pluck(Sample.find({ list: has("a") }), "id"), [1]);
    assert.deepEqual(await pluck(Sample.find("? not member of list", "a"), "id"), [2, 3, 4]);
    assert.deepEqual(await pluck(Sample.find("list is empty"), "id"), [3, 4]);
  },

  async "decimals are equal as numbers"({ Sample }) {
    await Sample.create({ amount: "1.50" });
    assert.equal(await Sample.count({ amount: "1.5" }), 1);
    assert.equal(await Sample.count({ amount: oneOf(["1.500"]) }), 1);
    assert.equal(await Sample.count({ amount: gt("1.4999999999999999999999") }), 1);
  },

  async "count ignores paging; update and delete honour it"(kit) {
    const { Person } = kit;
    await addPeople(kit);
    assert.equal(await Person.find().limit(1).count(), 4);
    assert.equal(await Person.find("boss.name", "Ada").update({ city: "Rome" }), 2);
    assert.equal(await Person.find({ city: "Rome" }).update({ city: "Rome" }), 2);
    assert.equal(await Person.find().orderBy("name desc").limit(1).update({ age: 1 }), 1);
    await finds(Person.find({ age: 1 }), "Émile");
    assert.equal(await Person.find().offset(2).delete(), 2);
    assert.equal(await Person.delete({ city: "nowhere" }), 0);
    await finds(Person.find(), "Ada bob");
    assert.equal(await Person.deleteAll(), 2);
  },

  async "raw SQL binds its values"(kit) {
    const { Person, db } = kit;
    await addPeople(kit);
    const records = Person.sql`select id from kit_person where age > ${20} and active = ${true} order by id desc`;
    assert.deepEqual(await pluck(records, "name"), ["Zoe", "Ada"]);
    await db.sql`update kit_person set name = ${"'; --"} where id = ${1}`;
    assert.deepEqual(await db.sql`select name, count(*) as n from kit_person where id = 1 group by name`, [
      { name: "'; --", n: 1 },
    ]);
  },
};
