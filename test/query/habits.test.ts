import { expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { failureOf, open } from "../support/watching.js";
import { models, withPeople } from "./people.js";

const { Person } = models;
const { Trip } = await compileModels(`
  import { Model } from "model-enhancer";
  export class Trip extends Model { where!: string; $cost = 1; stop = 1; stopAfter = 2; findByName = "x"; }
`);

test.each([
  ["name = $1", "Write ?1 for $1."],
  ["age > 1 and city in ($2)", "Write ?2 for $2."],
  ["$1 member of clubs", "Write ?1 for $1."],
  ["name = $name", "Write :name for $name."],
  ["name = @name", "Write a parameter as ?, ?1 or :name."],
  ["age in (:...ages)", 'Write "in :name"'],
  ['name = "Lovelace"', "Put text in single quotes"],
  ["lower(name) = lower(Lovelace)", "Put text in single quotes"],
  ['city = "nmae"', 'Did you mean "name"?'],
  ["city = nmae", 'has no field "nmae". Did you mean "name"?'],
  ["surname_of = 'x'", "Use one of: id, name"],
  ["name like %Ada%", "Put a pattern in single quotes"],
  ["born < current_date", "pass the date as an argument"],
  ["active && age > 1", 'Join conditions with "and" and "or".'],
  ["age > 1;", "Remove it."],
  ["findByName", 'Write "byName".'],
  ["byNameContainingOrderByAge", 'no suffix "Containing". Write Like'],
  ["byCityAndBossNameStartsWith", 'no suffix "StartsWith". Write Like'],
  ["byAgeGreaterThanEqualAndCity", "Write GreaterThanEquals."],
  ["byAgeLessThanEqual", "Write LessThanEquals."],
  ["byBornAfter", "Write GreaterThan."],
  ["byActiveTrue", "pass the value as an argument"],
  [{ where: { name: "Ada" } }, "without { where }"],
  [{ orderBy: "name" }, "Call orderBy()"],
  [{ take: 1 }, "Call limit()"],
  [{ relations: ["clubs"] }, "Call include()"],
  [{ OR: [{ age: 1 }] }, "anyOf()"],
])("%j is refused with what to write instead", async (query, remedy) => {
  await withPeople();
  const error = await failureOf(() => Person.count(query));
  expect(error.name).toBe("QueryError");
  expect(error.message).toContain(remedy);
});

test("a field that is spelled like a habit is still a field", async () => {
  await open();
  await Trip.create({ where: "Oslo" });
  expect(await Trip.count({ where: "Oslo" })).toBe(1);
  expect(await Trip.count("stop = $cost")).toBe(1);
  expect(await Trip.count("byStopAfter", 2)).toBe(1);
  expect(await Trip.count("findByName", "x")).toBe(1);
  expect((await failureOf(() => Trip.count("stop = $cots"))).message).toContain('Did you mean "$cost"?');
});
