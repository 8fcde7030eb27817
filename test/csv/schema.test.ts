import { rmSync } from "node:fs";
import { connect } from "model-enhancer";
import { csv } from "model-enhancer/csv";
import { describe, expect, onTestFinished, test } from "vitest";
import { createProject } from "../support/project.js";
import { failureOf, storeFolder } from "./folder.js";

const IMPORTS = 'import { Model, Entity, Unique, type Int, type Ref } from "model-enhancer";';
const item = (name, fields) => `@Entity({ table: "item" }) export class ${name} extends Model { ${fields} }`;
/** Releases of one model. Each has a project of its own, since one project cannot have a table twice. */
const RELEASES = {
  Item: "name!: string; size?: Int;",
  Grown: 'size?: Int; name!: string; colour = "red"; stock: Int = 3; remark?: string;',
  Strict: "name!: string; size?: Int; code!: string; rank!: Int;",
  Retyped: "name!: Date; size?: Int;",
  Tightened: "name!: string; size!: Int;",
  Single: "@Unique name!: string; size?: Int;",
};
const compile = (files) => createProject(files).build();
const releases = {};
for (const [name, fields] of Object.entries(RELEASES))
  Object.assign(releases, await compile({ "src/m.ts": IMPORTS + item(name, fields) }).import("out/m.js"));
const { Item, Grown, Strict, Retyped, Tightened, Single } = releases;

async function stocked() {
  const folder = storeFolder();
  await folder.session([Item], () => Item.create({ name: "nut" }));
  return folder;
}

async function refusal(folder, models, schema) {
  const before = folder.contents();
  const error = await failureOf(folder.open(models, { schema }));
  expect(folder.contents()).toEqual(before);
  return `${error.name}: ${error.message}`;
}

describe("create", () => {
  test("adds columns with their initial values, and the earlier release still works", async () => {
    const folder = await stocked();
    const earlier = await folder.open([Item]);
    await folder.session([Grown], () => Grown.create({ name: "bolt", colour: "blue", remark: "M4" }));
    await earlier.use(() => Item.find().update({ size: 4 }));
    await earlier.use(() => Item.create({ name: "pin" }));
    expect(folder.read("item.csv")).toBe(
      "id,name,size,colour,stock,remark\n1,nut,4,red,3,\n2,bolt,4,blue,3,M4\n3,pin,,red,3,\n",
    );
  });

  test("adds a required field without an initial value only to an empty table", async () => {
    const folder = await stocked();
    expect(await refusal(folder, [Strict])).toMatch(/^SchemaError[^]*Strict\.code is required.*initial value[^]*rank/);
    await folder.session([Item], () => Item.deleteAll());
    await folder.session([Strict]);
    expect(folder.read("item.csv")).toBe("id,name,size,code,rank\n");
  });

  test("refuses a leftover column that new rows would leave unreadable, even in a store that is open", async () => {
    const folder = storeFolder();
    await folder.open([Item]);
    await folder.session([Strict]);
    const message = /Item has no field for item\.rank, which is required and would block inserts/;
    expect(await refusal(folder, [Item])).toMatch(message);
    await expect(Item.create({ name: "nut" })).rejects.toThrow(message);
    folder.edit("enhance-store.json", /,\n.*"name":"rank".*/, "");
    await Item.create({ name: "nut" });
    expect(folder.read("item.csv")).toBe("id,name,size,code,rank\n1,nut,,,\n");
  });

  test("refuses a changed type, until the remedy is followed", async () => {
    const folder = await stocked();
    expect(await refusal(folder, [Retyped])).toMatch(/^SchemaError: Retyped\.name has the type date, but .* string/);
    folder.edit("item.csv", "nut", "2020-01-02");
    folder.edit("enhance-store.json", /.*"name":"name".*\n/, "");
    expect((await folder.session([Retyped], () => Retyped.findById(1))).name).toEqual(new Date("2020-01-02"));
  });

  test("refuses to require a column that has empty cells", async () => {
    expect(await refusal(await stocked(), [Tightened])).toMatch(/^SchemaError: Tightened\.size .* empty in row 2/);
  });

  test("does not renumber rows whose id column is gone, or empty a column whose header is mistyped", async () => {
    const folder = await stocked();
    folder.write("item.csv", "name,size\nnut,\n");
    expect(await refusal(folder, [Item])).toContain("has no column id");
    folder.write("item.csv", "id,name,sise\n1,nut,4\n");
    expect(await refusal(folder, [Item])).toContain('"sise" may be meant');
  });

  test("adds a unique index, which then binds a release without it", async () => {
    const folder = await stocked();
    await folder.session([Single]);
    const again = folder.session([Item], () => Item.create({ name: "nut" }));
    await expect(again).rejects.toMatchObject({ name: "ConstraintError", field: "name" });
    expect(await refusal(folder, [Item], "check")).toContain("does not ask for the unique index on name");
  });
});

test("check lists every difference and writes nothing", async () => {
  expect(await refusal(storeFolder(), [Item], "check")).toMatch(/^SchemaError: Item has no table/);
  const folder = await stocked();
  expect(await refusal(folder, [Grown], "check")).toMatch(/- Grown\.colour .*\n- Grown\.stock .*\n- Grown\.remark /);
  expect(await refusal(folder, [Tightened], "check")).toContain("Tightened.size is required, but");
  expect(await refusal(folder, [Single], "check")).toContain("no unique index on name");
  expect(await folder.session([Item], () => Item.count(), { schema: "check" })).toBe(1);
});

test("none creates nothing, and uses a file once it is there", async () => {
  const folder = storeFolder();
  await folder.open([Item], { schema: "none" });
  await expect(Item.count()).rejects.toThrow(/item\.csv is missing/);
  expect(folder.contents()).toEqual({});
  folder.write("item.csv", "id,name,size\n7,nut,\n");
  expect((await Item.create({ name: "pin" })).id).toBe(8);
});

test("a newer format and a damaged manifest are refused", async () => {
  const folder = await stocked();
  await folder.open([Item]);
  folder.edit("enhance-store.json", '"format": 1', '"format": 2');
  expect(await refusal(folder, [Item], "none")).toMatch(
    /^SchemaError: .* format 2, and this release reads 1\. Upgrade/,
  );
  await expect(Item.create({ name: "pin" })).rejects.toThrow("format 2");
  folder.write("enhance-store.json", "<<<<<<< HEAD");
  expect(await refusal(folder, [Item])).toMatch(/enhance-store\.json is not the JSON .* or delete it/);
  rmSync(folder.path("enhance-store.json"));
  expect((await Item.create({ name: "pin" })).id).toBe(2);
});

describe("a process with only some of the models", async () => {
  const project = compile({
    "src/owner.ts": `${IMPORTS} export class Owner extends Model {} export class Diary extends Model { day?: Int; }`,
    "src/pet.ts": `${IMPORTS} import { Owner } from "./owner.js";
      export class Pet extends Model { owner!: Ref<Owner>; friends!: Owner[]; legs: Int = 4; }`,
    "src/late.ts": `import { connect } from "model-enhancer"; import { csv } from "model-enhancer/csv";
      import { Owner } from "./owner.js";
      export async function run(dir: string) {
        const db = await connect({ store: csv(dir) });
        const { Pet } = await import("./pet.js");
        const adopt = async () => Pet.create({ owner: await Owner.create({}), friends: await Owner.findAll() });
        const failing = () => db.transaction(() => adopt().then(() => Promise.reject(1))).catch(() => {});
        await failing();
        await db.transaction(() => failing().then(adopt));
        await db.close();
      }`,
  });
  const { Owner, Diary } = await project.import("out/owner.js");
  const { Pet } = await project.import("out/pet.js");

  async function withPet() {
    const folder = storeFolder();
    await folder.session([Pet, Diary], () => Pet.create({ owner: Owner.build({}), friends: [Owner.build({})] }));
    return folder;
  }

  test("cannot break the references of the others, and reaches them with raw SQL", async () => {
    const folder = await withPet();
    folder.write("diary.csv", "id,day\n1,Monday\n");
    const db = await connect({ store: csv(folder.dir), models: [Owner] });
    onTestFinished(() => db.close());
    for (const owner of await Owner.findAll())
      await expect(owner.delete()).rejects.toMatchObject({ name: "ConstraintError" });
    await expect(db.sql`select * from diary`).rejects.toThrow("diary.csv, row 2");
    expect(await Owner.count()).toBe(2);
    folder.write("diary.csv", "id,day\n1,5\n");
    expect(await db.sql`select * from diary`).toEqual([{ id: 1, day: 5 }]);
  });

  test("is free of a table whose files were deleted", async () => {
    const folder = await withPet();
    for (const name of ["pet.csv", "pet_friends.csv"]) rmSync(folder.path(name));
    expect(await folder.session([Owner], () => Owner.deleteAll())).toBe(2);
  });

  test("takes in a model that arrives inside a transaction, with or without its files", async () => {
    const late = ({ dir }) =>
      project.node(
        "--no-warnings",
        "--input-type=module",
        "-e",
        `await (await import("./out/late.js")).run(process.argv[1])`,
        dir,
      );
    const folder = storeFolder();
    expect(late(folder)).toMatchObject({ status: 0, output: "" });
    expect(folder.read("pet.csv")).toBe("id,owner_id,legs\n1,1,4\n");
    folder.write("pet.csv", "id,owner_id\n1,1\n");
    expect(late(folder)).toMatchObject({ status: 0, output: "" });
    expect(folder.read("pet.csv")).toBe("id,owner_id,legs\n1,1,4\n2,2,4\n");
    expect(folder.read("pet_friends.csv")).toBe("pet_id,friends_id\n1,1\n2,1\n2,2\n");
  });
});
