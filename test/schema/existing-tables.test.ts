import Database from "libsql";
import { gt, ilike, oneOf } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { beforeAll, describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { databases, using } from "./databases.js";

let Member, Team, Post, PostContent;
beforeAll(async () => {
  ({ Member, Team, Post, PostContent } = await compileModels(`
    import { Column, Entity, Field, Indexed, Model, Unique, type Decimal } from "model-enhancer";
    @Entity({ table: "teams", key: "code" })
    export class Team extends Model<string> { @Column({ index: true }) name!: string; }
    @Entity({ table: "members", key: "member_no" })
    export class Member extends Model {
      @Unique email!: string;
      age!: number;
      @Column({ name: "isActive" }) active!: boolean;
      @Column({ name: "createdAt" }) created!: Date;
      fee?: Decimal;
      role!: "admin" | "guest";
      settings?: { theme: string };
      @Column({ name: "teamCode" }) team?: Team;
    }
    @Indexed export class Post extends Model { @Field shortTitle?: string; }
    @Indexed export class PostContent extends Model { @Field text!: string; }`));
});

const TEAM = "7d444840-9dc0-11d1-b245-5ffdce74fad2";
const ROWS = `CREATE INDEX "IDX_1" ON teams (name, code); CREATE INDEX "IDX_2" ON members ("teamCode");
  INSERT INTO teams VALUES ('${TEAM}', 'Red');
  INSERT INTO members (email, age, "createdAt", fee, role, settings, "teamCode")
  VALUES ('Ada@example.com', 36, '2020-01-02 03:04:05.678', 12.5, 'admin', '{"theme":"dark"}', '${TEAM}');`;

/** In the manner of TypeORM. */
const TABLES = {
  sqlite: `CREATE TABLE "Teams" ("CODE" varchar PRIMARY KEY NOT NULL, "Name" varchar NOT NULL);
    CREATE TABLE "members" ("member_no" integer PRIMARY KEY AUTOINCREMENT NOT NULL, "email" varchar(100) NOT NULL,
      "age" integer NOT NULL, "isActive" boolean NOT NULL DEFAULT (1), "createdAt" datetime NOT NULL DEFAULT (datetime('now')),
      "fee" decimal(10,1), "role" varchar CHECK( "role" IN ('admin','guest') ) NOT NULL, "settings" text, "teamCode" varchar,
      "unmapped" integer NOT NULL DEFAULT (0), CONSTRAINT "UQ_1" UNIQUE ("email"),
      CONSTRAINT "FK_1" FOREIGN KEY ("teamCode") REFERENCES "Teams" ("CODE"));`,
  postgres: `CREATE TYPE role AS ENUM ('guest', 'admin');
    CREATE TABLE teams (code uuid PRIMARY KEY, name character varying NOT NULL);
    CREATE TABLE members (member_no SERIAL PRIMARY KEY, email character varying(100) NOT NULL, age integer NOT NULL,
      "isActive" boolean NOT NULL DEFAULT true, "createdAt" TIMESTAMP NOT NULL DEFAULT now(), fee numeric(10,1),
      role role NOT NULL, settings jsonb, "teamCode" uuid REFERENCES teams, unmapped integer NOT NULL DEFAULT 0,
      CONSTRAINT "UQ_1" UNIQUE (email));`,
};

describe.each(databases)("$name", ({ name, place, open, run }) => {
  async function made(script) {
    const where = await place();
    await run(where, script);
    return open(where);
  }

  test("another tool's tables and indexes pass the check, and read and write", async () => {
    const work = async () => {
      const created = new Date("2020-01-02T03:04:05.678Z");
      const values = { age: 36, active: true, created, fee: "12.5", role: "admin", settings: { theme: "dark" } };
      const ada = await Member.find({ ...values, team: TEAM, email: ilike("ada@%") }).first();
      expect(ada).toMatchObject({ ...values, id: 1, team: { id: TEAM, name: "Red" } });
      const { id } = await Member.create({ ...values, email: "b", role: "guest", team: Team.build({ name: "Blue" }) });
      expect((await Member.findById(id)).created).toEqual(created);
      expect(await Member.count({ created: oneOf([created]), role: oneOf(["guest"]), id: gt(-(2 ** 40)) })).toBe(1);
      expect((await Member.find().orderBy("role").first()).role).toBe("admin");
      await expect(Member.build({ ...values, email: "b" }).save({ validate: false })).rejects.toMatchObject({
        name: "ConstraintError",
        field: "email",
      });
    };
    await using(await made(TABLES[name] + ROWS), [Member], work, { schema: "check" });
  });

  test("a column spelt another way is not shadowed by a new, empty one", async () => {
    const store = await made('CREATE TABLE post (id integer PRIMARY KEY, "shortTitle" text)');
    await expect(using(store, [Post])).rejects.toThrow(/Post.shortTitle: .*"shortTitle".*@Column/);
  });

  test("a key that is missing or does not identify rows is refused", async () => {
    for (const key of ["post_no integer PRIMARY KEY", "id integer NOT NULL", "id int UNIQUE"])
      await expect(using(await made(`CREATE TABLE post (${key})`), [Post])).rejects.toThrow("@Entity({ key })");
  });

  test("a required field accepts a nullable column without nulls, which the check reports", async () => {
    const store = await made(
      "CREATE TABLE teams (code text PRIMARY KEY, name text); INSERT INTO teams VALUES ('a', 'b')",
    );
    expect(await using(store, [Team], () => Team.count())).toBe(1);
    await expect(using(store, [Team], undefined, { schema: "check" })).rejects.toThrow(/Team.name: .* is nullable/);
  });

  test("the search index of one model cannot take another's name", async () => {
    const found = await using(open(await place()), [Post, PostContent], async () => {
      await PostContent.create({ text: "word" });
      return PostContent.search("word").count();
    });
    expect(found).toBe(1);
  });

  if (name === "postgres")
    test("a table in another letter case is pointed out, not doubled", async () => {
      const store = await made('CREATE TABLE "Post" (id serial PRIMARY KEY)');
      await expect(using(store, [Post])).rejects.toThrow(/"Post".*@Entity\(\{ table \}\)/);
    });
});

test("an up-to-date SQLite file is recognised in two statements", async () => {
  const database = new Database(":memory:");
  const models = [Member, Post, PostContent];
  await using(sqlite(database), models);
  const prepare = database.prepare.bind(database);
  const statements = [];
  database.prepare = (sql) => (statements.push(sql), prepare(sql));
  await using(sqlite(database), models);
  expect(statements.filter((sql) => sql !== "PRAGMA foreign_keys")).toHaveLength(2);
});
