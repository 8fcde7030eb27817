import { connect, ValidationError } from "model-enhancer";
import { code, expression, literal, memberName, property } from "model-enhancer/plugin";
import { sqlite } from "model-enhancer/sqlite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { enhanced, problems } from "../support/enhancers.js";

const AWKWARD = 'a "quoted" `name` ${x} \\ \n */ \u2028';

const members = ({ greeting }) => ({
  name: "members",
  enhanceModel(model, edit) {
    if (model.name !== "Note") return;
    edit.addMember("*each() { yield this.title; }");
    edit.addMember("/*\nnot a member\n*/ lines() { return `a\nb`; } static kind = {} // no semicolon;");
    edit.addMember("[Symbol.iterator]() { return this.each(); }");
    edit.addMember("#uses = 0; seen: string[] = []; use(): number { return ++this.#uses; }");
    edit.addMember(code`${memberName(AWKWARD)}() { return [${AWKWARD}, this${property("title")}, ${greeting}]; }`);
    edit.addMember(code`limit() { return ${expression(model.annotations[0].args[0])}; }`);
    edit.addMember(code`file() { return ${edit.addImport("node:path", "basename")}("a/b"); }`);
    edit.addMember(`mine() { return "plugin"; }`);
    edit.addMember(`toString() { return "note"; }`);
    edit.onDefined(`log.push("defined " + this.name); // comment`);
    edit.report({ severity: "warning", code: "NOTE1", message: "Untitled.", place: model.fields[0].place });
  },
  status: (models, options) => ({ models: models.map(({ name }) => name), options }),
});

const annotator = {
  name: "annotator",
  priority: 10,
  enhanceModel(model, edit) {
    if (model.fields.some((field) => field.annotations.some(({ name }) => name === "Field")))
      edit.annotate(null, "Indexed");
    if (model.name !== "Named") return;
    edit.annotate("name", "MaxSize", 5);
    edit.annotate("name", "Match", /^\w+$/);
    edit.annotate("name", "Column", { name: "label" });
    edit.annotate("secret", "@Hidden");
    edit.annotate("stamp", "PrePersist");
    edit.annotate(null, "Audited", { level: 2 });
  },
};
const observer = {
  name: "observer",
  status: (models) => models.flatMap(({ annotations }) => annotations.filter(({ name }) => name === "Audited")),
};

describe("an enhancer", () => {
  let built, m, db;
  beforeAll(async () => {
    const source = `const LIMIT = 4;
      @Mark(LIMIT * 2) export class Note extends Model { declare static kind: object; mine() { return "user"; } title = "t" }
      export abstract class Named extends Model {
        @Field name!: string; secret = "s"; stamped = false;
        stamp() { this.stamped = true; }
      }
      export class City extends Named {}`;
    built = await enhanced([members, observer, annotator], source, { options: { greeting: "hi" } });
    m = await built.import();
    db = await connect({ store: sqlite(":memory:"), models: [m.Note, m.City] });
  });
  afterAll(() => db.close());

  test("adds members of every kind, and the user's own wins", () => {
    const note = new m.Note();
    expect([[...note], note.lines(), m.Note.kind, note.mine(), `${note}`]).toEqual([["t"], "a\nb", {}, "user", "note"]);
    expect(m.log).toEqual(["defined Note"]);
  });

  test("puts names, values, arguments and imports into code safely", () => {
    const note = new m.Note();
    expect([note[AWKWARD](), note.limit(), note.file()]).toEqual([[AWKWARD, "t", "hi"], 8, "b"]);
    expect(() => literal(new Map())).toThrow("A Map cannot be written as a literal.");
  });

  test("gives loaded records its fields too, and does not store them", async () => {
    const loaded = await m.Note.findById((await m.Note.create({ title: "saved" })).id);
    expect([loaded.use(), loaded.seen, loaded.toJSON()]).toEqual([1, [], { id: 1, title: "saved" }]);
  });

  test("adds annotations that the built-in enhancers obey, also in subclasses", async () => {
    await expect(m.City.create({ name: "Amsterdam" })).rejects.toThrow(ValidationError);
    await expect(m.City.create({ name: "a b" })).rejects.toThrow(ValidationError);
    const city = await m.City.create({ name: "Oslo" });
    expect(city.toJSON()).toEqual({ id: 1, name: "Oslo", stamped: true });
    expect(await db.sql`select label from city`).toEqual([{ label: "Oslo" }]);
    expect([m.City.isIndexed(), m.Note.isIndexed(), await m.City.search("oslo").count()]).toEqual([true, false, 1]);
  });

  test("shows in the status, the report and the diagnostics", () => {
    expect(Object.keys(built.status).slice(0, 4)).toEqual(["annotator", "members", "observer", "persistence"]);
    expect(built.status).toMatchObject({
      annotator: null,
      members: { models: ["City", "Note"], options: { greeting: "hi" } },
      observer: [{ module: "annotator", args: [{ value: { level: 2 } }], inherited: true }],
      index: ["Entity City: [name]"],
    });
    const injected = built.report.models[1].injected.filter(({ enhancer }) => enhancer === "members");
    expect(injected.map(({ member }) => member).slice(0, 4)).toEqual(["each", "lines", "kind", "[Symbol.iterator]"]);
    expect(built.diagnostics).toMatchObject([
      { code: "NOTE1", message: "members: Untitled.", file: "models.ts", line: 5 },
    ]);
    expect(built.read("models.js")).not.toContain("Mark(");
  });
});

test("a declared function is a type for the injected member, not the user's own", async () => {
  const greeter = { name: "greeter", enhanceClass: (_, edit) => edit.addMember(`greet() { return "hi"; }`) };
  const { Host } = await (await enhanced(greeter, "@Mark export class Host { declare greet: () => string; }")).import();
  expect(new Host().greet()).toBe("hi");
});

describe("a faulty enhancer fails the build with its name and the model", () => {
  const FAULTS = {
    Typo: [(edit) => edit.addMember("shout() { return 1 +; }"), /^ENH4002 .*faulty gave Typo.*return 1 \+;/],
    Escape: [(edit) => edit.addMember("} class Other {"), /^ENH4002 .*faulty gave Escape/],
    Halves: [(edit) => edit.wrapMethod("own", { before: "if (1) {", after: "}" }), /^ENH4002 .*faulty gave Halves/],
    Waits: [(edit) => edit.wrapMethod("toJSON", { before: "await 1;" }), /^ENH4002 .*faulty gave Waits/],
    Throws: [(edit) => edit.absent(), /^ENH4001 .*faulty failed on Throws: edit.absent is not a function/],
    Async: [async () => {}, /^ENH4001 .*faulty failed on Async.*synchronous/],
    Clash: [
      (edit) => edit.addMember("get taken() { return 1; }"),
      /^ENH4003 .*faulty and late both add taken to Clash/,
    ],
    Partly: [(edit) => edit.addMember("own() {} other() {}"), /^ENH4008 .*faulty .* Partly .* wrote own/],
    Builds: [(edit) => edit.addMember("constructor() { super(); }"), /^ENH4010 .*faulty adds constructor to Builds/],
    Unknown: [(edit) => edit.wrapMethod("svae", {}), /^ENH4006 .*faulty .*svae, which Unknown.*Did you mean "save"/],
    Arrow: [(edit) => edit.wrapMethod("name", {}), /^ENH4006 .*faulty .*Arrow.*It is a field/],
    NoField: [(edit) => edit.annotate("nmae", "Mask"), /^ENH4006 .*faulty .*NoField.*Did you mean "name"/],
    NotText: [(edit) => edit.addMember(() => 1), /^ENH4001 .*faulty failed on NotText: addMember takes source text/],
    NoFile: [(edit) => edit.addImport("/absent/file.ts"), /^ENH4001 .*faulty failed on NoFile.*no such file/],
    Reports: [(edit) => edit.report({ message: "No.", remedy: "Stop." }), /^ENH4005 faulty: No\. Stop\.$/],
    Severity: [(edit) => edit.report({ message: "No.", severity: "fatal" }), /^ENH4001 .*Severity: A severity is/],
  };
  const LATE = {
    Clash: [(edit) => edit.addMember("taken() {}"), /^ENH4003/],
    Finder: [
      (edit) => edit.addMember("static findAll() {}"),
      /^ENH4003 .*persistence and late both add static findAll/,
    ],
    TooLate: [(edit) => edit.annotate(null, "Indexed"), /^ENH4004 .*late adds @Indexed to TooLate.*below 5000/],
    LateField: [(edit) => edit.addMember("count = 0;"), /^ENH4009 .*late adds count to LateField/],
  };
  const CASES = { ...LATE, ...FAULTS };
  let built, kept;
  beforeAll(async () => {
    const faulty = { name: "faulty", enhanceModel: ({ name }, edit) => FAULTS[name]?.[0]((kept = edit)) };
    const late = {
      name: "late",
      priority: 6000,
      enhanceModel: ({ name }, edit) => LATE[name]?.[0](edit),
      finish: () => kept.addMember("forgotten() {}"),
      status: async () => "never",
    };
    const classes = Object.keys(CASES).map((name) => `export class ${name} extends Model { name = ""; own() {} }`);
    built = await enhanced([faulty, late], classes.join("\n"));
  });

  test.each(Object.keys(CASES).map((name, at) => [name, at + 4]))("%s", (name, line) => {
    const diagnostics = built.diagnostics.filter((item) => item.line === line);
    expect(problems({ diagnostics })).toEqual([expect.stringMatching(CASES[name][1])]);
  });

  test("outside a class too, and nothing can be run", async () => {
    expect(problems({ diagnostics: built.diagnostics.filter(({ file }) => !file) })).toEqual([
      expect.stringMatching(/late failed on finishing the build: it edits a class after/),
      expect.stringMatching(/late failed on its status: it returned a promise/),
    ]);
    await expect(built.import()).rejects.toThrow(/The build failed[^]*ENH4002/);
  });
});
