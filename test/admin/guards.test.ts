import { once } from "node:events";
import { createServer, request } from "node:http";
import { buildSync } from "esbuild";
import { connect } from "model-enhancer";
import { admin, toNodeListener } from "model-enhancer/admin";
import { sqlite } from "model-enhancer/sqlite";
import { tableLog, tracking } from "model-enhancer/tracking";
import { afterAll, describe, expect, test } from "vitest";
import { root } from "../support/project.js";
import { serve } from "./browser.js";
import { clientOf } from "./client.js";
import { adminModels } from "./models.js";

const { Author, Book, Login, Page, Review, Sample } = await adminModels();
const db = await connect({ store: sqlite(":memory:"), plugins: [tracking({ sinks: [tableLog()] })] });
afterAll(() => db.close());

const MARKUP = `"'><script>alert(1)</script>`;
const ada = await Author.create({ name: MARKUP });
const book = await Book.create({ title: MARKUP, author: ada });
await Sample.create({
  line: MARKUP,
  notes: `</textarea>${MARKUP}`,
  data: { [MARKUP]: MARKUP },
  file: Buffer.from(MARKUP),
});
await Page.create({ id: MARKUP, title: MARKUP });

const failures = [];
const options = {
  models: [Author, Book, Login, Page, Review, Sample],
  authorize: (incoming) => incoming.headers.get("x-user"),
  maxBodyBytes: 20_000,
  onError: (error) => failures.push(error.message),
};
const handler = admin(options);
const client = clientOf(handler, { "x-user": MARKUP });
const PATHS = [
  "/",
  "/author",
  "/author/new",
  "/author/1",
  "/author/1/delete",
  "/author/1/history",
  "/book",
  "/book/1",
  "/sample/1",
];

test.each([
  [{ authorize: undefined }, /needs authorize/],
  [{ models: [] }, /needs models/],
  [{ basePath: "admin" }, /basePath/],
  [{ pageSize: 0 }, /pageSize/],
  [{ controls: { fields: { "Author.nmae": () => {} } } }, /no field "Author.nmae"/],
  [{ controls: { types: { text: () => {} } } }, /no type "text"/],
])("refuses the options %j", (wrong, message) => {
  expect(() => admin({ ...options, ...wrong })).toThrow(message);
});

test("authorize guards every route, and a refusal names no model", async () => {
  for (const path of [...PATHS, "/sample/1/download/file", "/nothing"]) {
    for (const method of ["GET", "POST"]) {
      const { status, text } = await clientOf(handler).send(path, { method });
      expect([path, status]).toEqual([path, 403]);
      expect(text).not.toContain("Author");
    }
  }
  expect((await clientOf(admin({ ...options, authorize: () => true })).send("/")).status).toBe(403);
});

test("a write needs POST, the token of its cookie and actor, and its own origin", async () => {
  const form = await client.send("/author/1");
  const other = await clientOf(handler, { "x-user": MARKUP }).send("/author/1");
  const refused = [
    await form.submit({ name: "x", _csrf: [] }),
    await form.submit({ name: "x", _csrf: Object.fromEntries(other.fields)._csrf }),
    await form.submit({ name: "x" }, { headers: { cookie: "" } }),
    await form.submit({ name: "x" }, { headers: { "x-user": "someone else" } }),
    await form.submit({ name: "x" }, { headers: { origin: "http://elsewhere.test" } }),
    await form.submit({ name: "x" }, { headers: { "sec-fetch-site": "same-site" } }),
    await client.send("/author/1/delete", { method: "POST" }),
  ];
  expect(refused.map(({ status }) => status)).toEqual(refused.map(() => 403));
  const put = await form.submit({ name: "x" }, { method: "PUT" });
  expect([put.status, put.headers.get("allow")]).toEqual([405, "GET, HEAD, POST"]);
  expect((await ada.refresh()).name).toBe(MARKUP);
});

test("a form outlives the handler that made it", async () => {
  let current = handler;
  const form = await clientOf((incoming) => current(incoming), { "x-user": "grace" }).send("/author/1");
  current = admin(options);
  expect((await form.submit()).status).toBe(303);
});

test("data stays text, and hidden fields stay away, on every page", async () => {
  const more = [
    `/page/${encodeURIComponent(MARKUP)}`,
    "/page",
    "/sample",
    "/sample/1/history",
    `/book?q=${encodeURIComponent(MARKUP)}`,
  ];
  for (const path of [...PATHS, ...more]) {
    const { status, markup, headers } = await client.send(path);
    expect([path, status]).toEqual([path, 200]);
    expect(markup).not.toMatch(/<script|passwordHash|password hash|hash-of/i);
    expect(headers.get("content-security-policy")).toMatch(/^default-src 'none'; style-src 'sha256-/);
  }
});

test("hidden, read-only and generated fields are not bound", async () => {
  const { id } = await Author.create({ name: "Bound" });
  await client.submit(`/author/${id}`, {
    name: "Renamed",
    passwordHash: "x",
    role: "owner",
    id: "99",
    books: String(book.id),
  });
  expect(await Author.findById(id)).toMatchObject({ name: "Renamed", passwordHash: "hash-of-secret", role: "reader" });
  expect((await book.refresh()).author.id).toBe(ada.id);
});

test("a download is an attachment", async () => {
  const { markup, headers } = await client.send("/sample/1/download/file");
  expect(markup).toBe(MARKUP);
  expect(Object.fromEntries(headers)).toMatchObject({
    "content-type": "application/octet-stream",
    "content-disposition": 'attachment; filename="sample-1-file.bin"',
    "x-content-type-options": "nosniff",
  });
});

test.each([
  ...["/tag", "/author/99", "/author/x", "/author/01", "/author/1e99", "/author/%E0", "/page/%00"].map((path) => [
    path,
    404,
  ]),
  ...["/author/99/history", "/author/99/delete", "/author/1/x", "/author/1/download/passwordHash"].map((path) => [
    path,
    404,
  ]),
  ...[
    "page=0",
    "page=x",
    "order=passwordHash",
    "order=books",
    "order=name;drop",
    "q=%00",
    `q=${"x".repeat(201)}`,
    "by=name&id=1",
  ].map((query) => [`/author?${query}`, 400]),
  ["/book?by=author&id=x", 400],
])("%s gets %i", async (path, status) => {
  expect((await client.send(path)).status).toBe(status);
});

test("a damaged form gets 400", async () => {
  const broken = { method: "POST", body: "x", headers: { "content-type": "multipart/form-data; boundary=b" } };
  expect((await client.send("/author/1", broken)).status).toBe(400);
  for (const values of [{ _seen: [] }, { _seen: "%:a:b" }, { title: new File(["x"], "x") }, { tags: "x" }])
    expect((await client.submit("/book/1", values)).status).toBe(400);
});

test("an unexpected error goes to onError, not to the page", async () => {
  const { id } = await Review.create({ book, stars: 0 });
  const { status, text } = await client.submit(`/review/${id}/delete`);
  expect(status).toBe(500);
  expect(text).not.toContain("internal detail");
  expect(failures).toEqual(["internal detail"]);
});

describe("through node:http", () => {
  const headers = { "x-user": "grace", "content-type": "application/x-www-form-urlencoded" };

  test("a body past the limit gets 413, with or without a length, and the server goes on", async () => {
    const server = await serve(handler);
    const large = "x".repeat(3_000_000);
    for (const body of [large, new Blob([large]).stream()]) {
      const response = await fetch(`${server.url}/author/new`, { method: "POST", body, headers, duplex: "half" });
      expect([response.status, await response.text()]).toEqual([413, expect.stringContaining("20,000 bytes")]);
    }
    const [odd] = await once(request(server.url, { headers: { host: "a/b" } }).end(), "response");
    expect(odd.statusCode).toBe(400);
    expect((await fetch(server.url, { method: "HEAD", headers })).status).toBe(200);
    server.close();
  });

  test("works under a mount path, after a body parser", async () => {
    const listener = toNodeListener(admin({ ...options, basePath: "/staff/" }));
    const server = createServer(async (incoming, outgoing) => {
      const body = Object.fromEntries(new URLSearchParams((await incoming.toArray()).join("")));
      listener(Object.assign(incoming, { body, originalUrl: incoming.url, url: incoming.url.slice(6) }), outgoing);
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const url = `http://127.0.0.1:${server.address().port}/staff/author/new`;
    const form = await fetch(url, { headers });
    const body = new URLSearchParams({
      name: "Parsed",
      _csrf: /name="_csrf" value="(.+?)"/.exec(await form.text())[1],
    });
    const saved = await fetch(url, {
      method: "POST",
      body,
      redirect: "manual",
      headers: { ...headers, cookie: form.headers.get("set-cookie").split(";")[0] },
    });
    expect(saved.headers.get("location")).toBe(
      `/staff/author/${(await Author.find("byName", "Parsed").first()).id}?done=created`,
    );
    server.closeAllConnections();
    server.close();
  });
});

test("an application that does not import the pages carries none of their code", () => {
  const bundle = (...entries) => {
    const contents = entries.map((entry) => `export * from "./dist/${entry}.js";`).join("");
    const settings = {
      bundle: true,
      write: false,
      format: "esm",
      platform: "node",
      packages: "external",
      logLevel: "error",
    };
    return buildSync({ stdin: { contents, resolveDir: root }, ...settings }).outputFiles[0].text;
  };
  expect(bundle("index", "sqlite", "tracking")).not.toMatch(/_csrf|<form/);
  expect(bundle("admin")).toMatch(/_csrf/);
});
