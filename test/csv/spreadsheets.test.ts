import { appendFileSync, renameSync, rmSync } from "node:fs";
import { inspect } from "node:util";
import { describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { failureOf, MODELS, storeFolder } from "./folder.js";

const { Sample, Person, Tag, Note } = await compileModels(MODELS);

const PEOPLE = 'id,full_name,email,born,active\n1,Zoë €,z@x.org,1990-12-25,true\n2,"Bob\nB",,,false\n';
const people = async () => (await Person.findAll()).map((it) => [it.id, it.fullName, it.email, it.born, it.active]);
const EXPECTED = [
  [1, "Zoë €", "z@x.org", "1990-12-25", true],
  [2, "Bob\nB", undefined, undefined, false],
];

test.each([
  ["a byte-order mark", `\ufeff${PEOPLE}`],
  ["UTF-16 with tabs", Buffer.from(`\ufeff${PEOPLE.replaceAll(",", "\t")}`, "utf16le")],
  ["big-endian UTF-16", Buffer.from(`\ufeff${PEOPLE}`, "utf16le").swap16()],
  ["Windows-1252", Buffer.from(PEOPLE.replace("€", "\x80"), "latin1")],
  ["semicolons", PEOPLE.replaceAll(",", ";")],
  ["a sep= line", `sep=;\n${PEOPLE.replaceAll(",", ";")}`],
  ["CRLF everywhere", PEOPLE.replaceAll("\n", "\r\n")],
  ["CRLF between rows", PEOPLE.replace(/(?<=e)\n/g, "\r\n")],
  ["CR", PEOPLE.replaceAll("\n", "\r")],
  ["no last line feed", PEOPLE.trimEnd()],
  ["empty rows", `\n${PEOPLE.replace("\n2", "\n,,,,\n\n2")} , ,,,\n`],
  ["empty columns", PEOPLE.replace(/(?<=e)\n/g, ",,\n")],
  ["a title", `Our people; all 5" of them,,\nemail\n\n${PEOPLE}`],
  ["header case and spaces", PEOPLE.replace(/.*/, "ID,Full Name ,E-Mail, BORN,Active")],
  ["a space after each comma", PEOPLE.replaceAll(",", ", ")],
  ["TRUE", PEOPLE.replace("true", "TRUE").replace("false", "FALSE")],
  ["another order", 'Active,born,fullName,email,id\nno,,"Bob\nB",,2\n,25/12/1990,Zoë €,z@x.org,1\n'],
])("a file with %s reads the same, before and after a write", async (_, content) => {
  const folder = storeFolder({ "person.csv": content });
  await folder.session([Person], async () => {
    expect(await people()).toEqual(EXPECTED);
    expect(folder.contents()["person.csv"]).toBe(Buffer.from(content).toString("latin1"));
    await Person.create({ fullName: "Çem" });
  });
  expect(await folder.session([Person], people)).toEqual([...EXPECTED, [3, "Çem", undefined, undefined, true]]);
});

describe("cells", () => {
  const folderWith = (field, texts, delimiter) =>
    storeFolder({
      "sample.csv": `id${delimiter}${field}\n${texts.map((text, at) => `${at + 1}${delimiter}"${text}"\n`).join("")}`,
    });
  const read = (field, texts, options = {}, delimiter = ";") =>
    folderWith(field, texts, delimiter).session(
      [Sample],
      async () => (await Sample.findAll()).map((it) => it[field]),
      options,
    );

  test.each([
    ["day", "2020-03-14", ["2020/3/14", "14/03/2020", "3/14/2020", "14.03.2020", "14-Mar-2020", "March 14, 2020"]],
    ["day", "2020-04-03", ["03.04.2020", "20200403", "Fri, 3 April 2020", "2020-04-03 00:00:00"]],
    ["at", new Date("2020-03-14T15:04Z"), ["2020-03-14 15:04", "3/14/2020 3:04:00 PM", "2020-03-14T17:04:00+02:00"]],
    ["at", new Date("2020-03-14T00:04:05.6Z"), ["14.03.2020 00:04:05,6", "14 Mar 2020, 12:04:05.600 am UTC"]],
    ["amount", -1234.5, ["-1234,5", "-1.234,50", "-1,234.5", "−1 234,5", "-1'234.5", "-1,2345E+03"]],
    ["count", 1234567, ["1234567.0", "1,234,567", "1.234.567", " +1234567 ", "12,34,567"]],
    ["price", "0.250", ["0,250", ".250"]],
    ["flag", true, ["TRUE", "Yes", "1", "WAHR"]],
    ["level", "high", ["High", " high "]],
  ])("%s %s has other spellings", async (field, value, texts) => {
    expect(await read(field, texts)).toEqual(texts.map(() => value));
  });

  test("the file or an option settles what a cell leaves open", async () => {
    expect(await read("price", ["1,234", "2,5"])).toEqual(["1.234", "2.5"]);
    expect(await read("price", ["1.234"], { decimalMark: "," })).toEqual(["1234"]);
    expect(await read("price", ["1.234", "1,234"], { decimalMark: "," }, ",")).toEqual(["1.234", "1.234"]);
    expect(await read("count", ["1,234"], {}, ",")).toEqual([1234]);
    expect(await read("day", ["03/04/2020"], { dateOrder: "day-first" })).toEqual(["2020-04-03"]);
    expect(await read("day", ["03/04/2020"], { dateOrder: "month-first" })).toEqual(["2020-03-04"]);
  });

  test.each([
    ["day", "03/04/2020", "ambiguous date: the day or the month"],
    ["day", "25/12/20", "year has two digits"],
    ["day", "2021-02-29", "no day of the calendar"],
    ["day", "2020-03-04 10:00", "has a time of day"],
    ["at", "2021-02-30T00:00:00.000Z", "no day of the calendar"],
    ["at", "43831", "count of days"],
    ["at", "2020-03-04 10:00 EST", "not a date"],
    ["price", "1,234", "ambiguous number"],
    ["amount", "1.234", "ambiguous number"],
    ["amount", "12 kg", "not a number"],
    ["big", "1.23E+18", "scientific notation"],
    ["price", "1,23457E+11", "scientific notation"],
    ["text", "4.47912E+11", "scientific notation"],
    ["big", "9223372036854775808", "too large"],
    ["count", "1.5", "not a whole number"],
    ["flag", "maybe", "neither true nor false"],
    ["level", "medium", 'is none of "'],
    ["list", "x, y", "not JSON"],
    ["bytes", "#NAME?", "not base64"],
  ])("%s %s is refused without showing it", async (field, text, cause) => {
    const folder = folderWith(field, ["", text], ";");
    const before = folder.contents();
    const error = await failureOf(folder.open([Sample]));
    expect(error).toMatchObject({ name: "DatabaseError", model: "Sample", field });
    expect(error.message).toContain(`${folder.path("sample.csv")}, row 3: ${field} `);
    expect(error.message).toContain(cause);
    expect(inspect(error)).not.toContain(text);
    expect(folder.contents()).toEqual(before);
  });
});

describe("edits while the store is open", () => {
  test("are seen at once, even one of the same size, by queries and search", async () => {
    const folder = storeFolder({ "person.csv": PEOPLE });
    await folder.open([Person]);
    for (const [from, to] of [
      ["Bob", "Rob"],
      ["Rob", "Job"],
      ["Job", "Cob"],
    ]) {
      folder.edit("person.csv", from, to);
      expect((await Person.search(to).first()).id).toBe(2);
    }
  });

  test("unknown columns, the title, the header and the order of rows are kept", async () => {
    const header = "Remark,ID,Full Name,,email,born,active,Remark";
    const folder = storeFolder({ "Person.csv": `Staff\n${header}\n=B3*2,2,Bob,x,,,1,-5\n"a, b",1,Ada,,,,0,\n` });
    await folder.open([Person]);
    await Person.find({ id: 2 }).update({ fullName: "Rob" });
    await Person.create({ fullName: "Cy" });
    expect(folder.read("Person.csv")).toBe(
      `Staff\n${header}\n=B3*2,2,Rob,x,,,true,-5\n"a, b",1,Ada,,,,false,\n,3,Cy,,,,true,\n`,
    );
  });

  test("a row without an id gets a new one, which goes into the file", async () => {
    const folder = storeFolder({ "person.csv": PEOPLE, "tag.csv": "label\nred\n" });
    await folder.open([Person, Tag]);
    await (await Person.create({ fullName: "Gone" })).delete();
    appendFileSync(folder.path("person.csv"), ",Di\n");
    expect(await Person.find("byFullName", "Di").first()).toMatchObject({ id: 4, active: true });
    expect(folder.read("person.csv")).toBe(`${PEOPLE}4,Di,,,true\n`);
    expect(folder.read("tag.csv")).toBe(`label,id\nred,${(await Tag.findAll())[0].id}\n`);
  });

  test.each([
    ["person.csv", /$/, "2,Cy,,,\n", /person\.csv, row 4: id must be unique, and row 3 has the same/],
    ["person.csv", /$/, "\n3,Cy,z@x.org,,\n", /person\.csv, row 5: email must be unique, and row 2 has the same/],
    ["person.csv", /1,Z.*\n/, "", /note\.csv, row 2: author_id refers to a row that the table person does not have/],
    ["note_tags.csv", /$/, "1,blue\n", /note_tags\.csv, row 3: tags_id refers to a row that the table tag/],
    ["note_tags.csv", /$/, "1,red\n", /note_tags\.csv, row 3: note_id with tags_id must be unique, and row 2/],
    ["person.csv", /$/, "3,Cy, Jr,,,true\n", /person\.csv, row 4: it has 6 cells, and the header has 5/],
    ["person.csv", /$/, ",,x,,\n", /person\.csv, row 4: full_name is required/],
    ["person.csv", "Zoë", '"Zoë', /person\.csv, row 2: a quoted cell does not end/],
    ["person.csv", "active", "Full Name", /person\.csv, row 1: the header has full_name twice/],
    ["person.csv", "email", "emial", /Person\.email has no column email in .*person\.csv, whose "emial" may be meant/],
    ["person.csv", /.*\n/, "", /person\.csv has no header/],
    ["person.csv", /[^]*/, "", /person\.csv is missing or empty/],
  ])("%s with %s as %j blocks reads and writes until it is mended", async (name, from, to, message) => {
    const files = { "tag.csv": "id,label\nred,r\n", "note_tags.csv": "note_id,tags_id\n1,red\n" };
    const folder = storeFolder({ ...files, "person.csv": PEOPLE, "note.csv": "id,author\n1,1\n" });
    await folder.open([Note]);
    const sound = folder.read(name);
    folder.edit(name, from, to);
    const before = folder.contents();
    await expect(Person.count()).rejects.toThrow(message);
    const error = await failureOf(Tag.create({ label: "x" }));
    expect(error.message).toMatch(message);
    expect(inspect(error)).not.toMatch(/Zoë|z@x|1990/);
    expect(folder.contents()).toEqual(before);
    folder.write(name, sound);
    expect(await people()).toEqual(EXPECTED);
  });

  test("a file that is away for a moment is not taken for an empty one", async () => {
    const folder = storeFolder({ "person.csv": PEOPLE });
    await folder.open([Person]);
    renameSync(folder.path("person.csv"), folder.path("person.tmp"));
    await expect(Person.create({ fullName: "Cy" })).rejects.toThrow("is missing or empty");
    renameSync(folder.path("person.tmp"), folder.path("person.csv"));
    expect(await people()).toEqual(EXPECTED);
  });

  test.each([
    [(folder) => folder.edit("person.csv", "Bob", "Rob"), /Another program changed .*person\.csv during/],
    [(folder) => rmSync(folder.path(".enhance/lock")), /The lock of .* was deleted during/],
  ])("a transaction that was disturbed writes nothing", async (disturb, message) => {
    const folder = storeFolder({ "person.csv": PEOPLE });
    const db = await folder.open([Person]);
    const work = () => Person.create({ fullName: "Cy" }).then(() => disturb(folder));
    await expect(db.transaction(work)).rejects.toThrow(message);
    expect(folder.read("person.csv")).not.toContain("Cy");
    expect((await Person.create({ fullName: "Di" })).id).toBe(3);
  });
});

test.each([
  [Buffer.from(PEOPLE, "utf16le"), "UTF-16 without a byte-order mark"],
  [
    Buffer.concat([Buffer.from(PEOPLE), Buffer.from("3,Zoë,,,\n", "latin1")]),
    "mixes encodings, or has an unknown one: line 5",
  ],
  [Buffer.from("id,full_name\n1,\xb5\xa9\xbb\xae\xb9\xe1\n", "latin1"), "an encoding other than"],
  [Buffer.from("PK\x03\x04\x14\0"), "is a workbook"],
])("bytes that cannot be decoded with certainty are refused", async (bytes, cause) => {
  await expect(storeFolder({ "person.csv": bytes }).open([Person])).rejects.toThrow(cause);
});
