import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect } from "model-enhancer";
import { csv } from "model-enhancer/csv";
import { onTestFinished } from "vitest";
import { temporaryFolder } from "../support/project.js";

export const MODELS = `
import { Model, Field, Indexed, Mask, Unique, type DateOnly, type Decimal, type Int, type Ref } from "model-enhancer";

export class Sample extends Model {
  text?: string;
  amount?: number;
  count?: Int;
  flag?: boolean;
  big?: bigint;
  at?: Date;
  day?: DateOnly;
  price?: Decimal;
  bytes?: Uint8Array;
  list?: string[];
  level?: "low" | "high";
}

@Indexed
export class Person extends Model {
  @Field fullName!: string;
  @Unique email?: string;
  @Mask born?: DateOnly;
  active = true;
}

export class Tag extends Model<string> {
  label!: string;
}

export class Note extends Model {
  author!: Ref<Person>;
  tags!: Tag[];
}
`;

/** A store's folder that starts with `files`. What `open` opens is closed when the test ends. */
export function storeFolder(files = {}) {
  const dir = temporaryFolder();
  const path = (name) => join(dir, name);
  const folder = {
    dir,
    path,
    read: (name) => readFileSync(path(name), "utf8"),
    write: (name, content) => writeFileSync(path(name), content),
    edit: (name, from, to) => folder.write(name, folder.read(name).replace(from, to)),
    /** The bytes of every file but the locks, to show that none was touched. */
    contents: () =>
      Object.fromEntries(
        readdirSync(dir)
          .filter((name) => name !== ".enhance")
          .map((name) => [name, readFileSync(path(name), "latin1")]),
      ),
    async open(models, { schema, plugins, ...options } = {}) {
      const db = await connect({ store: csv(dir, options), models, schema, plugins });
      onTestFinished(() => db.close());
      return db;
    },
    /** Opens the store, runs `work` on it, and closes it. */
    async session(models, work = () => {}, options = {}) {
      const db = await folder.open(models, options);
      return Promise.resolve(db.use(() => work(db))).finally(() => db.close());
    },
  };
  for (const [name, content] of Object.entries(files)) folder.write(name, content);
  return folder;
}

export function failureOf(promise) {
  return promise.then(
    () => Promise.reject(new Error("It did not fail.")),
    (error) => error,
  );
}
