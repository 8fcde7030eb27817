import { expect, test } from "vitest";
import { compilerProcesses } from "./hosts.js";
import { createShop, METADATA, NUMBER_CODE, THROWING } from "./shop.js";

const run = (project, entry = "src/main.ts") => project.node("--import", "model-enhancer/register", entry);

test("a second run sees a changed type, and leaves no compiler", () => {
  const project = createShop();
  expect(run(project).output).toBe("string\n");
  project.write(NUMBER_CODE);
  expect(run(project).output).toBe("number\n");
  expect(compilerProcesses(project)).toEqual([]);
});

test.each(["module", "commonjs"])("a stack trace has the user's lines as %s", (type) => {
  const project = createShop(THROWING.files, { type });
  const { status, stderr } = run(project);
  expect(stderr).toContain(project.path(THROWING.place));
  expect(status).toBe(1);
});

test("import and require share a CommonJS model and one run time", () => {
  const project = createShop({
    "src/old.cts": `import enhancer = require("model-enhancer");\nexport class Old extends enhancer.Model { name = ""; }`,
    "src/barrel.cts": `export * from "./old.cjs";\nexport const extra = 1;`,
    "src/main.ts": `import { createRequire } from "node:module";
import { Model } from "model-enhancer";
import { extra, Old } from "./barrel.cjs";
console.log(Old === createRequire(import.meta.url)("./old.cjs").Old, Old.build({}) instanceof Model, extra);`,
  });
  expect(run(project).output).toBe("true true 1\n");
});

test("resolves as TypeScript does, also with a tsconfig in UTF-16", () => {
  const says = (word) => `console.log("${word}");\nexport {};`;
  const project = createShop(
    {
      "package.json": { type: "module", imports: { "#*": "./src/*.js" } },
      "src/bare.ts": says("bare"),
      "src/folder/index.ts": says("folder"),
      "src/both.ts": says("source"),
      "src/both.js": says("stale"),
      "src/aliased.ts": says("paths"),
      "src/private.ts": says("imports"),
      "src/main.ts": ["./bare", "./folder", "./both.js", "~/aliased", "#private"]
        .map((name) => `import "${name}";`)
        .join("\n"),
      "start.js": `import "./src/main.js";`,
    },
    { compilerOptions: { module: "esnext", moduleResolution: "bundler", paths: { "~/*": ["./src/*"] } } },
  );
  project.write({ "tsconfig.json": Buffer.from(`\uFEFF${project.read("tsconfig.json")}`, "utf16le") });
  expect(run(project, "start.js").output).toBe("bare\nfolder\nsource\npaths\nimports\n");
});

test("a CommonJS entry runs once, as the main module, and imports an ES module", () => {
  const project = createShop({
    "src/start.cts": `declare const require: { main: unknown }, module: unknown;
console.log(require.main === module);
void import("./item.js").then(({ Item }) => console.log(String(Item.build({}))));`,
  });
  expect(run(project, "src/start.cts").output).toBe("true\nItem[]\n");
});

test("a module that runs as CommonJS is in strict mode, whatever the tsconfig says", () => {
  const main = `export {};\nconsole.log((function (this: unknown) { return typeof this; })());`;
  const project = createShop({ "src/main.ts": main }, { type: "commonjs", compilerOptions: { strict: undefined } });
  expect(run(project).output).toBe("undefined\n");
});

test("keeps decorator metadata", () => {
  const project = createShop(METADATA.files, { compilerOptions: METADATA.compilerOptions });
  expect(run(project).output).toBe(METADATA.printed);
});

test("refuses a model outside the tsconfig", () => {
  const project = createShop({
    "seed.ts": `import { Model } from "model-enhancer";\nclass Seed extends Model {}\nconsole.log(Seed);`,
  });
  const { status, stderr } = run(project, "seed.ts");
  expect(stderr).toContain("seed.ts:2:1 - error ENH7001");
  expect(status).toBe(1);
});

test("enhances the models of a referenced project", () => {
  const project = createShop({
    "tsconfig.json": {
      compilerOptions: { module: "nodenext", strict: true, skipLibCheck: true, types: [] },
      include: ["app"],
      references: [{ path: "./src" }],
    },
    "src/tsconfig.json": {
      compilerOptions: {
        module: "nodenext",
        strict: true,
        composite: true,
        outDir: "../out",
        types: [],
        skipLibCheck: true,
      },
    },
    "app/main.ts": `import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { Item } from "../src/item.js";
import { Model } from "model-enhancer";
class Order extends Model { item!: Item; }
await connect({ store: sqlite(":memory:") });
await Order.create({ item: Item.build({ code: "a" }) });
console.log(String((await Order.findById(1))!.item));
export {};`,
  });
  project.build("-p", "src");
  expect(run(project, "app/main.ts").output).toBe("Item[1]\n");
});
