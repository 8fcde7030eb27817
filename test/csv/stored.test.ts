// fixtures/stored/csv was written by the first release. It never changes: every later release must open it.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { history, tableLog, tracking } from "model-enhancer/tracking";
import { expect, test } from "vitest";
import { compileModels, root } from "../support/project.js";
import { MODELS, storeFolder } from "./folder.js";

const { Sample, Person, Note } = await compileModels(MODELS);

test.each(["create", "check", "none"])("a folder in format 1 opens with schema: %s", async (schema) => {
  const folder = storeFolder();
  cpSync(join(root, "fixtures/stored/csv"), folder.dir, { recursive: true });
  const before = folder.contents();
  await folder.open([Sample, Note], { schema, plugins: [tracking({ sinks: [tableLog()] })] });
  const [full, empty, ...texts] = await Sample.findAll();
  expect(full).toMatchObject({
    text: 'Zoë said "hi",\r\ntwice',
    amount: 0.30000000000000004,
    count: -42,
    flag: true,
    big: 9223372036854775807n,
    at: new Date("2020-03-04T05:06:07.089Z"),
    day: "2020-03-04",
    price: "1.250",
    bytes: new Uint8Array([251, 255, 0]),
    list: ["a", "b"],
    level: "high",
  });
  expect(JSON.parse(JSON.stringify(empty))).toEqual({ id: 2 });
  expect(texts.map(({ text }) => text)).toEqual(["", "=1+1", "'=1+1", "'Tis", "08019", "320", "3 May", "true", " "]);
  const note = await Note.findById(1);
  expect([(await note.author.load()).fullName, note.tags.map(({ id }) => id)]).toEqual(["Ada Lovelace", ["007", "x"]]);
  expect((await history(Person, 2)).map(({ event }) => event)).toEqual(["POST PERSIST", "POST REMOVE"]);
  expect(folder.contents()).toEqual(before);
  expect((await Person.create({ fullName: "Cy" })).id).toBe(3);
});
