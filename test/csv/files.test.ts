import { chmodSync, existsSync, readdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import { csv } from "model-enhancer/csv";
import { history, tableLog, tracking } from "model-enhancer/tracking";
import { describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { MODELS, storeFolder } from "./folder.js";

const { Sample, Person, Tag, Note, Outside, Device } = await compileModels(`${MODELS}
import { Entity } from "model-enhancer";
@Entity({ table: "../a/b:c%" }) export class Outside extends Model {}
@Entity({ table: "con" }) export class Device extends Model {}
`);

const texts = async () => (await Sample.findAll()).map(({ text }) => text);

describe("what is written", () => {
  test("every type has a readable spelling, and reads back", async () => {
    const folder = storeFolder();
    const values = {
      text: 'say "hi",\nÅsa',
      amount: -1.234,
      count: 1700000000000,
      flag: false,
      big: -9223372036854775808n,
      at: new Date("0099-03-04T05:06:07.089Z"),
      day: "2020-03-04",
      price: "12.50",
      bytes: new Uint8Array([251, 255]),
      list: ["a", "b"],
      level: "low",
    };
    await folder.session([Sample], () => Sample.create(values).then(() => Sample.create({})));
    expect(folder.read("sample.csv")).toBe(
      "id,text,amount,count,flag,big,at,day,price,bytes,list,level\n" +
        `1,"say ""hi"",\nÅsa",-1.234,'1700000000000,false,'-9223372036854775808,0099-03-04T05:06:07.089Z,` +
        `2020-03-04,12.50,'+/8=,"[""a"",""b""]",low\n2,,,,,,,,,,,\n`,
    );
    expect(await folder.session([Sample], () => Sample.findAll())).toMatchObject([values, { text: undefined }]);
  });

  test("text that a spreadsheet would run or respell stays text, and empty is not null", async () => {
    const risky = ["=1+1", "+49 30", "-x", "@SUM(A1)", "\t=1", " =1", "'=1", "", "'", " ", "08019", "1e5", "3/4"];
    risky.push("TRUE", "SEPT2", "1.23E+18", "123456789012");
    const plain = ["320", "'Tis", "a=b", "null"];
    const folder = storeFolder();
    await folder.session([Sample], async () => {
      for (const text of [...risky, ...plain, undefined]) await Sample.create({ text });
    });
    const rows = parse(folder.read("sample.csv"));
    expect(rows.slice(1).map((row) => row[1])).toEqual([...risky.map((text) => `'${text}`), ...plain, ""]);
    for (const quoted of [false, true]) {
      folder.write("sample.csv", stringify(rows, { quoted, quoted_empty: quoted }));
      expect(await folder.session([Sample], texts)).toEqual([...risky, ...plain, undefined]);
    }
  });

  test("any text and any number read back", async () => {
    const unit = fc.constantFrom(..."'\"=+-@,;\t\r\n 01.eE/é\ufeff\x1a😀");
    const record = fc.record({
      text: fc.string({ unit }),
      amount: fc.double({ noNaN: true, noDefaultInfinity: true }),
    });
    const records = fc.sample(record, { numRuns: 500, seed: 1 }).map((it) => ({ ...it, amount: it.amount + 0 }));
    const folder = storeFolder();
    await folder.session([Sample], (db) => db.transaction(() => Promise.all(records.map((it) => Sample.create(it)))));
    expect(await folder.session([Sample], () => Sample.findAll())).toMatchObject(records);
  });

  test("a join table is a file, and follows its owner", async () => {
    const folder = storeFolder();
    await folder.open([Note]);
    const tags = [Tag.build({ id: "007", label: "spy" })];
    const note = await Note.create({ author: Person.build({ fullName: "Ada" }), tags });
    expect(folder.read("note_tags.csv")).toBe("note_id,tags_id\n1,'007\n");
    await note.delete();
    expect(folder.read("note_tags.csv")).toBe("note_id,tags_id\n");
  });

  test("inserts and history are appended, and other files are left alone", async () => {
    const folder = storeFolder();
    await folder.open([Person, Sample], { plugins: [tracking({ sinks: [tableLog()] })] });
    const ada = await Person.create({ fullName: "Ada" });
    const inodes = () => ["person.csv", "enhance_history.csv"].map((name) => statSync(folder.path(name)).ino);
    const [before, { mtimeMs }] = [inodes(), statSync(folder.path("sample.csv"))];
    await Person.create({ fullName: "Bob" });
    expect(inodes()).toEqual(before);
    await ada.delete();
    expect(inodes()[1]).toBe(before[1]);
    expect(statSync(folder.path("sample.csv")).mtimeMs).toBe(mtimeMs);
    const plugins = [tracking({ sinks: [tableLog()] })];
    const entries = await folder.session([Person], () => history(Person, 1), { plugins });
    expect(entries.map(({ event }) => event)).toEqual(["POST PERSIST", "POST REMOVE"]);
  });

  test("a rollback and a savepoint's rollback leave no trace", async () => {
    const folder = storeFolder();
    const db = await folder.open([Person]);
    const failing = () => Person.create({ fullName: "No" }).then(() => Promise.reject(new Error("stop")));
    const before = folder.contents();
    await expect(db.transaction(failing)).rejects.toThrow("stop");
    expect(folder.contents()).toEqual(before);
    await db.transaction(async () => {
      await Person.create({ fullName: "Ada" });
      await expect(db.transaction(failing)).rejects.toThrow("stop");
    });
    expect(folder.read("person.csv")).toBe("id,full_name,email,born,active\n1,Ada,,,true\n");
  });

  test("a table's name cannot lead out of the folder, or name a device", async () => {
    const folder = storeFolder();
    await folder.session([Outside, Device], () => Outside.create({}));
    expect(Object.keys(folder.contents())).toEqual(["%2E.%2Fa%2Fb%3Ac%25.csv", "%63on.csv", "enhance-store.json"]);
    expect(await folder.session([Outside], () => Outside.count())).toBe(1);
  });

  test("a rewritten file keeps its permissions", async () => {
    const folder = storeFolder({ "tag.csv": "id,label\na,b\n" });
    chmodSync(folder.path("tag.csv"), 0o600);
    await folder.session([Tag], () => Tag.deleteAll());
    expect(statSync(folder.path("tag.csv")).mode & 0o777).toBe(0o600);
  });

  test("a commit that cannot be written changes neither the files nor later results", async () => {
    const real = storeFolder({ "tag.csv": "id,label\n" });
    const folder = storeFolder();
    symlinkSync(real.path("tag.csv"), folder.path("tag.csv"));
    const db = await folder.open([Tag, Person]);
    const before = folder.contents();
    const work = () => Promise.all([Person.create({ fullName: "Ada" }), Tag.create({ label: "x" })]);
    await expect(db.transaction(work)).rejects.toThrow(/tag\.csv is a link/);
    expect(folder.contents()).toEqual(before);
    expect([await Person.count(), await Tag.count()]).toEqual([0, 0]);
    expect(readdirSync(folder.path(".enhance"))).toEqual([".gitignore", "lock", "queue"]);
  });

  test("opening and reading a folder that is in order writes nothing", async () => {
    const folder = storeFolder();
    await folder.session([Note], () => Person.create({ fullName: "Ada" }));
    rmSync(folder.path(".enhance"), { recursive: true });
    expect(await folder.session([Note], () => Person.count())).toBe(1);
    expect(existsSync(folder.path(".enhance"))).toBe(false);
  });
});

describe("ids", () => {
  test("are not reused after the last row is deleted, by the store or by hand", async () => {
    const folder = storeFolder();
    const create = () => folder.session([Sample], () => Sample.create({}));
    await folder.session([Sample], (db) => db.transaction(async () => (await Sample.create({})).delete()));
    expect((await create()).id).toBe(2);
    folder.write("sample.csv", "id\n");
    expect((await create()).id).toBe(3);
    rmSync(folder.path("sample.csv"));
    expect((await create()).id).toBe(4);
  });

  test("are not reused when another connection gave one out and left the file as it was", async () => {
    const folder = storeFolder();
    const db = await folder.open([Sample]);
    await folder.session([Sample], (other) => other.transaction(async () => (await Sample.create({})).delete()));
    expect((await db.use(() => Sample.create({}))).id).toBe(2);
  });
});

describe("raw SQL", () => {
  test("writes reach the files", async () => {
    const folder = storeFolder({ "person.csv": "id,full_name,email\n1,Ada,a\n2,Bob,b\n3,Cy,c\n" });
    const db = await folder.open([Person]);
    expect(await db.sql`/* x */ update person set full_name = ${"=Al"} where id = 1 returning id`).toEqual([{ id: 1 }]);
    await db.sql`with gone as (select 3) delete from person where id in gone`;
    await db.sql`replace into person (id, full_name, email, active) values (9, 'Di', 'b', 0)`;
    expect(folder.read("person.csv")).toBe("id,full_name,email,born,active\n1,'=Al,a,,true\n9,Di,b,,false\n");
  });

  test("a date in SQLite's spelling is stored, and found, as any other", async () => {
    const db = await storeFolder().open([Sample]);
    await db.sql`insert into sample (at) values (datetime(0, 'unixepoch'))`;
    expect(await Sample.count({ at: new Date(0) })).toBe(1);
  });

  test("a value that could not be read back is refused", async () => {
    const folder = storeFolder({ "sample.csv": "id\n1\n" });
    const db = await folder.open([Sample]);
    const before = folder.contents();
    await expect(db.sql`update sample set count = 'many'`).rejects.toMatchObject({
      name: "ConstraintError",
      field: "count",
    });
    await expect(db.sql`update sample set text = x'00'`).rejects.toThrow("Sample.text cannot be stored");
    expect(folder.contents()).toEqual(before);
    expect((await Sample.findById(1)).count).toBeUndefined();
  });

  test("a statement whose effect the files cannot hold is refused", async () => {
    const db = await storeFolder().open([Sample]);
    for (const run of [() => db.sql`create table t (a)`, () => db.sql`drop table sample`, () => db.sql`commit`])
      await expect(run()).rejects.toThrow("runs only SELECT, INSERT, UPDATE and DELETE");
  });
});

test("wrong arguments name the remedy", async () => {
  expect(() => csv("")).toThrow("takes the path of a folder");
  expect(() => csv("data", { dateOrder: "dmy" })).toThrow('"day-first" or "month-first"');
  const folder = storeFolder();
  rmSync(folder.dir, { recursive: true });
  folder.write("", "a file");
  await expect(folder.open([Sample])).rejects.toThrow(/Cannot use the CSV store .* Check that it is a folder/);
});
