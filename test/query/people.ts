import { compileModels } from "../support/project.js";
import { open } from "../support/watching.js";

export const models = await compileModels(`
  import { Inverse, Mask, Min, Model, PreRemove, PreUpdate, Version, type Int, type Many } from "model-enhancer";
  export class Club extends Model { name!: string; @Inverse("clubs") members!: Many<Person>; }
  export class Person extends Model {
    name!: string; age?: Int; city?: string; active = true; termsAndConditions = false; first_name?: string;
    @Mask pin?: Int; born?: Date; settings?: { gte?: number; lt?: number };
    boss?: Person; clubs!: Club[];
  }
  export class Row extends Model { n: Int = 0; @Version version!: Int; }
  export class Logged extends Model {
    marks: Int[] = [];
    @PreUpdate mark() { this.marks.push(this.id); }
  }
  export const seen: string[] = [];
  export class Ruled extends Model {
    @Min(0) n: Int = 0;
    @PreUpdate updating() { seen.push("update " + this.id); }
    @PreRemove removing() { seen.push("remove " + this.id); if (this.n === 13) throw new Error("unlucky"); }
  }
`);

/** A database with four people: Ada is the boss of Bob, who is the boss of Émile. */
export async function withPeople() {
  const { Person, Club } = models;
  const watched = await open();
  const chess = Club.build({ name: "chess" });
  const ada = await Person.create({
    name: "Ada",
    age: 36,
    city: "London",
    clubs: [chess],
    settings: { gte: 1, lt: 2 },
  });
  const bob = await Person.create({ name: "bob", age: 18, city: "Oslo", boss: ada, termsAndConditions: true });
  await Person.create({
    name: "Émile",
    age: 65,
    boss: bob,
    active: false,
    first_name: "É",
    born: new Date("1960-03-02"),
  });
  await Person.create({ name: "100%", city: "Oslo" });
  return { ...watched, ada, chess };
}

/** A database whose `Row`s have ids and `n` from 1 to `count`. */
export async function withRows(count) {
  const watched = await open();
  await watched.db.sql`with recursive s(i) as (select 1 union all select i + 1 from s where i < ${count})
    insert into "row" (n, version) select i, 0 from s`;
  return watched;
}
