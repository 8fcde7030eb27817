import { join } from "node:path";
import Libsql from "libsql";
import { ilike, oneOf } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { expect, test } from "vitest";
import { compileModels, temporaryFolder } from "../support/project.js";
import { failureOf, ids, open } from "../support/watching.js";

const { Sample } = await compileModels(`
  import { Field, Indexed, Model, Unique, type Decimal, type Int } from "model-enhancer";
  @Indexed export class Sample extends Model {
    @Field name!: string; whole!: Int; real!: number; big!: bigint; at!: Date; bytes!: Uint8Array; words!: string[];
    flag!: boolean; @Unique price!: Decimal; none?: string;
  }
`);

const builtIn = process.getBuiltinModule("node:sqlite");
const drivers = [["libsql", Libsql]];
if (builtIn?.StatementSync.prototype.setReturnArrays) drivers.push(["node:sqlite", builtIn.DatabaseSync]);
else console.warn(`Skipped node:sqlite: Node ${process.version} has no usable one.`);

const common = { whole: 2 ** 53 - 1, big: -(2n ** 63n), at: new Date(-1), words: ["é"], flag: false };
const VALUES = [
  { ...common, name: "École 😀", real: 3.299794963680651e-128, bytes: new Uint8Array([0, 255]), price: "10.50" },
  { ...common, name: "", real: 2, bytes: new Uint8Array(), price: "9" },
];

const pairs = drivers.flatMap(([writer, Writer]) =>
  drivers.map(([reader, Reader]) => [writer, reader, Writer, Reader]),
);

test.each(pairs)("a file written by %s reads the same under %s", async (_writer, _reader, Writer, Reader) => {
  const path = join(temporaryFolder(), "test.db");
  const [writing, reading] = [new Writer(path), new Reader(path)];
  const first = await open({ store: sqlite(writing) });
  for (const values of VALUES) await Sample.create(values);
  await first.db.close();
  // A database that was handed in stays open.
  writing.exec("SELECT 1");
  writing.close();

  const { db } = await open({ store: sqlite(reading), schema: "check" });
  expect(await Sample.findAll()).toEqual(VALUES.map((values, at) => ({ id: at + 1, ...values })));
  for (const [field, value] of Object.entries(VALUES[0]))
    expect((await Sample.find({ [field]: oneOf([value]) }).first()).id).toBe(1);
  expect(await Sample.count({ bytes: new Uint8Array() })).toBe(1);
  expect(ids(await Sample.find("order by price").fetch())).toEqual([2, 1]);
  expect([await Sample.search("école").count(), await Sample.count({ name: ilike("éCOLE%") })]).toEqual([1, 1]);
  const twin = Sample.build({ ...VALUES[0], price: "10.5" });
  expect(await failureOf(() => twin.save({ validate: false }))).toMatchObject({
    name: "ConstraintError",
    field: "price",
  });
  for await (const record of Sample.find()) if (record.id === 2) await record.delete();
  const { big, bytes } = VALUES[0];
  expect(await db.sql`select big, bytes, flag from sample`).toStrictEqual([{ big, bytes, flag: 0 }]);
});
