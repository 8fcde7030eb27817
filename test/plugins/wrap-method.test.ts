import { connect } from "model-enhancer";
import { code } from "model-enhancer/plugin";
import { sqlite } from "model-enhancer/sqlite";
import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { enhanced } from "../support/enhancers.js";

const trace = (label) => ({
  before: code`const start = ${label}; log.push(">" + start); // a comment`,
  after: "log.push($failed ? `!${start} ${$error.message}` : `<${start} ${$result}`) // another",
});

const marked = (method) => !method.inherited && method.annotations.some(({ name }) => name === "Mark");
const tracer = {
  name: "tracer",
  enhanceClass(type, edit) {
    for (const method of type.methods.filter(marked)) edit.wrapMethod(method, trace(method.name));
    if (type.name === "Child") for (const name of ["plain", "items", "make"]) edit.wrapMethod(name, trace("child"));
    if (type.name !== "Guarded") return;
    edit.wrapMethod("run", { before: `if (arguments[0] < 0) return "refused";` });
    edit.wrapMethod("run", trace("outer"));
  },
  enhanceModel(model, edit) {
    edit.wrapMethod("save", { before: `await null; log.push("save");` });
    if (model.name !== "Base") return;
    edit.wrapMethod("static count", { after: `log.push("counted " + $result);` });
    edit.wrapMethod("numbers", trace("numbers"));
  },
};
const late = {
  name: "late",
  priority: 9000,
  enhanceModel(model, edit) {
    if (model.name !== "Base") return;
    edit.addMember("*numbers() { log.push(1); yield 1; }");
    edit.wrapMethod("toString", { before: `log.push("label");` });
  },
};

const SOURCE = `
const start = "module";
export class Service {
  base = 10;
  @Mark plain(n: number) { return this.base + n }
  @Mark outerName() { return start; }
  @Mark parameter(start: string) { return start + arguments.length; }
  @Mark fails(): void { throw new Error("sync"); }
  @Mark async later() { await null; log.push("body"); return Promise.resolve(1); }
  @Mark async rejects() { await null; throw new Error("async"); }
  @Mark promises(fail: boolean) { return Promise.resolve().then(() => { if (fail) throw new Error("late"); return 2; }); }
  @Mark *items(fail = false) { yield 1; if (fail) throw new Error("mid"); yield 2; }
  @Mark async *stream() { yield 1; }
  @Mark static make() { return this.name; }
  make() { return "instance"; }
  get size() { return this.base; }
  @Mark set size(value: number) { this.base = value; }
  @Mark #secret() {return 7}
  reveal() { return this.#secret(); }
  @Mark empty() {}
}
@Mark export class Child extends Service {
  @Mark override outerName() { return super.outerName() + "!"; }
}
@Mark export class Guarded { run(n: number) { return "ran"; } }
export abstract class Base extends Model { name = "a"; }
export class Middle extends Base {}
export class Leaf extends Middle {}
export class Own extends Base { override async save() { log.push("own"); return this; } }
`;

describe.each([
  ["standard decorators", {}],
  ["experimental decorators", { experimentalDecorators: true, target: "es2020" }],
])("wrapMethod under %s", (_, compilerOptions) => {
  let m, db;
  beforeAll(async () => {
    // Experimental decorators cannot stand on a #private method.
    const source = compilerOptions.experimentalDecorators ? SOURCE.replace("@Mark #", "#") : SOURCE;
    m = await (await enhanced([tracer, late], source, { compilerOptions })).import();
    db = await connect({ store: sqlite(":memory:"), models: [m.Middle, m.Leaf, m.Own] });
  });
  afterAll(() => db.close());
  beforeEach(() => void m.log.splice(0));

  test("keeps this, arguments, super and the result", () => {
    const service = new m.Service();
    expect([service.plain(1), service.empty(), new m.Child().outerName()]).toEqual([11, undefined, "module!"]);
    expect(m.log.slice(0, 4)).toEqual([">plain", "<plain 11", ">empty", "<empty undefined"]);
  });

  test("its variables neither hide the user's nor clash with a parameter", () => {
    expect([new m.Service().outerName(), new m.Service().parameter("x")]).toEqual(["module", "x1"]);
  });

  test("after sees a throw, a rejection and a settled promise", async () => {
    const service = new m.Service();
    expect(() => service.fails()).toThrow("sync");
    await expect(service.rejects()).rejects.toThrow("async");
    await expect(service.promises(true)).rejects.toThrow("late");
    expect([await service.later(), await service.promises(false)]).toEqual([1, 2]);
    expect(m.log.filter((line) => line[0] !== ">").join()).toBe(
      "!fails sync,!rejects async,!promises late,body,<later 1,<promises 2",
    );
  });

  test("a generator's after runs when it ends, throws or is left", async () => {
    const service = new m.Service();
    expect([...service.items()]).toEqual([1, 2]);
    expect(() => [...service.items(true)]).toThrow("mid");
    const [first] = service.items();
    for await (const item of service.stream()) expect(item).toBe(first);
    expect(m.log.filter((line) => line[0] !== ">").join()).toBe(
      "<items undefined,!items mid,<items undefined,<stream undefined",
    );
  });

  test("a description tells a static method and a setter from their namesakes", () => {
    const service = new m.Service();
    service.size = 3;
    expect([service.size, service.make(), m.Service.make(), service.reveal()]).toEqual([3, "instance", "Service", 7]);
    expect(m.log.slice(0, 4)).toEqual([">size", "<size undefined", ">make", "<make Service"]);
  });

  test("an inherited method is wrapped in the subclass alone", () => {
    expect([new m.Child().plain(1), [...new m.Child().items()], m.Child.prototype.plain.name]).toEqual([
      11,
      [1, 2],
      "plain",
    ]);
    expect(m.log.slice(0, 6)).toEqual([">child", ">plain", "<plain 11", "<child 11", ">child", ">items"]);
  });

  test("before may return early, and a later wrap goes outside", () => {
    expect([new m.Guarded().run(-1), new m.Guarded().run(1)]).toEqual(["refused", "ran"]);
    expect(m.log).toEqual([">outer", "<outer refused", ">outer", "<outer ran"]);
  });

  test("the same wrap on a model and its bases runs once", async () => {
    await new m.Leaf().save();
    await new m.Own().save();
    expect(await m.Leaf.count()).toBe(1);
    expect(m.log).toEqual(["save", "save", "own", "counted 1"]);
  });

  test("built-in members do not hide what a late enhancer does to a base", () => {
    expect([String(new m.Leaf()), [...new m.Leaf().numbers()]]).toEqual(["Leaf[]", [1]]);
    expect(m.log).toEqual(["label", ">numbers", 1, "<numbers undefined"]);
  });
});
