import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { bind, loadMessages, message, NotEnhancedError, validation, withLocale } from "model-enhancer";
import { describe, expect, test } from "vitest";
import { createProject, temporaryFolder } from "../support/project.js";

const project = createProject({
  "src/models.ts": `
import { Model, defineRule, Range, Required, validation } from "model-enhancer";

const Even = defineRule("even", (value: number) => value % 2 === 0, { message: "%s is odd" });

export class User extends Model {
  @Required name?: string;
  @Range(1, 9, { message: "age.range" }) age?: number;
  @Even shoes?: number;
}

export function check(name: string, age: number, user: { password: string }, again: string) {
  const v = validation();
  v.required(name);
  v.min(age, 0, { message: "%s is below %2$s" });
  v.minSize(user.password, 8);
  v.equals(again, user.password);
  v.key("years").max(age, -5);
  return v.errors();
}
`,
}).build();
const { User } = await project.import("out/models.js");

function folderWith(files) {
  const folder = temporaryFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}
const load = (files) => loadMessages(folderWith(files));
const messagesOf = async (values) => (await User.build(values).validate()).map((issue) => issue.message);

describe("validation()", () => {
  test("takes its keys from the source, also when minified", async () => {
    project.write({ "out/small.js": transformSync(project.read("out/models.js"), { minify: true }).code });
    for (const file of ["out/models.js", "out/small.js"]) {
      expect((await project.import(file)).check("", -1, { password: "short" }, "other")).toEqual([
        { key: "name", rule: "required", message: "name is required" },
        { key: "age", rule: "min", message: "age is below 0" },
        { key: "user.password", rule: "minSize", message: "user.password must have a length of at least 8" },
        { key: "again", rule: "equals", message: "again must equal user.password" },
        { key: "years", rule: "max", message: "years must be at most -5" },
      ]);
    }
  });

  test("says so in code that was not enhanced", () => {
    expect(() => validation().required("")).toThrow(NotEnhancedError);
  });
});

describe("message files", () => {
  test("reword rules and name fields", async () => {
    const values = { age: 0, shoes: 1 };
    await load({ messages: "" });
    expect(await messagesOf(values)).toEqual(["name is required", "age.range", "shoes is odd"]);
    await load({
      messages: `name=Full name\nplease=Please\nvalidation.required=&{please} give &{%s}
        age.range=%s: %2$s to %3$s, 100%%\nvalidation.even=%s come in pairs\nvalidation.type.number=%s: digits only`,
    });
    expect(await messagesOf(values)).toEqual(["Please give Full name", "age: 1 to 9, 100%", "shoes come in pairs"]);
    expect((await bind(User, { age: "x" }, { only: ["age"] })).errors[0].message).toBe("age: digits only");
  });

  test("fall back from fr-CA to fr to the default, under interleaved work", async () => {
    await load({ messages: "a=en\nb=en\nc=en", "messages.fr": "a=fr\nb=fr", "messages.fr_CA": "a=ca" });
    const read = (locale) =>
      withLocale(locale, () => setImmediate().then(() => ["a", "b", "c"].map((key) => message(key)).join()));
    expect(await Promise.all(["fr-CA", "fr", "FR-be", "de"].map(read))).toEqual([
      "ca,fr,en",
      "fr,fr,en",
      "fr,fr,en",
      "en,en,en",
    ]);
    expect(message("a")).toBe("en");
  });

  test("have the syntax of properties files", async () => {
    const text = String.raw`# a comment \
      spaced = a = b  
      ! another
      colon: c:\\d
      gap  \u00e9\t\n\ud83d\ude00
      long=one, \
           # two
      odd\ key\==x\ 
      empty
      twice=1
      twice=2\\`;
    await load({ messages: text, "messages.json": "\\u", "messages.fr~": "\\u" });
    const keys = ["spaced", "colon", "gap", "long", "odd key=", "empty", "twice", "!"];
    expect(keys.map((key) => message(key))).toEqual(["a = b", "c:\\d", "é\t\n😀", "one, # two", "x ", "", "2\\", "!"]);
  });

  const text = "name=Prénom \\\n  €\nage=Âge\n";
  test.each([
    ["UTF-8 with a mark", `\ufeff${text}`],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["CR", text.replaceAll("\n", "\r")],
    ["UTF-16LE", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["Windows-1252", Buffer.from(text.replace("€", "\x80"), "latin1")],
  ])("load as %s", async (_name, content) => {
    await loadMessages(pathToFileURL(folderWith({ messages: content })));
    expect([message("name"), message("age")]).toEqual(["Prénom €", "Âge"]);
  });

  test("are refused where encodings are mixed", async () => {
    const folder = folderWith({ messages: Buffer.from("name=Pr\xc3\xa9nom\nage=\xc2ge\n", "latin1") });
    await expect(loadMessages(folder)).rejects.toThrow("line 2 is not UTF-8. Save it as UTF-8.");
  });

  test("keep arguments as text, and survive references in a circle", async () => {
    await load({ messages: "a=&{b}\nb=&{a}\nsecret=x" });
    expect(message("%s and %2$s", "&{secret} %2$s", "$&")).toBe("&{secret} %2$s and $&");
    expect(message("a")).toMatch(/^[ab]$/);
    expect(message("constructor")).toBe("constructor");
  });

  test("that cannot be read leave the loaded ones in place", async () => {
    await load({ messages: "a=kept" });
    await expect(load({ messages: "a=1\nb=C:\\users" })).rejects.toThrow(/messages:2: \\u needs four hex digits/);
    await expect(load({ messages: Buffer.from("a=1", "utf16le") })).rejects.toThrow("UTF-16 without");
    await expect(load({ "other.txt": "" })).rejects.toThrow("has no message files");
    await expect(loadMessages(join(temporaryFolder(), "gone"))).rejects.toThrow("ENOENT");
    expect(message("a")).toBe("kept");
  });
});
