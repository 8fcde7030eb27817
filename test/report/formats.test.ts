import { pathToFileURL } from "node:url";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { launchBrowser, noBrowser } from "../admin/browser.js";
import { createProject } from "../support/project.js";

const MARKUP = "</script><img src=x onerror=alert(1)> | `tick` @everyone";
const FILES = {
  "enhance.yml": "report: [reports/r.json, reports/r.md, reports/r.html]",
  "src/models.ts": `import { Column, Entity, Mask, MaxSize, Model, NoTracking, Transient, Unique } from "model-enhancer";
    export abstract class Named extends Model { @MaxSize(40) name!: string; }
    export class Author extends Named { @Mask age?: number; @Unique email!: string; @Transient draft = ""; boss?: Author; }
    @NoTracking export class Book extends Named { author!: Author; odd!: Odd[]; }
    @Entity({ name: ${JSON.stringify(MARKUP)}, table: "odd" })
    export class Odd extends Model { @Column({ name: "c" }) ${JSON.stringify(MARKUP)}!: string; }
    export const queries = () => [Author.find("byEmail", "a"), Book.find("byName", "b"), Odd.count("id = 1")];`,
};
const crowd = (count) =>
  `import { Model } from "model-enhancer";\n${Array.from(
    { length: count },
    (_, n) => `export class Thing${n} extends Model { name!: string; next?: Thing${(n * 7 + 1) % count}; }
      export const q${n} = () => Thing${n}.find("byName", "x");`,
  ).join("\n")}`;

let small, large;
beforeAll(() => {
  small = createProject(FILES).build();
  large = createProject({ "src/models.ts": crowd(200) }).build("--no-check", "--report", "r.md", "--report", "r.html");
});

test("each format has the same bytes from another folder and compiler", () => {
  const other = createProject(FILES, { typescript: "typescript-6" }).build("--no-check");
  for (const file of ["reports/r.json", "reports/r.md", "reports/r.html"])
    expect(other.read(file)).toBe(small.read(file));
  expect(small.read("out/enhancement-report.json")).toBe(small.read("reports/r.json"));
});

test("--report replaces an earlier report, and no other file", () => {
  const others = { "README.md": "# Mine\n", "index.html": "<title>Mine</title>", "data.json": "{}" };
  const project = createProject({ "src/models.ts": crowd(1), ...others });
  for (const [name, text] of Object.entries(others)) {
    const { status, stderr } = project.enhance("build", "--report", name);
    expect([status, project.read(name)]).toEqual([2, text]);
    expect(stderr).toContain("is no report");
  }
  const earlier = ["json", "md", "html"].map((kind) => [
    `r.${kind}`,
    `<<<<<<< ours\n${small.read(`reports/r.${kind}`)}`,
  ]);
  project.write(Object.fromEntries(earlier));
  project.build(...earlier.flatMap(([name]) => ["--report", name]));
  for (const [name] of earlier) expect(project.read(name)).toContain("Thing0");
});

test("JSON tells of columns, indexes, injected members and queries", () => {
  const { version, models, queries, skipped } = JSON.parse(small.read("reports/r.json"));
  expect([version, ...skipped.map(({ name }) => name)]).toEqual([1, "Named", "Author.draft"]);
  expect(models[2]).toMatchObject({
    name: "Book",
    file: "src/models.ts",
    line: 4,
    tracked: false,
    fields: [{ annotations: ["MaxSize"] }, { column: "author_id", target: "Author" }, { joinTable: "book_odd" }],
    indexes: [{ columns: ["author_id"], unique: false }],
    injected: expect.arrayContaining([{ member: "findById", enhancer: "persistence", static: true }]),
  });
  expect(queries.map(({ indexed }) => indexed)).toEqual([true, false, true]);
});

test("Markdown leads with the queries that lack an index, and keeps names as text", () => {
  const text = small.read("reports/r.md");
  expect(text).toMatch(
    /no indexed column\n\n.*\n.*\n\| `src\/models.ts:7` \| `Book.find\("byName"\)` \| `SELECT .*\n\n### Models/,
  );
  expect(text).toContain("| `Author` | `author` | 5 | yes | `age` |  |");
  expect(text).toContain(`| \`\` ${MARKUP.replace("|", "\\|")} \`\` | \`odd\` |`);
  expect(text.replace(/`` .*? ``|`.*?`/g, "")).not.toMatch(/<img|@everyone/);
});

test("Markdown for 200 models fits a pull request, and says what it leaves out", () => {
  const text = large.read("r.md");
  expect(text.length).toBeLessThan(65_536);
  expect(text).toContain("| `Thing199` | `thing199` |");
  expect(text).toMatch(/<\/details>\n+… and \d+ more models in detail/);
});

describe.skipIf(noBrowser)("HTML in a browser", () => {
  let browser;
  beforeAll(async () => void (browser = await launchBrowser()));
  afterAll(() => browser.close());

  async function open(path, options) {
    const page = await browser.newPage(options);
    const noise = [];
    page.on("request", (request) => request.isNavigationRequest() || noise.push(request.url()));
    for (const event of ["console", "pageerror"]) page.on(event, (message) => noise.push(String(message)));
    await page.goto(pathToFileURL(path).href);
    return { page, noise, shown: () => page.locator("[data-words]:visible > summary > b").allTextContents() };
  }

  test("shows each model, loads nothing, and keeps names as text", async () => {
    const { page, noise, shown } = await open(small.path("reports/r.html"));
    expect(await shown()).toEqual([MARKUP, "Author", "Book"]);
    expect(await page.locator("#m1").innerText()).toMatch(
      /@MaxSize\(40\)[^]*age masked[^]*WHERE t."email" = \?[^]*validation in Named/,
    );
    expect(await page.locator("#m1 pre").first().textContent()).toContain("static findById(id)");
    expect(await page.locator("tr", { hasText: "no indexed column" }).innerText()).toContain('Book.find("byName")');
    expect(await page.locator("text.arrow").allTextContents()).toEqual(["boss", "author", "odd"]);
    expect([await page.locator("img").count(), noise]).toEqual([0, []]);
  });

  test("filters, and a click in the diagram opens a model that was filtered out", async () => {
    const { page, shown } = await open(small.path("reports/r.html"));
    await page.getByRole("searchbox").fill("@MASK");
    expect(await shown()).toEqual(["Author"]);
    await page.getByRole("checkbox").check();
    expect(await page.getByText("No model matches").isVisible()).toBe(true);
    await page.getByRole("searchbox").fill("");
    expect(await shown()).toEqual(["Book"]);
    await page.locator('svg a[href="#m1"]').click();
    expect(await page.locator(":target table").first().isVisible()).toBe(true);
  });

  test("200 models each get a legible box of their own, in light and dark", async () => {
    const { page, noise } = await open(large.path("r.html"), { viewport: { width: 400, height: 800 } });
    const boxes = await page.$$eval("svg rect", (all) => all.map((box) => box.getBoundingClientRect().toJSON()));
    expect(new Set(boxes.map(({ x, y }) => `${x} ${y}`)).size).toBe(200);
    expect(boxes[0].width).toBeGreaterThan(80);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(400);
    const background = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    const light = await background();
    await page.emulateMedia({ colorScheme: "dark" });
    expect(await background()).not.toBe(light);
    expect(noise).toEqual([]);
  });
});
