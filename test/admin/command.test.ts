import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync } from "node:fs";
import { request } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { cli, createProject, root } from "../support/project.js";
import { textOf } from "./client.js";

const project = createProject(
  {
    "idle.js": "export {};",
    "start.cjs": `
      const { connect } = require("model-enhancer");
      const { sqlite } = require("model-enhancer/sqlite");
      require("./out/tag.js");
      setInterval(() => {}, 1000);
      exports.default = () => connect({ store: sqlite(":memory:"), plugins: [{ name: "p", onStop: () => console.log("stopped") }] });`,
  },
  { compilerOptions: { types: ["node"] } },
);
for (const name of ["src", "data.yml"])
  cpSync(join(root, "fixtures/blog", name), project.path(name), { recursive: true });
project.build();

async function start(module) {
  const child = spawn(process.execPath, [cli, "admin", module], { cwd: project.dir });
  onTestFinished(() => void child.kill());
  let output = "";
  const link = await new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr])
      stream.on("data", (chunk) => /Ctrl\+C/.test((output += chunk)) && resolve(new URL(/http:\S+/.exec(output)[0])));
    child.on("close", () => reject(new Error(output)));
  });
  const signIn = async () => ({
    cookie: (await fetch(link, { redirect: "manual" })).headers.get("set-cookie").split(";")[0],
  });
  const read = async (path, headers) => textOf(await (await fetch(link.origin + path, { headers })).text());
  return { child, link, signIn, read, output: () => output };
}

test("serves the blog sample on loopback, to the one browser that used the link", async () => {
  const { link, signIn, read } = await start("out/admin.js");
  expect(link.hostname).toBe("127.0.0.1");
  for (const path of ["/", "/?token=guess"]) expect((await fetch(link.origin + path)).status).toBe(403);
  const headers = await signIn();
  expect(await read("/post", headers)).toContain("Let the build write the finders");
  expect((await fetch(link, { redirect: "manual" })).status).toBe(403);
  const [foreign] = await once(
    request(link.origin, { headers: { ...headers, host: `other.test:${link.port}` } }).end(),
    "response",
  );
  expect(foreign.statusCode).toBe(403);
  expect(project.enhance("admin", "out/admin.js", "--port", link.port)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("Choose another"),
  });
});

test("takes a TypeScript module", async () => {
  const { signIn, read } = await start("src/admin.ts");
  expect(await read("/tag", await signIn())).toContain("Compilers");
});

test("calls a default function, shows every model, and closes the database when interrupted", async () => {
  const { child, signIn, read, output } = await start("start.cjs");
  expect(await read("/", await signIn())).toContain("Tag 0");
  child.kill("SIGINT");
  expect(await once(child, "close")).toEqual([0, null]);
  expect(output()).toContain("stopped");
});

test.each([
  [["missing.js"], 2, "There is no file missing.js"],
  [["idle.js", "--port", "x"], 2, "A port is a number"],
  [["idle.js"], 1, "idle.js left no database open"],
])("enhance admin %j exits with %i", (args, status, message) => {
  expect(project.enhance("admin", ...args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});
