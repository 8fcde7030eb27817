/** One application at three points in its life. */
import { createProject } from "../support/project.js";

const IMPORTS = `import { Column, Field, Indexed, Model, Unique, Version, type Decimal, type Int } from "model-enhancer";`;

const FIRST = `${IMPORTS}
export class Shelf extends Model { name!: string; }
export class Room extends Model { name!: string; }
@Indexed export class Book extends Model {
  @Field title!: string;
  @Unique isbn!: string;
  pages!: string;
  note?: string;
  spare?: string;
  legacy!: string;
  place?: Shelf;
  shelves!: Shelf[];
}`;

/** Only adds to the first, and forgets an optional field. */
const GROWN = `${IMPORTS}
enum Level { Low, High }
export class Shelf extends Model { name!: string; room?: Room; }
export class Room extends Model { name!: string; owner!: Person; }
export class Person extends Model<string> { name!: string; }
@Indexed export class Book extends Model {
  @Column({ index: true }) title!: string;
  @Unique isbn!: string;
  pages!: string;
  @Field note?: string;
  legacy!: string;
  place?: Shelf;
  shelves!: Shelf[];
  readers!: Person[];
  stock: Int = -2;
  weight = 0.5;
  price: Decimal = "9.90";
  sold = 9007199254740993n;
  level = Level.High;
  remark = "it's a \\\\ \\"test\\"\\n-- ;";
  labels: string[] = [];
  size: { width: number } = { width: 2 };
  @Version version!: Int;
}`;

/** Each change to the first needs a migration. */
const CHANGED = `${IMPORTS}
export class Shelf extends Model { @Unique name!: string; }
@Indexed export class Book extends Model {
  @Field title?: string;
  isbn!: string;
  pages!: Int;
  note = "none";
  author!: string;
  place?: Book;
  shelves!: Shelf[];
}`;

/** Each version has a file name of its own, so that none is taken for a hot reload of another. */
export function buildVersions() {
  return Promise.all(
    Object.entries({ FIRST, GROWN, CHANGED }).map(async ([name, source]) => {
      const project = createProject({ [`src/${name}.ts`]: source }).build();
      return { project, models: await project.import(`out/${name}.js`) };
    }),
  );
}

export async function fill({ Book, Shelf }) {
  const shelves = [await Shelf.create({ name: "same" }), await Shelf.create({ name: "same" })];
  await Book.create({ title: "Emma", isbn: "1", pages: "474", note: "dusty", spare: "s", legacy: "l", shelves });
  await Book.create({ title: "Ulysses", isbn: "2", pages: "730", legacy: "l" });
  await (await Book.create({ title: "Gone", isbn: "3", pages: "1", legacy: "l" })).delete();
}
