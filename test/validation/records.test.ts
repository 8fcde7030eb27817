import { ConstraintError, StaleRecordError, ValidationError } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { withDatabase } from "../support/database.js";
import { compileModels } from "../support/project.js";
import { stores } from "../support/stores.js";

const { Room, Booking, Basket, Item, Person, gate } = await compileModels(`
import { Model, CheckWith, Inverse, Mask, MinSize, Required, Unique, Valid, Version } from "model-enhancer";
import type { DateOnly, Int, Many, Ref } from "model-enhancer";

export const gate = { wait: async () => true };

export class Room extends Model {
  @Mask @Unique({ message: "%s is in use" }) code?: string;
  @CheckWith(() => gate.wait()) note?: string;
  @Version version!: Int;
}
export class Booking extends Model {
  @Unique("room", "day") slot!: Int;
  room!: Ref<Room>;
  day!: DateOnly;
}
export class Basket extends Model {
  @Valid owner?: Person;
  @Valid @MinSize(2) @Inverse("basket", { cascade: true }) items!: Item[];
}
export class Item extends Model {
  @Required name!: string;
  @Valid basket!: Basket;
}
export class Person extends Model {
  @Required name!: string;
  @Valid partner?: Person;
  @Valid mentor!: Ref<Person | null>;
  @Valid spares!: Many<Item>;
  rival?: Person;
}
`);

const broken = async (record) => (await record.validate()).map(({ key, rule }) => `${key} ${rule}`);

describe("@Valid", () => {
  test("descends into relations and arrays, and names the path", async () => {
    const owner = Person.build({ mentor: Person.build(), spares: [Item.build()], rival: Person.build() });
    const basket = Basket.build({ owner, items: [Item.build({ name: "a" }), Item.build({ name: " " })] });
    expect(await broken(basket)).toEqual([
      "owner.name required",
      "owner.mentor.name required",
      "owner.spares[0].name required",
      "owner.spares[0].basket required",
      "items[1].name required",
    ]);
  });

  test("checks each record of a cycle once", async () => {
    const [a, b] = [Person.build(), Person.build()];
    [a.partner, b.partner] = [b, a];
    expect(await broken(a)).toEqual(["name required", "partner.name required"]);
    const basket = Basket.build();
    basket.items.push(Item.build({ basket }));
    expect((await broken(basket)).toSorted()).toEqual(["items minSize", "items[0].name required"]);
  });

  test("follows a chain deeper than the stack", async () => {
    let head = Person.build();
    for (let count = 0; count < 20_000; count++) head = Person.build({ name: "x", partner: head });
    expect(await head.validate()).toHaveLength(1);
  });
});

describe.each(stores)("on $name", ({ create }) => {
  withDatabase(create);
  const taken = [{ key: "code", rule: "unique", message: "code is in use" }];

  test("@Unique ignores the record itself, and empty values", async () => {
    const room = await Room.create({ code: "A1" });
    await Room.create();
    const other = await Room.create();
    expect(await room.validate()).toEqual([]);
    other.code = "A1";
    expect(await other.validate()).toEqual(taken);
    await expect(other.save()).rejects.toMatchObject({ errors: taken, message: expect.not.stringContaining("A1") });
    await expect(other.save({ validate: false })).rejects.toThrow(ConstraintError);
  });

  test("@Unique covers several fields, relations among them", async () => {
    const [room, next] = [await Room.create(), await Room.create()];
    const values = { slot: 1, room, day: "2026-01-05" };
    await Booking.create(values);
    expect(await broken(Booking.build(values))).toEqual(["slot unique"]);
    for (const change of [{ slot: 2 }, { day: "2026-01-06" }, { room: Room.build() }])
      await Booking.create({ ...values, ...change });
    const moved = await Booking.create({ ...values, room: next });
    moved.room.set(room);
    await expect(moved.save()).rejects.toMatchObject({ errors: [{ key: "slot", rule: "unique" }] });
  });

  test("the loser of a race gets the error that validation gives", async () => {
    // The gate comes after the unique check, so both have passed that before either writes.
    const waiting = [];
    gate.wait = () =>
      new Promise((resolve) => {
        if (waiting.push(resolve) === 2) for (const open of waiting) open(true);
      });
    const outcomes = await Promise.allSettled([1, 2].map(() => Room.create({ code: "A1", note: "racing" })));
    const errors = outcomes.flatMap(({ reason }) => reason ?? []);
    expect(errors).toHaveLength(1);
    expect(errors[0]).toBeInstanceOf(ValidationError);
    expect(errors[0].errors).toEqual(taken);
    expect(await Room.count()).toBe(1);
  });

  test("a stale version shows in validate()", async () => {
    const room = await Room.create();
    const stale = await Room.findById(room.id);
    await Object.assign(room, { code: "new" }).save();
    stale.code = "old";
    expect(await broken(room)).toEqual([]);
    expect(await broken(stale)).toEqual(["version version"]);
    await expect(stale.save()).rejects.toThrow(StaleRecordError);
  });

  test("an invalid child stops the whole save", async () => {
    const basket = Basket.build({ items: [Item.build({ name: "a" }), Item.build()] });
    await expect(basket.save()).rejects.toMatchObject({ errors: [{ key: "items[1].name" }] });
    expect([await Basket.count(), await Item.count()]).toEqual([0, 0]);
    basket.items[1].name = "b";
    await basket.save();
    expect(await Item.count()).toBe(2);
  });
});
