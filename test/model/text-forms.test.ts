import { describe, expect, test } from "vitest";
import { compileModels } from "../support/project.js";
import { open } from "../support/watching.js";

const { Plain, Car, Driver, Badge, Peer, Brief } = await compileModels(`
  import { Hidden, Inverse, JoinTable, Mask, Model, ToString, Transient, type Int, type Many, type Ref } from "model-enhancer";
  export class Plain extends Model { big?: bigint; at?: Date; bytes?: Uint8Array; none: string | null = null; }
  @ToString("{{{brand}}} {owner.name} {owner.age} {spare}")
  export class Car extends Model { brand!: string; owner?: Driver; spare!: Ref<Car | null>; }
  export class Driver extends Model {
    @ToString name!: string;
    @ToString nick?: string;
    @ToString @Mask age?: Int;
    @ToString @Hidden password?: string;
    @Transient scratch = 1;
    @Inverse("owner") cars!: Car[];
    badges!: Many<Badge>;
  }
  @ToString("{shown}")
  export class Badge extends Model { @Mask pin = "1234"; get shown() { return "pin " + this.pin; } }
  @ToString("{name} and {best}")
  export class Peer extends Model { name = ""; best?: Peer; @JoinTable friends!: Many<Peer>; }
  export class Brief extends Model {
    plain!: Plain;
    override toJSON() { return { ...super.toJSON(), extra: true }; }
    override toString() { return "my " + super.toString(); }
  }
`);

const json = (value) => JSON.parse(JSON.stringify(value));

describe("toString", () => {
  test("is the model and the id by default, which an override can reach", async () => {
    await open();
    const plain = Plain.build();
    expect(String(plain)).toBe("Plain[]");
    expect([String(await Brief.create({ plain })), String(plain)]).toEqual(["my Brief[1]", "Plain[1]"]);
  });

  test("joins marked fields, skips empty ones, and masks by character", () => {
    expect(String(Driver.build({ name: "Ada", age: 36, password: "p😀s" }))).toBe("Ada ** ***");
  });

  test("follows a template through relations, without a query or a masked value", async () => {
    const { during } = await open();
    const owner = Driver.build({ name: "Ada", age: 36 });
    const { id } = await Car.create({ brand: "Saab", owner, spare: Car.build({ brand: "Fiat" }) });
    const car = await Car.findById(id);
    expect(await during(() => expect(String(car)).toBe("{Saab} Ada ** Car[1]"))).toEqual([]);
    expect(String(Badge.build())).toBe("pin ****");
  });

  test("ends where records name each other", () => {
    const a = Peer.build({ name: "a" });
    a.best = Peer.build({ name: "b", best: a });
    expect(String(a)).toBe("a and b and Peer[]");
  });
});

describe("toJSON", () => {
  test("writes bigints, dates and bytes as text, and keeps an override", async () => {
    await open();
    const plain = Plain.build({ big: 2n ** 62n, at: new Date(0), bytes: new Uint8Array([1, 2]) });
    expect(json(await Brief.create({ plain }))).toEqual({
      id: 1,
      extra: true,
      plain: { id: 1, big: "4611686018427387904", at: "1970-01-01T00:00:00.000Z", bytes: "AQI=", none: null },
    });
  });

  test("gives ids for back references and unloaded Refs, and leaves out hidden, transient and unloaded fields", async () => {
    await open();
    const car = Car.build({ brand: "Saab", spare: Car.build({ brand: "Fiat" }) });
    await Driver.create({ name: "Ada", age: 36, password: "x", cars: [car], badges: [Badge.build()] });
    const driver = await Driver.findById(1);
    const expected = { id: 1, name: "Ada", age: 36, cars: [{ id: 2, brand: "Saab", owner: 1, spare: 1 }] };
    expect(json(driver)).toEqual(expected);
    await driver.badges.load();
    await driver.cars[0].spare.load();
    expect(json(driver)).toMatchObject({ badges: [{ id: 1 }], cars: [{ spare: { brand: "Fiat", spare: null } }] });
  });

  test("stays small for records that all refer to each other", async () => {
    await open();
    const peers = Array.from({ length: 20 }, () => Peer.build());
    for (const peer of peers) peer.friends.add(...peers);
    await peers[0].save();
    expect(json(peers[0]).friends).toHaveLength(20);
    expect(JSON.stringify(peers[0]).length).toBeLessThan(50_000);
  });
});
