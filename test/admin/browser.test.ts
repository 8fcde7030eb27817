import { readFileSync } from "node:fs";
import { connect } from "model-enhancer";
import { admin } from "model-enhancer/admin";
import { history, tableLog, tracking } from "model-enhancer/tracking";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { stores } from "../support/stores.js";
import { launchBrowser, noBrowser, serve } from "./browser.js";
import { adminModels } from "./models.js";

describe.skipIf(noBrowser)("in a browser without JavaScript", () => {
  let browser, Author, Book, Page, Review, Sample, Tag;
  beforeAll(async () => {
    ({ Author, Book, Page, Review, Sample, Tag } = await adminModels());
    browser = await launchBrowser();
  });
  afterAll(() => browser?.close());

  describe.each(stores)("on $name", ({ create }) => {
    let db, server, context, page, complaints;
    beforeAll(async () => {
      db = await connect({ store: await create(), plugins: [tracking({ sinks: [tableLog()] })] });
      server = await serve(
        admin({ models: [Author, Book, Page, Review, Sample, Tag], authorize: () => "grace", basePath: "/admin" }),
      );
      context = await browser.newContext({
        baseURL: `${server.url}/admin/`,
        javaScriptEnabled: false,
        timezoneId: "Asia/Tokyo",
      });
      page = await context.newPage();
      page.on("console", (message) => /status of 4/.test(message.text()) || complaints.push(message.text()));
    });
    beforeEach(() => void (complaints = []));
    afterEach(() => expect(complaints).toEqual([]));
    afterAll(async () => {
      await context.close();
      server.close();
      await db.close();
    });

    const field = (label) => page.getByLabel(label, { exact: true });
    const loaded = (action) => Promise.all([page.waitForEvent("load"), action]);
    const press = (name) => loaded(page.getByRole("button", { name, exact: true }).click());
    const follow = (name) => loaded(page.getByRole("link", { name, exact: true }).click());
    const said = (role) => page.getByRole(role).first().innerText();

    test("creates, fails validation, edits, reads history and deletes", async () => {
      await Author.create({ name: "First", email: "taken@example.com" });
      await page.goto(".");
      await follow("New Author");
      await field("Name").fill("Ada <b>");
      await field("Email").fill("taken@example.com");
      await field("Age").fill("36");
      await press("Save");
      expect(await page.locator("#field-email-notes").innerText()).toBe("Email is already taken");
      expect(await field("Name").inputValue()).toBe("Ada <b>");

      await field("Email").fill("ada@example.com");
      await loaded(page.keyboard.press("Enter"));
      expect(await said("status")).toBe("Created.");
      await field("Name").fill("Ada King");
      await field("Active").uncheck();
      await press("Save");
      const ada = await Author.find("byEmail", "ada@example.com").first();
      expect(ada).toMatchObject({ name: "Ada King", age: 36, active: false, passwordHash: "hash-of-secret" });

      await follow("History");
      const entries = await page.locator(".timeline > li").allInnerTexts();
      expect(entries[0]).toMatch(/^Changed\s+grace[^]*Name\s+Ada <b>\s+Ada King\s+Active\s+Yes\s+No/);
      expect(entries[1]).toMatch(/^Created\s+grace[^]*Age\s+–\s+\*\*\s/);

      await follow("Delete");
      expect(await Author.findById(ada.id)).not.toBeNull();
      await press("Delete");
      expect(await said("status")).toBe("Deleted.");
      expect(await Author.findById(ada.id)).toBeNull();
    });

    test("a stale form overwrites nothing, and can be saved after a look", async () => {
      const author = await Author.create({ name: "Before" });
      await page.goto(`author/${author.id}`);
      await field("Name").fill("Mine");
      await Author.find({ id: author.id }).update({ name: "Theirs", email: "theirs@example.com" });
      await press("Save");
      expect(await said("alert")).toContain("changed meanwhile");
      expect(await page.locator("#field-name-notes").innerText()).toBe("Changed meanwhile to: Theirs");
      expect((await author.refresh()).name).toBe("Theirs");
      await press("Save");
      expect(await author.refresh()).toMatchObject({ name: "Mine", email: "theirs@example.com" });
    });

    test.each([
      ["empty", {}],
      ["blank", { line: " ", notes: "", remark: "", contact: "", mixed: "", maybe: false, level: 0, at: new Date(0) }],
      [
        "awkward",
        {
          line: "\nfirst\r\nsecond\rthird\n",
          notes: " a\tb &amp; </textarea> \u2028 \u0085 😀 ",
          remark: '  "quoted"\u00a0',
          contact: "zoë@bücher.example",
          ratio: 0.1 + 0.2,
          whole: Number.MAX_SAFE_INTEGER,
          big: 2n ** 63n - 1n,
          price: "12345678901234567890.1000",
          at: new Date("2021-03-04T05:06:07.080Z"),
          day: "0001-01-01",
          flag: true,
          maybe: true,
          mixed: "1",
          data: { b: "x\r\ny", a: 1e21, c: null },
          words: ["", " "],
          file: new Uint8Array([0, 13, 10, 255]),
        },
      ],
      ["extreme", { ratio: 1e-7, whole: -1, mixed: 1, at: new Date("0001-01-01T00:00:10Z"), file: new Uint8Array() }],
    ])("an untouched %s record stays as it is", async (_, values) => {
      const sample = await Sample.create({ ...values, labels: [await Tag.create({ name: "kept" })] });
      const stored = await Sample.findById(sample.id);
      await page.goto(`sample/${sample.id}`);
      await press("Save");
      expect(await said("status")).toContain("Nothing changed");
      await field("State").selectOption("live");
      await press("Save");
      expect({ ...(await Sample.findById(sample.id)) }).toEqual({ ...stored, state: "live" });
      expect((await history(sample)).slice(1).map(({ changes }) => changes)).toEqual([
        { state: { from: "draft", to: "live" } },
      ]);
    });

    test("each control writes its type, and an upload outlives a failed save", async () => {
      await page.goto("sample/new");
      const texts = {
        Notes: "a\nb",
        Ratio: "1.5",
        Big: "9007199254740993",
        Price: "12.50",
        Data: "{oops",
        Words: '["x"]',
      };
      for (const [label, value] of Object.entries({ ...texts, At: "2020-01-02T03:04:05", Day: "2020-02-29" }))
        await field(label).fill(value);
      await field("Flag").check();
      await field("Maybe").selectOption("No");
      await field("Level").selectOption("1");
      await field("Mixed").selectOption({ index: 3 });
      await field("File").setInputFiles({ name: "page.html", mimeType: "text/html", buffer: Buffer.from("<p>\r\n") });
      await press("Save");
      expect(await said("alert")).toMatch(/Data must be .*JSON/);
      await field("Data").fill('{ "a": 1 }');
      await press("Save");
      const sample = await Sample.find().orderBy("id desc").first();
      expect(sample).toMatchObject({
        line: "",
        notes: "a\nb",
        remark: null,
        ratio: 1.5,
        big: 9007199254740993n,
        price: "12.50",
      });
      expect(sample).toMatchObject({
        at: new Date("2020-01-02T03:04:05Z"),
        day: "2020-02-29",
        flag: true,
        maybe: false,
      });
      expect(sample).toMatchObject({ level: 1, mixed: "1", data: { a: 1 }, words: ["x"] });

      const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download").click()]);
      expect(readFileSync(await download.path(), "utf8")).toBe("<p>\r\n");
      await page.getByLabel("Remove the file").check();
      await field("Maybe").selectOption("None");
      await field("Notes").fill("");
      await press("Save");
      expect(await sample.refresh()).toMatchObject({ file: undefined, maybe: null, notes: undefined });
    });

    test("pickers search among more candidates than they list", async () => {
      await db.transaction(async () => {
        for (let number = 1; number <= 60; number++) {
          await Author.create({ name: `writer ${number}` });
          await Tag.create({ name: `topic ${number}` });
        }
      });
      await page.goto("book/new");
      await field("topic 1").check();
      await field("Find Author by text or id").fill("writer 59");
      await loaded(page.keyboard.press("Enter"));
      await field("Author").selectOption("writer 59");
      await field("Find Tags by text or id").fill("topic 60");
      await loaded(page.locator('button[value="_find.tags"]').click());
      await field("topic 60").check();
      expect(await Book.count()).toBe(0);
      await field("Title").fill("Picked");
      await loaded(page.keyboard.press("Enter"));
      const book = await Book.find("byTitle", "Picked").first();
      expect((await book.author.load()).name).toBe("writer 59");
      expect((await book.tags.load()).map(String)).toEqual(["topic 1", "topic 60"]);

      await field("topic 1").uncheck();
      await press("Save");
      expect((await (await book.refresh()).tags.load()).map(String)).toEqual(["topic 60"]);
    });

    test("every text key has a page that its link reaches", async () => {
      const keys = ["new", "a/b c?#%", "..", "~x", "é"];
      for (const id of keys) await Page.create({ id, title: `title of ${id}` });
      for (const id of keys) {
        await page.goto("page");
        await follow(id);
        await field("Parent").selectOption({ value: id });
        await press("Save");
        expect((await Page.findById(id)).parent.id).toBe(id);
      }
    });

    test("no page is wider than a phone", async () => {
      await page.setViewportSize({ width: 360, height: 700 });
      for (const path of [".", "sample", "sample/3", "sample/3/history", "book/new", "book/1/delete"]) {
        await page.goto(path);
        expect(await page.evaluate("document.documentElement.scrollWidth"), path).toBe(360);
      }
    });
  });
});
