import { changesOf } from "model-enhancer";
import { beforeEach, describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { failureOf, names, open } from "../support/watching.js";

const { BlogUser, Admin, Country, Doc, Built, Hooked, Own, calls } = await compileModels(`
  import * as m from "model-enhancer";
  import { Column, Entity, Model, Transient, Version, type Int } from "model-enhancer";
  export const calls: string[] = [];
  export class BlogUser extends Model { name!: string; homeCity?: string; active = true; }
  export class Admin extends BlogUser { level: Int = 1; }
  @Entity({ name: "Nation", table: "lands", key: "code" })
  export class Country extends Model<string> { @Column({ name: "title" }) name!: string; }
  export class Doc extends Model { name!: string; @Version version!: Int; }
  export class Built extends Model {
    #secret = 7;
    @Transient cache: string[] = [];
    stamp = (calls.push("initialiser"), "new");
    constructor() { super(); calls.push("constructor"); }
    secret() { return this.#secret; }
  }
  abstract class Audited extends Model {
    @m.PrePersist base() { calls.push("base PrePersist"); }
  }
  export class Hooked extends Audited {
    name!: string;
    edits: Int = 0;
    @m.PrePersist async a() { await null; calls.push("PrePersist " + this.id); }
    @m.PostPersist b() { calls.push("PostPersist " + this.id); if (this.name === "bad") throw new Error("refused"); }
    @m.PreUpdate c() { calls.push("PreUpdate"); this.edits++; }
    @m.PostUpdate async d() { calls.push("PostUpdate " + (await Hooked.count({ edits: this.edits }))); }
    @m.PreRemove e() { calls.push("PreRemove"); }
    @m.PostRemove f() { calls.push("PostRemove"); }
    @m.PostLoad g() { calls.push("PostLoad"); }
  }
  export class Own extends Model {
    name!: string;
    override save(options?: m.SaveOptions) { this.name = this.name.trim(); return super.save(options); }
    static override async findById(id: number) { calls.push("findById"); return super.findById(id); }
  }
`);

beforeEach(() => void (calls.length = 0));

describe("ids and tables", () => {
  test("numbers count up from 1 and are never reused", async () => {
    await open();
    const user = BlogUser.build({ name: "a" });
    expect(user.id).toBeUndefined();
    expect(await user.save()).toBe(user);
    await user.delete();
    expect([user.id, (await BlogUser.create({ name: "b" })).id]).toEqual([1, 2]);
    await BlogUser.create({ id: 10, name: "c" });
    expect((await BlogUser.create({ name: "d" })).id).toBe(11);
    expect(await BlogUser.findById(1)).toBeNull();
  });

  test("an unset string key gets a UUID, and a taken one is refused", async () => {
    await open();
    expect((await Country.create({ name: "x" })).id).toMatch(/^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/);
    await Country.create({ id: "007", name: "Norway" });
    const error = await failureOf(() => Country.create({ id: "007", name: "Again" }));
    expect(error).toMatchObject({ name: "ConstraintError", model: "Nation", field: "id" });
    expect((await Country.findById("007")).name).toBe("Norway");
  });

  test("an id cannot change", async () => {
    await open();
    const user = await BlogUser.create({ name: "a" });
    user.id = 2;
    expect(await failureOf(() => user.save())).toMatchObject({ name: "ValidationError", field: "id" });
  });

  test("names are snake_case unless given, and a subclass has its own table", async () => {
    const { db } = await open();
    await Admin.create({ name: "root", homeCity: "Oslo" });
    await Country.create({ id: "no", name: "Norway" });
    expect(await db.sql`select * from admin`).toEqual([
      { id: 1, name: "root", home_city: "Oslo", active: 1, level: 1 },
    ]);
    expect(await db.sql`select * from blog_user`).toEqual([]);
    expect(await db.sql`select * from lands`).toEqual([{ code: "no", title: "Norway" }]);
  });
});

describe("making records", () => {
  test("build runs the constructor, and loading only the initialisers of what is not stored", async () => {
    await open();
    await Built.create({ stamp: "stored" });
    expect(calls.splice(0)).toEqual(["initialiser", "constructor"]);
    const loaded = await Built.findById(1);
    expect([loaded.stamp, loaded.secret(), loaded.cache, calls]).toEqual(["stored", 7, [], []]);
    expect(loaded).toBeInstanceOf(Built);
  });

  test("build keeps an initial value for undefined, and refuses a name that is no field", async () => {
    expect(BlogUser.build({ active: undefined }).active).toBe(true);
    expect(() => BlogUser.build({ nmae: "a" })).toThrow(/Did you mean "name"/);
    expect(() => BlogUser.build(JSON.parse('{ "__proto__": {} }'))).toThrow(/not a field/);
  });

  test.each([[null], ["name"], [[{ name: "a" }]], [new Map([["name", "a"]])]])("build refuses %j", (values) => {
    expect(() => BlogUser.build(values)).toThrow(/BlogUser.*takes an object/);
  });

  test("a member that the user wrote stays, and reaches super", async () => {
    await open();
    await Own.create({ name: " a " });
    expect([(await Own.findById(1)).name, calls]).toEqual(["a", ["findById"]]);
  });
});

describe("saving", () => {
  test("writes only what changed, so two copies keep each other's work", async () => {
    const { during } = await open();
    const first = await BlogUser.create({ name: "a" });
    const second = await BlogUser.findById(1);
    first.name = "b";
    second.homeCity = "Oslo";
    expect(changesOf(first)).toEqual({ name: { from: "a", to: "b" } });
    expect(await during(() => first.save())).toEqual(['UPDATE "blog_user" SET "name" = ? WHERE "id" = ?']);
    await second.save();
    expect(changesOf(first)).toEqual({});
    first.active = false;
    expect(await first.refresh()).toMatchObject({ name: "b", homeCity: "Oslo", active: true });
  });

  test("two saves of one new record at once insert it once", async () => {
    await open();
    const records = [BlogUser.build({ name: "a" }), Hooked.build({ name: "a" })];
    await Promise.all([...records, ...records].map((record) => record.save()));
    expect([await BlogUser.count(), await Hooked.count()]).toEqual([1, 1]);
  });

  test("a row that was deleted meanwhile is stale, and is never stored again", async () => {
    await open();
    const user = await BlogUser.create({ name: "a" });
    const copy = await BlogUser.findById(1);
    await copy.delete();
    user.name = "b";
    for (const record of [user, copy]) {
      for (const method of ["save", "delete", "refresh"])
        expect(await failureOf(() => record[method]())).toMatchObject({ name: "StaleRecordError", model: "BlogUser" });
    }
    expect((await failureOf(() => BlogUser.build().delete())).name).toBe("StaleRecordError");
    expect(await BlogUser.count()).toBe(0);
  });

  test("a version starts at 0, rises with each change, and stops a stale save or delete", async () => {
    await open();
    const doc = await Doc.create({ name: "a" });
    const stale = await Doc.findById(1);
    expect((await doc.save()).version).toBe(0);
    doc.name = "b";
    expect((await doc.save()).version).toBe(1);
    stale.name = "c";
    for (const method of ["save", "delete"])
      expect(await failureOf(() => stale[method]())).toMatchObject({ name: "StaleRecordError", field: "version" });
    expect(stale).toMatchObject({ name: "c", version: 0 });
    await stale.refresh();
    stale.name = "c";
    expect((await stale.save()).version).toBe(2);
  });

  test("a bulk update raises the version", async () => {
    await open();
    const doc = await Doc.create({ name: "a" });
    await Doc.find().update({ name: "b" });
    doc.name = "c";
    expect((await failureOf(() => doc.save())).name).toBe("StaleRecordError");
    expect(await doc.refresh()).toMatchObject({ name: "b", version: 1 });
  });
});

describe("hooks", () => {
  test("run around each write, a base's first, and what @PreUpdate changes is saved", async () => {
    await open();
    const record = await Hooked.create({ name: "a" });
    expect(calls.splice(0)).toEqual(["base PrePersist", "PrePersist undefined", "PostPersist 1"]);
    await record.save();
    expect(calls).toEqual([]);
    record.name = "b";
    await record.save();
    expect((await Hooked.findById(1)).edits).toBe(1);
    await record.delete();
    expect(calls).toEqual(["PreUpdate", "PostUpdate 1", "PostLoad", "PreRemove", "PostRemove"]);
  });

  test("a failing one takes the write back", async () => {
    await open();
    const record = Hooked.build({ name: "bad" });
    await expect(record.save()).rejects.toThrow("refused");
    expect([record.id, await Hooked.count()]).toEqual([undefined, 0]);
    record.name = "good";
    await record.save();
    expect(names(await Hooked.findAll())).toEqual(["good"]);
  });
});
