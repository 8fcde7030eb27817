import fc from "fast-check";
import { connect } from "model-enhancer";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { stores } from "../support/stores.js";
import { ids } from "../support/watching.js";
import { expectedIds } from "./in-memory.js";
import { asExpression, asName, asObject, asOrder } from "./spellings.js";

const { Item, Maker } = await compileModels(`
  import { Model, type DateOnly, type Decimal, type Int } from "model-enhancer";
  export class Maker extends Model { name?: string; }
  export class Item extends Model {
    name?: string; stock?: Int; weight?: number; serial?: bigint; price?: Decimal; made?: Date; day?: DateOnly;
    sold?: boolean; labels!: string[]; maker?: Maker;
  }
`);

const SEED = 20_260_105;
const LETTERS = [..."aAéÉσΣςßiIık\u212a😀\uffee%_\\*?[]^-' \n"];
const text = (letters, maxLength) => fc.string({ unit: fc.constantFrom(...letters), maxLength });
const digits = fc.string({ unit: fc.constantFrom("0", "1", "9"), maxLength: 3 });
const decimal = fc
  .tuple(fc.constantFrom("", "-"), fc.constantFrom("0", "1", "9", "10", "19", "100", `1${"0".repeat(29)}`), digits)
  .map(([sign, whole, fraction]) => sign + whole + (fraction && `.${fraction}`));

const VALUES = {
  name: fc.oneof(text(LETTERS, 2), text([..."aAéÉσΣςiIı"], 1)),
  stock: fc.integer({ min: -3, max: 11 }),
  weight: fc.constantFrom(-2.5, 0, 0.1, 0.1 + 0.2, 0.3, 2, 10),
  serial: fc.constantFrom(-(2n ** 63n), -1n, 9n, 10n, 2n ** 53n, 2n ** 53n + 1n, 2n ** 63n - 1n),
  price: decimal,
  made: fc.constantFrom(-5e13, -1, 0, 1, 1e12, 2e14).map((time) => new Date(time)),
  day: fc.constantFrom("0999-12-31", "1969-12-31", "2020-02-29", "2020-10-01"),
  sold: fc.boolean(),
};
const PATHS = { ...VALUES, "maker.name": VALUES.name };
const label = fc.constantFrom("a", "A", "1", "", "é");
const orNull = (values) => fc.option(values, { freq: 5 });
const pattern = fc.oneof(VALUES.name, text([...LETTERS, ..."%%%%%%%%__"], 3));

const leaf = (field, ops, value, fold) =>
  fc.record({ op: fc.constantFrom(...ops), field: fc.constant(field), value, fold: fc.constant(fold) });

function testsOn(field, fold) {
  const values = PATHS[field];
  const tests = [
    leaf(field, ["=", "<>"], orNull(values), fold),
    leaf(field, ["in"], fc.array(orNull(values), { maxLength: 3 }), fold),
  ];
  if (field !== "sold")
    tests.push(
      leaf(field, ["<", "<=", ">", ">="], values, fold),
      leaf(field, ["between"], fc.tuple(values, values), fold),
    );
  if (field.endsWith("name")) tests.push(leaf(field, fold ? ["like"] : ["like", "ilike"], pattern, fold));
  return fc.oneof(...tests);
}

const plain = fc.oneof(...[...Object.keys(PATHS), "name", "name", "price"].map((field) => testsOn(field)));
const member = leaf("labels", ["has"], label);
const folded = fc.oneof(testsOn("name", "lower"), testsOn("maker.name", "upper"));

const tree = (...leaves) =>
  fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(...leaves),
      fc.record({ op: fc.constant("not"), items: fc.tuple(tie("node")) }),
      fc.record({ op: fc.constantFrom("and", "or"), items: fc.array(tie("node"), { minLength: 2, maxLength: 3 }) }),
    ),
  })).node;

const ordering = fc.record({ field: fc.constantFrom(...Object.keys(PATHS)), descending: fc.boolean() });
const orders = fc.array(ordering, { maxLength: 2 });

const makers = fc.sample(orNull(VALUES.name), { seed: SEED, numRuns: 20 }).map((name, at) => ({ id: at + 1, name }));
const row = fc.record({
  ...Object.fromEntries(Object.entries(VALUES).map(([field, values]) => [field, orNull(values)])),
  labels: fc.array(label, { maxLength: 2 }),
  maker: orNull(fc.constantFrom(...makers)),
});
const rows = fc
  .sample(row, { seed: SEED, numRuns: 80, unbiased: true })
  .map((values, at) => Object.assign(values, { id: at + 1 }));

const check = (numRuns, ...parts) => fc.assert(fc.asyncProperty(...parts), { seed: SEED, numRuns });
const found = async (query) => ids(await query.fetch());

describe.each(stores)("on $name, a query gives what plain evaluation gives", ({ create }) => {
  let db;
  beforeAll(async () => {
    db = await connect({ store: await create() });
    await db.transaction(async () => {
      const saved = [];
      for (const values of makers) saved[values.id] = await Maker.create(values);
      for (const values of rows) await Item.create({ ...values, maker: saved[values.maker?.id] });
    });
  });
  afterAll(() => db.close());

  test("as an expression, in each style of parameter", () => {
    const styles = fc.constantFrom("?", "?1", ":name", "literal");
    return check(250, tree(plain, plain, folded, member), orders, styles, async (condition, order, style) => {
      const query = Item.find(...asExpression(condition, order, style));
      expect(await found(query)).toEqual(expectedIds(rows, condition, order));
    });
  });

  test("as an object, with its count and any page", () =>
    check(150, tree(plain, plain, member), orders, fc.nat(4), async (condition, order, page) => {
      const query = Item.find(asObject(condition)).orderBy(asOrder(order) || "id");
      const expected = expectedIds(rows, condition, order);
      expect(await found(query)).toEqual(expected);
      expect(await found(query.page(page + 1, 7))).toEqual(expected.slice(page * 7, page * 7 + 7));
      expect(await query.page(page + 1, 7).count()).toBe(expected.length);
    }));

  test("by name", () => {
    const some = (items) => fc.array(items, { minLength: 1, maxLength: 2 });
    return check(150, some(some(plain)), orders, async (groups, order) => {
      const condition = { op: "or", items: groups.map((items) => ({ op: "and", items })) };
      expect(await found(Item.find(...asName(groups, order)))).toEqual(expectedIds(rows, condition, order));
    });
  });

  test("as a bare path", () => {
    const tests = Object.entries(PATHS).map(([field, values]) => leaf(field, ["="], orNull(values)));
    return check(100, fc.oneof(...tests), async (condition) => {
      expect(await found(Item.find(condition.field, condition.value))).toEqual(expectedIds(rows, condition));
    });
  });

  test("in matching text with and without case", () =>
    check(
      250,
      fc.oneof(leaf("name", ["like", "ilike"], pattern), testsOn("name", "lower"), testsOn("name", "upper")),
      async (condition) => {
        expect(await found(Item.find(...asExpression(condition, [], "?")))).toEqual(expectedIds(rows, condition));
      },
    ));

  test("in the rows that delete() takes", () =>
    check(25, tree(plain), orders, fc.nat(30), async (condition, order, limit) => {
      const doomed = expectedIds(rows, condition, order).slice(0, limit);
      const undo = new Error("undo");
      const work = db.transaction(async () => {
        const query = Item.find(...asExpression(condition, order, "?1")).limit(limit);
        expect(await query.delete()).toBe(doomed.length);
        expect(await found(Item.find())).toEqual(ids(rows).filter((id) => !doomed.includes(id)));
        throw undo;
      });
      await expect(work).rejects.toBe(undo);
    }));

  test("and any other text either runs or is a QueryError", () => {
    const words = `name stock price labels maker maker.name id byName And Or OrderBy and or not ( ) , = <> < ? ?1 :a 'x' 1
      1.5 true null is empty in like ilike between member of order by desc from Item i select where lower upper * " ' ; --`;
    const soup = fc.array(fc.constantFrom(...words.split(/\s+/)), { maxLength: 6 }).map((parts) => parts.join(" "));
    const args = fc.array(fc.constantFrom("a", 1, null, ["a"], { a: 1 }), { maxLength: 2 });
    return check(1000, fc.oneof(soup, soup, fc.string({ unit: "binary" })), args, async (query, values) => {
      for (const attempt of [Item.find(query, ...values), Item.find().orderBy(query), Item.find().include(query)]) {
        const outcome = await attempt
          .limit(1)
          .fetch()
          .then(
            () => "ran",
            (error) => error.name,
          );
        expect(["ran", "QueryError"]).toContain(outcome);
      }
    });
  });
});
