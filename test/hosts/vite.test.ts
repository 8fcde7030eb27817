import { spawn } from "node:child_process";
import { build, createServer } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { root } from "../support/project.js";
import { compilerProcesses, viteOptions } from "./hosts.js";
import { createShop, eventually, expectToFollowEdits, NUMBER_CODE, SHOP } from "./shop.js";

const QUIET = { "src/main.ts": SHOP["src/main.ts"].replace("console.log(types);", "") };

async function serve(project) {
  const server = await createServer(viteOptions(project));
  onTestFinished(() => server.close());
  await eventually(() => expect(server.watcher.getWatched()[project.path("src")]).toContain("kinds.ts"));
  return server;
}

test("the dev server follows edits, and ends the compiler when it closes", async () => {
  const project = createShop(QUIET);
  const server = await serve(project);
  const load = () => server.ssrLoadModule("/src/main.ts");
  await expectToFollowEdits(
    project,
    async () => `${(await load()).types}\n`,
    () =>
      load().then(
        () => "",
        ({ message }) => message,
      ),
  );
  await server.close();
  await expect.poll(() => compilerProcesses(project), { timeout: 30_000 }).toEqual([]);
});

test("after a hot reload the new class takes the old one's place in the open database", async () => {
  const project = createShop({
    "src/database.ts": `import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
export const db = await connect({ store: sqlite(":memory:") });`,
  });
  const server = await serve(project);
  const { Item: Old } = await server.ssrLoadModule("/src/item.ts");
  const { db } = await server.ssrLoadModule("/src/database.ts");
  onTestFinished(() => db.close());
  await Old.create({ code: "a" });
  project.write({ "src/item.ts": SHOP["src/item.ts"].replace("code!", "note?: string;\n  code!") });
  await eventually(async () => expect((await server.ssrLoadModule("/src/item.ts")).Item).not.toBe(Old));
  const { Item } = await server.ssrLoadModule("/src/item.ts");
  await Item.create({ code: "b", note: "new" });
  const items = await Item.findAll();
  expect(items.map((item) => [item instanceof Item, item.code, item.note])).toEqual([
    [true, "a", undefined],
    [true, "b", "new"],
  ]);
  expect((await server.ssrLoadModule("/src/item.ts?raw")).default).toBe(project.read("src/item.ts"));
});

test("builds a solution-style project that uses a linked package's source", async () => {
  const compilerOptions = {
    module: "esnext",
    moduleResolution: "bundler",
    target: "es2022",
    strict: true,
    noEmit: true,
    types: [],
  };
  const project = createShop({
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.node.json" }] },
    "tsconfig.app.json": { compilerOptions, include: ["src"] },
    "tsconfig.node.json": { compilerOptions, include: ["tool.ts"] },
    "tool.ts": "export {};",
    "packages/people/package.json": { name: "people", type: "module", exports: "./index.ts" },
    "packages/people/tsconfig.json": { compilerOptions },
    "packages/people/index.ts": `import { Model, Required } from "model-enhancer";\nexport class Person extends Model { @Required name!: string; }`,
    "src/main.ts": `import { Person } from "people";\nimport { Item } from "./item";\nconsole.log(String(Person.build({})), String(Item.build({})));`,
  });
  project.link("people", project.path("packages/people"));
  await build(viteOptions(project));
  expect(project.node("bundle/main.mjs").output).toBe("Person[] Item[]\n");
});

test("Vitest runs a test outside the tsconfig, and runs it again when a type changes", async () => {
  const project = createShop(
    {
      ...QUIET,
      "vitest.config.js": `import enhance from "model-enhancer/vite";\nexport default { plugins: [enhance()] };`,
      "test/item.test.ts": `import { test } from "vitest";\nimport { types } from "../src/main.js";\ntest("types", () => console.log("code is", types));`,
    },
    { packages: ["vitest"] },
  );
  const child = spawn(
    process.execPath,
    [`${root}/node_modules/vitest/vitest.mjs`, "--watch", "--silent=false", "--reporter=default"],
    { cwd: project.dir },
  );
  onTestFinished(() => void child.kill());
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (chunk) => (log += chunk));
  await eventually(() => expect(log).toMatch(/code is string.*Waiting for file changes/s));
  project.write(NUMBER_CODE);
  await eventually(() => expect(log).toContain("code is number"));
});
