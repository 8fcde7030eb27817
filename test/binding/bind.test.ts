import { bind, changesOf, StaleRecordError } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { withDatabase } from "../support/database.js";
import { compileModels } from "../support/project.js";
import { source } from "./models.js";

const { User, Team, Tag } = await compileModels(source);
withDatabase();

const query = (text) => new URLSearchParams(text);
const rules = ({ errors }) => errors.map(({ key, rule }) => `${key} ${rule}`);
const bindOne = (name, text, target = User) => bind(target, query([[name, text]]), { only: [name] });

function upload(bytes, name = "photo.png") {
  const form = new FormData();
  form.set("photo", new File([Uint8Array.from(bytes)], name));
  return form;
}

describe("a form", () => {
  test.each([
    ["name", " 007 ", " 007 "],
    ["age", " 42 ", 42],
    ["age", "042", 42],
    ["score", "-1.5e2", -150],
    ["active", "on", true],
    ["active", "FALSE", false],
    ["views", "9223372036854775807", 9223372036854775807n],
    ["price", "012.50", "12.50"],
    ["seenAt", "2026-01-05", new Date("2026-01-05T00:00:00Z")],
    ["seenAt", "2026-01-05T11:02", new Date("2026-01-05T11:02:00Z")],
    ["seenAt", "2026-01-05 11:02:20.5+05:30", new Date("2026-01-05T05:32:20.500Z")],
    ["born", "1815-12-10", "1815-12-10"],
    ["role", "editor", "editor"],
    ["level", "0", 0],
    ["settings", '{"theme":"dark"}', { theme: "dark" }],
    ["words", '["a","b"]', ["a", "b"]],
  ])("converts %s from %j", async (name, text, value) => {
    const { record, errors } = await bindOne(name, text);
    expect(errors).toEqual([]);
    expect(record[name]).toEqual(value);
  });

  test.each([
    ["age", ["4x", "1.5", "1.000", "0x10", "9007199254740993"]],
    ["score", ["1,5", "Infinity", "1e999"]],
    ["active", ["maybe"]],
    ["views", ["9223372036854775808"]],
    ["price", ["1e3", "."]],
    ["seenAt", ["2026-02-30", "03/04/2020", "2026-01-05T25:00", "2026-01-05T10:00+99", "1", "0000-01-01"]],
    ["born", ["2026-01-05T10:00"]],
    ["role", ["admin", "constructor"]],
    ["level", ["2"]],
    ["settings", ["{theme", "5"]],
    ["numbers", ["x", '["1"]']],
    ["notes", ["a\0b"]],
    ["photo", ["photo.png"]],
    ["team", ["x", "99"]],
    ["tags", ["nowhere"]],
  ])("reports what is no %s, and leaves the field alone", async (name, texts) => {
    for (const text of texts) {
      const result = await bindOne(name, text);
      expect(rules(result), text).toEqual([`${name} type`]);
      expect(result.record[name]).toEqual(User.build()[name]);
    }
  });

  test("leaves absent fields alone, but unticks an absent checkbox", async () => {
    const user = await User.create({ name: "Ada", age: 36, words: ["a"], consent: true });
    await bind(user, query(""), { only: ["name", "age", "words", "tags", "active", "consent"] });
    expect(changesOf(user)).toEqual({ active: { from: true, to: false }, consent: { from: true, to: false } });
  });

  test.each(["active=false&active=true", "active=on&active=0", "active=&active=on"])("ticks with %s", async (text) => {
    expect((await bind(User.build({ active: false }), query(text), { only: ["active"] })).record.active).toBe(true);
  });

  test("clears with empty text, as each field allows", async () => {
    const user = User.build({ nickname: "A", age: 3, notes: "x", consent: true, words: ["a"] });
    const only = ["nickname", "age", "notes", "consent", "words", "score", "name"];
    const { errors } = await bind(user, query(only.map((name) => [name, ""])), { only });
    expect(user).toMatchObject({ nickname: null, age: undefined, notes: "", consent: undefined, words: [] });
    expect(errors).toEqual([
      { key: "name", rule: "required", message: "Tell us your name" },
      { key: "score", rule: "required", message: "score is required" },
    ]);
  });

  test("makes lists from repeated keys, in any spelling", async () => {
    const { record } = await bind(User, query("words=&words=b&words=a&numbers[]=1&numbers[1]=2.5"), {
      only: ["words", "numbers"],
    });
    expect(record).toMatchObject({ words: ["b", "a"], numbers: [1, 2.5] });
  });

  test.each(["words[10]=c&words[2]=b&words[0]=a", "words.1=b&words[]=c&words.0=a"])(
    "orders a list by the positions in %s",
    async (text) => {
      expect((await bind(User, query(text), { only: ["words"] })).record.words).toEqual(["a", "b", "c"]);
    },
  );

  test.each([
    ["settings", "settings.theme=dark"],
    ["settings", "settings[theme]=dark"],
    ["words", "words[0][text]=a"],
  ])("reports %s that comes member by member, as in %s", async (name, text) => {
    expect(rules(await bind(User, query(text), { only: [name] }))).toEqual([`${name} type`]);
  });

  test("does not take a longer name for a field's own", async () => {
    const input = query("settingsOpen=1&words2=x&age.id=3");
    const { record, errors } = await bind(User, input, { only: ["settings", "words", "age"] });
    expect([errors, record.settings, record.words, record.age]).toEqual([[], undefined, [], undefined]);
  });

  test("does not choose between two values for one field", async () => {
    expect(rules(await bind(User, query("age=1&age=2"), { only: ["age"] }))).toEqual(["age type"]);
  });

  test("takes an upload, and keeps the bytes when none is chosen", async () => {
    const { record } = await bind(User, upload([0, 255]), { only: ["photo"] });
    const posted = await new Response(upload([], "")).formData();
    for (const form of [upload([], ""), posted])
      expect((await bind(record, form, { only: ["photo"] })).errors).toEqual([]);
    expect(record.photo).toEqual(Uint8Array.of(0, 255));
  });

  test("sees no change in a textarea whose line ends the browser rewrote", async () => {
    const user = await User.create({ name: "Ada", notes: "a\nb" });
    await bindOne("notes", "a\r\nb", user);
    expect(changesOf(user)).toEqual({});
  });

  test("reads and reports under a prefix", async () => {
    const input = query("user.name=Ada&name=Eve&user[age]=-1&user.score=x");
    const result = await bind(User, input, { only: ["name", "age", "score"], prefix: "user" });
    expect(result.record.name).toBe("Ada");
    expect(rules(result)).toEqual(["user.age min", "user.score type"]);
  });

  test("sets and empties relations by id", async () => {
    const team = await Team.create({ name: "Core" });
    const mentor = await User.create({ name: "Grace" });
    for (const id of ["a", "b"]) await Tag.create({ id });
    const only = ["name", "team", "mentor", "tags", "watched"];
    const input = query(`name=Ada&team=${team.id}&mentor.id=${mentor.id}&tags=a&tags=b&tags=a&watched=b`);
    const { id } = await (await bind(User, input, { only })).record.save();
    const state = async (user) => [
      user.team?.name,
      user.mentor.id,
      user.tags.length,
      (await user.watched.load()).length,
    ];
    const ada = await User.findById(id);
    expect(await state(ada)).toEqual(["Core", mentor.id, 2, 1]);
    await bind(ada, query("team=&mentor=&tags=&watched="), { only });
    await ada.save();
    expect(await state(await User.findById(id))).toEqual([undefined, null, 0, 0]);
  });
});

describe("parsed JSON", () => {
  test("takes back what toJSON gave", async () => {
    const team = await Team.create({ name: "Core" });
    const values = {
      name: "Ada",
      views: 2n ** 60n,
      price: "1.50",
      seenAt: new Date(),
      photo: Uint8Array.of(1, 254),
      words: ["", "x"],
      settings: { theme: "dark" },
    };
    const ada = await User.create({ ...values, team });
    const { record, errors } = await bind(User, JSON.parse(JSON.stringify(ada)), {
      only: [...Object.keys(values), "team"],
    });
    expect(errors).toEqual([]);
    expect(record).toMatchObject({ ...values, team: { id: team.id } });
  });

  test("refuses values of another type", async () => {
    const input = {
      name: 5,
      age: true,
      score: [1],
      active: 1,
      views: 2 ** 60,
      price: 0.1 + 0.2,
      seenAt: 0,
      words: "a",
    };
    const all = { ...input, numbers: [null], settings: "text", team: { name: "x" }, tags: "a" };
    const result = await bind(User, all, { only: Object.keys(all) });
    expect(rules(result)).toEqual(Object.keys(all).map((key) => `${key} type`));
  });

  test.each([
    [1.5e-7, "0.00000015"],
    [-1e21, "-1000000000000000000000"],
  ])("reads %d as a decimal", async (price, digits) => {
    expect((await bind(User, { price }, { only: ["price"] })).record.price).toBe(digits);
  });

  test("leaves an absent boolean alone, clears with null, and reads text", async () => {
    const user = User.build({ name: "Ada", nickname: "A" });
    await bind(user, { nickname: null, age: "36", price: 2.5 }, { only: ["active", "nickname", "age", "price"] });
    expect(user).toMatchObject({ active: true, nickname: null, age: 36, price: "2.5" });
  });

  test.each([{ user: { name: "Ada" } }, { "user.name": "Ada" }])("finds the prefix in %j", async (input) => {
    expect((await bind(User, input, { only: ["name"], prefix: "user" })).record.name).toBe("Ada");
  });

  test.each([[null], [undefined], [[]], ["text"]])("reports a body of %j", async (input) => {
    expect((await bind(User, input, { only: ["name"] })).errors).toEqual([
      { key: "", rule: "type", message: "input must be an object" },
    ]);
  });
});

describe("only", () => {
  test("keeps everything else out", async () => {
    const team = await Team.create({ name: "Core" });
    const json = `{"name":"Ada","id":7,"admin":true,"age":3,"__proto__":{"role":"editor"},"team":{"id":1,"name":"Mine"}}`;
    for (const input of [JSON.parse(json), query("name=Ada&id=7&admin=on&age=3&team=1&team.name=Mine")]) {
      const { record } = await bind(User, input, { only: ["name", "id", "admin", "role", "team"] });
      expect(record).toMatchObject({ name: "Ada", id: undefined, admin: false, age: undefined, role: "reader" });
      expect(record.team).toMatchObject({ id: team.id, name: "Core" });
    }
  });

  test("limits the rules that run", async () => {
    await User.create({ name: "Ada", email: "ada@example.com" });
    const input = query("email=ada@example.com&password=a&again=b");
    const result = await bind(User.build({ age: -1, trap: "x" }), input, { only: ["email", "password", "again"] });
    expect(rules(result)).toEqual(["email unique", "again equals"]);
  });

  test("must name fields that can be bound", async () => {
    await expect(bind(User, {})).rejects.toThrow("only");
    await expect(bind(User, {}, { only: ["emial"] })).rejects.toThrow(
      'no field "emial" to bind. Did you mean "email"?',
    );
    await expect(bind(User, {}, { only: ["cache"] })).rejects.toThrow("User.cache");
    await expect(bind(User, Promise.resolve({}), { only: [] })).rejects.toThrow("not a promise");
    await expect(bind(null, {}, { only: [] })).rejects.toThrow("not null");
  });
});

test("an error does not show a masked value", async () => {
  expect((await bindOne("pin", "12x4")).errors).toEqual([
    { key: "pin", rule: "type", message: "pin must be a whole number" },
  ]);
});

test("a stale form cannot overwrite newer work", async () => {
  const only = ["name", "version"];
  const ada = await (await bind(User, query("name=Ada&version="), { only })).record.save();
  const form = query({ name: "Edited", version: ada.version });
  const submit = async (input) => bind(await User.findById(ada.id), input, { only });
  await (await submit(form)).record.save();
  form.set("name", "Late");
  const late = await submit(form);
  expect(rules(late)).toEqual(["version version"]);
  await expect(late.record.save()).rejects.toThrow(StaleRecordError);
  expect((await User.findById(ada.id)).name).toBe("Edited");
  expect(rules(await submit(query("name=Late&version=")))).toEqual(["version type"]);
});
