import { beforeAll, expect, test } from "vitest";
import { createProject } from "../support/project.js";

const SHOP = `import {
  ChildEntity,
  Check,
  Column,
  DeleteDateColumn,
  Entity,
  Index,
  JoinColumn,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  PrimaryGeneratedColumn,
  TableInheritance,
} from 'typeorm'

declare const computed: () => { nullable: boolean }

export class Address {
  @Column() city!: string
}

@Entity()
export class Stock {
  @PrimaryColumn() shop!: number
  @PrimaryColumn() item!: number
}

@Entity()
@TableInheritance({ column: { type: 'varchar', name: 'kind' } })
export class Animal {
  @PrimaryGeneratedColumn() id!: number
}

@ChildEntity()
export class Dog extends Animal {}

@Entity()
@Check('"size" > 0')
@Index(['size'], { where: 'size > 1' })
export class Shop {
  @PrimaryGeneratedColumn() id!: number
  @Column({ name: 'floor_space' }) size!: number
  @Column('simple-array') brands!: string[]
  @Column({ transformer: { to: String, from: Number } }) code!: number
  @Column(() => Address) address!: Address
  @Column(computed()) unsure!: string
  @Column({ default: () => 'random()' }) luck!: number
  @Column('bigint') visits!: string
  @DeleteDateColumn() closedAt?: Date
  @Column({ select: false }) secret!: string
  @ManyToOne(() => Stock) stock!: Stock
  @ManyToOne(() => Shop, { onDelete: 'SET NULL' }) owner!: Shop
  @ManyToOne(() => Shop, (shop) => shop.branches) @JoinColumn({ referencedColumnName: 'size' }) head!: Shop
  @OneToMany(() => Shop, (shop) => shop.head) branches!: Shop[]
}
`;

const project = createProject(
  { "src/shop.ts": SHOP, "src/source.ts": "export const options = {\n  entityPrefix: 'app_',\n};\n" },
  { packages: ["typeorm"], compilerOptions: { experimentalDecorators: true, types: ["node"] } },
);
const lineOf = (text, part) => text.split("\n").findIndex((line) => line.includes(part)) + 1;
let result;

beforeAll(() => {
  result = project.enhance("adopt", "typeorm", "src/shop.ts", "--write");
});

const LEFT = [
  ["export class Address", "Address: it has TypeORM decorators, but is neither"],
  ["@PrimaryColumn() item", "Stock: a model has one key column"],
  ["@TableInheritance(", "Animal: each model has a table of its own"],
  ["@ChildEntity(", "Dog: each model has a table of its own"],
  ["@Check(", "Shop: @Check has no counterpart"],
  ["@Index(", "Shop: a partial index"],
  ["brands!", "Shop.brands: simple-array"],
  ["code!", "Shop.code: a transformer"],
  ["address!", "Shop.address: an embedded class"],
  ["unsure!", "Shop.unsure: the value of computed() is known only at run time"],
  ["luck!", "Shop.luck: the default () => 'random()'"],
  ["visits!", "Shop.visits: no field type stands for the column type bigint with the property type string"],
  ["closedAt?", "Shop.closedAt: @DeleteDateColumn has no counterpart"],
  ["stock!", "Shop.stock: it refers to Stock, which this run does not convert"],
  ["head!", "Shop.head: a relation can refer only to the key"],
  ["branches!", "Shop.branches: the other side, in Shop, is left"],
];

test.each(LEFT)("lists %s with its line, and leaves it", (part, message) => {
  const line = lineOf(SHOP, part);
  expect(result.stderr).toContain(`src/shop.ts:${line} - left as it was: ${message}`);
  expect(project.read("src/shop.ts").split("\n")).toContain(SHOP.split("\n")[line - 1]);
});

test("converts the rest, under another name where TypeORM's is still in use", () => {
  const text = project.read("src/shop.ts");
  expect(result.status).toBe(0);
  expect(result.stderr).toContain(`Converted 1 entity in 1 file. ${LEFT.length} things are left for you to convert.`);
  expect(text).toContain("import { Column as ModelColumn, Hidden, Model, type Int } from 'model-enhancer'\n");
  expect(text).toContain('export class Shop extends Model {\n  @ModelColumn({ name: "floor_space" }) size!: Int\n');
});

test("notes what behaves differently", () => {
  expect(result.stderr).toContain(`src/shop.ts:${lineOf(SHOP, "secret!")} - note: Shop.secret: select: false became`);
  expect(result.stderr).toContain(`src/shop.ts:${lineOf(SHOP, "owner!")} - note: Shop.owner: onDelete: "SET NULL"`);
  expect(result.stderr).toContain("src/source.ts:2 - note: entityPrefix is not applied");
});

test("the build refuses what is left on a model, and only that", () => {
  const text = project.read("src/shop.ts");
  const { status, stderr } = project.enhance("build", "--no-check");
  const refused = [...stderr.matchAll(/shop\.ts:(\d+):\d+ - error ENH3010/g)].map(([, line]) => Number(line));
  expect(status).toBe(1);
  expect([...new Set(refused)]).toEqual(LEFT.slice(4).map(([part]) => lineOf(text, part)));
});
