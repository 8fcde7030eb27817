import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

const source = `
import { anyOf, between, gte, has, ilike, Model, not, oneOf, PrePersist } from "model-enhancer";
import type { DateOnly, Decimal, Int, Many, Ref } from "model-enhancer";

enum Role { Admin = "admin", Guest = "guest" }
abstract class Base extends Model {
  static named(name: string) { return this.find("byName", name); }
}
class Tag extends Base { name!: string; }
class User extends Base {
  name!: string;
  age?: Int;
  role = Role.Guest;
  born?: Date;
  day?: DateOnly;
  price?: Decimal;
  big?: bigint;
  photo?: Uint8Array;
  words: string[] = [];
  termsAndConditions = false;
  first_name?: string;
  boss!: Ref<User | null>;
  tags!: Many<Tag>;
  static adults() { return [this.count("age >= ?", 18), super.find("byAge", 1)]; }
}
class Admin extends User { level = 1; }
class Own extends Model {
  static override find(...args: any[]): any { return args; }
}
class Hooked extends Model {
  slug!: string;
  @PrePersist fill() { this.slug = "x"; }
}

const QUERY = "byName";
const queries = { byAge: "byAge" } as const;
declare const anything: any, unsure: unknown, text: string, maybe: string | undefined, pair: [string, number];
declare const user: User, tag: Tag, someone: Base, kind: typeof User, ids: ReadonlySet<number>, bytes: Uint8Array;
const Alias = User;

export function run<T extends string>(generic: T) {
  User.find(QUERY, text);
  User.find(queries.byAge, null);
  User.find(\`byName\`, generic);
  User.find(\`by\${text}\`, 1, 2, 3);
  User.find(text, 1);
  User.find("byNameAndAge", ...pair);
  User.find("byNameAndAge", anything, unsure);
  User.find("byName", maybe);
  Alias.count("byRole", Role.Admin);
  User.find("byRole", text);
  Admin.find("byLevelAndName", 1, text);
  kind.find("byLevel", 1);
  User["find"]("byTermsAndConditionsAndFirstName", true, text);
  User.find("byBoss", user);
  User.find("byBoss", someone);
  User.find("byBoss", user.boss);
  User.find("boss.boss.id", 1);
  User.find("byAgeIn", []);
  User.find("id in ?1 and ?2 member of tags and ?3 member of words", ids, tag, text);
  User.find("born > '2020-01-31' and day = ? and price < 12.50 and big = 9007199254740993", "2020-01-31");
  User.find("byPhotoAndPriceAndBig", bytes, "1.50", 1n);
  User.find("name = :name or age in :ages", { name: text, ages: [1, 2], unused: true });
  User.find("name = :name", user);
  User.find("select u from User u where lower(u.name) like ? order by u.name desc", text).orderBy(text).include(text);
  User.find({ age: gte(18), role: oneOf([Role.Admin]), boss: user, tags: has(tag), words: has("a"), name: not(ilike("a%")) });
  User.find(anyOf({ age: null }, { boss: 1 }, { born: between(new Date(0), new Date()), price: gte("1.5") }));
  // @ts-expect-error -- the compiler checks the object form
  User.find({ age: "old" });
  // @ts-expect-error -- and the filters that anyOf joins
  User.find(anyOf({ nope: 1 }));
  Own.find("no query of ours");
  new Map().delete("byNothing");
  Hooked.create({});
  User.create({ ...user, name: text });
  User.create(anything);
}
`;

test.each(["typescript", "typescript-5.4"])("no valid query is refused by %s", (typescript) => {
  const { status, output } = createProject({ "src/main.ts": source }, { typescript }).enhance("check");
  expect(output).toMatch(/^No errors in 5 models and 2\d queries/);
  expect(status).toBe(0);
});
