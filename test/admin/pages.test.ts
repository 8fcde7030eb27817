import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { connect, loadMessages, withLocale } from "model-enhancer";
import { admin, controls, html } from "model-enhancer/admin";
import { sqlite } from "model-enhancer/sqlite";
import { tableLog, tracking } from "model-enhancer/tracking";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { temporaryFolder } from "../support/project.js";
import { stores } from "../support/stores.js";
import { clientOf } from "./client.js";
import { adminModels } from "./models.js";

const { Author, Book, Login, Page, Review, Sample, Tag } = await adminModels();
const options = { models: [Author, Book, Login, Page, Review, Sample], authorize: () => "grace", pageSize: 10 };
const { send, submit } = clientOf(admin(options));
const control = (markup, name) => new RegExp(`<(?:input|select|textarea)\\s[^>]*name="${name}"[^>]*>`).exec(markup)[0];

describe.each(stores)("on $name", ({ create }) => {
  let db, statements, ada;
  beforeAll(async () => {
    db = await connect({
      store: await create(),
      plugins: [tracking({ sinks: [tableLog()] })],
      onQuery: () => statements++,
    });
    await db.transaction(async () => {
      ada = await Author.create({ name: "Ada", age: 117 });
      for (let number = 1; number <= 12; number++) {
        const author = number < 3 ? ada : Author.build({ name: `Writer ${number}` });
        await Book.create({
          title: `Book ${number}`,
          author,
          editor: author,
          tags: ["a", "b"].map((name) => Tag.build({ name: name + number })),
        });
      }
    });
  });
  afterAll(() => db.close());
  const titles = async (query) => (await send(`/book?${query}`)).text.match(/Book \d+(?= (?:Ada|Writer))/g);

  test("counts, searches, sorts, filters and pages", async () => {
    expect((await send("/")).text).toContain("Author 11 New Book 12");
    expect(await titles("page=2")).toEqual(["Book 11", "Book 12"]);
    expect(await titles("page=99")).toEqual(["Book 11", "Book 12"]);
    expect(await titles("q=OK 1&order=title desc")).toEqual(["Book 12", "Book 11", "Book 10", "Book 1"]);
    expect(await titles("by=author&id=1&order=-id")).toEqual(["Book 2", "Book 1"]);
    expect(await titles("by=tags&id=5")).toEqual(["Book 3"]);
    expect((await send("/book?q=book&order=title")).markup).toContain('href="/book?q=book&amp;order=title&amp;page=2"');
  });

  test("a list names related records, in as many statements for two rows as for ten", async () => {
    statements = 0;
    const { text, markup } = await send("/book");
    const forTen = statements;
    expect(text).toContain("3 Book 3 Writer 3 Writer 3 a3, b3");
    expect(markup).toContain('href="/author/1"');
    expect(markup).not.toContain('href="/tag');
    statements = 0;
    await send("/book?page=2");
    expect(statements).toBe(forTen);
  });

  test("a masked value shows in its own form alone", async () => {
    for (const path of ["/author", "/author/1/history"]) expect((await send(path)).text).not.toContain("117");
    expect(control((await send("/author/1")).markup, "age")).toContain('value="117"');
    await submit("/author/1", { age: "117", email: "ada@example.com" });
    expect((await ada.refresh()).age).toBe(117);
  });

  test("shows every error at once, with the input kept", async () => {
    const { status, text, markup } = await submit("/book/new", { title: "x", author: "", editor: "999", tags: "1" });
    expect(status).toBe(422);
    for (const error of [
      "Title must have a length of at least 2",
      "Author is required",
      "Editor must be an existing Author",
    ])
      expect(text).toContain(error);
    expect(control(markup, "title")).toMatch(/aria-invalid="true"[^]*value="x"/);
    expect(markup).toContain('name="tags" value="1" checked');
    expect((await submit("/author/1", { age: "many" })).markup).toMatch(/type="text"[^>]*name="age"[^>]*value="many"/);
  });

  test("of two forms sent at once, one is stale", async () => {
    const form = await send("/author/2");
    const answers = await Promise.all(["One", "Two"].map((name) => form.submit({ name })));
    expect(answers.map(({ status }) => status).toSorted()).toEqual([303, 409]);
    expect((await Author.findById(2)).name).toBe(answers[0].status === 303 ? "One" : "Two");
  });

  test("a changed to-many makes a form stale, and a new child does not", async () => {
    const [authorForm, bookForm, deleteForm] = [
      await send("/author/1"),
      await send("/book/4"),
      await send("/book/4/delete"),
    ];
    await Book.find({ id: 4 }).update({ tags: [] });
    await Book.create({ title: "Later", author: ada });
    expect((await bookForm.submit({ title: "Lost" })).status).toBe(409);
    expect((await deleteForm.submit()).status).toBe(409);
    expect((await Book.findById(4)).title).toBe("Book 4");
    expect((await authorForm.submit({ name: "Ada L" })).status).toBe(303);
  });

  test("members that a picker does not list stay", async () => {
    const tags = Array.from({ length: 130 }, (_, at) => Tag.build({ name: `many ${at}` }));
    const book = await Book.create({ title: "Tagged", author: ada, tags });
    const form = await send(`/book/${book.id}`);
    expect(form.text).toContain("30 more are chosen");
    const found = await form.submit({ "_find.tags": "many 129", _action: "_find.tags" });
    const kept = found.fields
      .filter(([name, value]) => name === "tags" && value !== String(tags[129].id))
      .map(([, id]) => id);
    await found.submit({ tags: [...kept, "1"] });
    expect((await (await book.refresh()).tags.load()).map(String)).toEqual(["a1", ...tags.slice(0, 129).map(String)]);
    expect((await send(`/book/${book.id}/history`)).text).toMatch(/Tags many 129, many 0.* and 110 more a1, many 0/);
  });

  test("an edited text keeps its kind of line end", async () => {
    for (const end of ["\n", "\r\n"]) {
      const sample = await Sample.create({ notes: `a${end}b` });
      await submit(`/sample/${sample.id}`, { notes: "a\r\nb\r\nc" });
      expect((await sample.refresh()).notes).toBe(["a", "b", "c"].join(end));
    }
  });

  test("a text key is chosen once, or generated", async () => {
    expect((await submit("/page/new", { id: "new", title: "A" })).headers.get("location")).toBe(
      "/page/~new?done=created",
    );
    expect((await submit("/page/new", { id: "new", title: "B" })).text).toContain("Id is already taken");
    expect((await submit("/page/new", { id: "", title: "" })).headers.get("location")).toMatch(
      /^\/page\/[\da-f-]{36}\?/,
    );
  });

  test("a hook supplies what the form cannot, or the page says that it cannot", async () => {
    expect((await submit("/accounts/new", { name: "full" })).status).toBe(303);
    const { status, text } = await submit("/accounts/new", { name: "bare" });
    expect([status, text]).toEqual([422, expect.stringContaining("A hidden field breaks the rule “required”")]);
  });

  test("deleting names its cascade and explains a refusal; history outlives the record", async () => {
    const refused = await submit("/author/1/delete");
    expect(refused.status).toBe(409);
    expect(refused.text).toContain("Book[1] refers to it");
    expect(refused.markup).toContain('href="/book?by=author&amp;id=1"');

    const review = await Review.create({ book: await Book.findById(5), stars: 5 });
    expect((await send("/book/5/delete")).text).toContain("deleted with it: Reviews: Review[1]");
    expect((await submit("/book/5/delete")).text).toContain("A five-star review stays.");
    expect((await send("/review/1/history")).text).toContain("@NoTracking");
    const open = await send("/book/5");
    await Object.assign(review, { stars: 4 }).save();
    expect((await submit("/book/5/delete")).status).toBe(303);
    expect((await open.submit({ title: "Back" })).status).toBe(404);
    expect((await send("/book/5/history")).text).toMatch(/Deleted grace .* Title Book 5 – Author Writer 5 –/);
  });
});

describe("without tableLog()", () => {
  let db;
  beforeAll(async () => {
    db = await connect({ store: sqlite(":memory:") });
    await Author.create({ name: "Ada" });
    await Sample.create({ line: "one\ntwo" });
  });
  afterAll(() => db.close());

  test("the history page says how to get one", async () => {
    expect(await send("/author/1/history")).toMatchObject({
      status: 200,
      text: expect.stringContaining("keeps no history"),
    });
  });

  test("rules show as constraints", async () => {
    const { markup } = await send("/author/new");
    expect(control(markup, "name")).toMatch(/maxlength="40"[^]* required/);
    expect(control(markup, "email")).toContain('type="email"');
    expect(control(markup, "age")).toContain('type="number" step="1" min="0" max="130"');
    const tags = await clientOf(admin({ ...options, models: [Tag] })).send("/tag/new");
    expect(control(tags.markup, "name")).toContain('pattern="^[a-z\\d ]+$"');
  });

  test("an upload too large to carry over is asked for again", async () => {
    const small = clientOf(admin({ ...options, maxBodyBytes: 10_000 }));
    const { text } = await small.submit("/sample/1", { data: "{", file: new File(["x".repeat(7000)], "big.bin") });
    expect(text).toContain("big.bin is too large to keep");
  });

  test("styles replace a type, a field and the wrapper, each on its own site", async () => {
    const house = {
      types: { string: (field) => html`<input class="house" ${field.attributes} value="${field.value}" />` },
      css: ".house{}",
    };
    const special = controls(house, {
      fields: { "Author.email": (field, standard) => html`<span title="${field.label}">${standard}</span>` },
      wrapper: (field, inner) => html`<section data-errors="${field.errors.length}">${inner}${field.notes}</section>`,
    });
    const [first, second] = [house, special].map((style) => clientOf(admin({ ...options, controls: style })));
    expect(control((await first.send("/author/1")).markup, "email")).toContain("house");
    const { markup } = await second.submit("/author/1", { name: "" });
    expect(markup).toMatch(/<section data-errors="1"><input class="house"[^]*<span title="Email"><input type="email"/);
    expect(markup).toContain(".house{}");
    expect((await send("/author/1")).markup).not.toContain("house");
    expect(control((await first.send("/sample/1")).markup, "line")).toMatch(/^<textarea/);
  });

  test("labels and texts come from the messages", async () => {
    const folder = temporaryFolder();
    writeFileSync(
      join(folder, "messages.fr"),
      "Author=Auteur\nname=Nom\nAuthor.email=Courriel\nSample.state.draft=Brouillon\nadmin.save=Enregistrer\n",
    );
    await loadMessages(folder);
    const { text } = await withLocale("fr", () => submit("/author/new", { name: "", email: "x" }));
    for (const part of ["New Auteur", "Nom is required", "Courriel must be an email address", "Enregistrer"])
      expect(text).toContain(part);
    expect((await withLocale("fr", () => send("/sample"))).text).toContain("Brouillon");
  });
});
