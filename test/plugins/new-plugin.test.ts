import { spawnSync } from "node:child_process";
import { delimiter } from "node:path";
import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

const MAIN = `import { Model } from "model-enhancer";
import { AuditStamp } from "@acme/audit-stamp/annotations";
@AuditStamp class Car extends Model { brand = "Saab"; }
interface Car { summary(): string }
console.log(new Car().summary());`;

test("the new package builds, passes its own test, and enhances a project", async () => {
  const manifest = { type: "module", dependencies: { "model-enhancer": "file:vendor/model-enhancer.tgz" } };
  const project = createProject({
    "package.json": manifest,
    "enhance.yml": 'enhancers: ["@acme/audit-stamp"]',
    "src/main.ts": MAIN,
  });
  expect(project.enhance("new-plugin", "@acme/audit-stamp")).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("cd audit-stamp"),
  });
  const { scripts, devDependencies } = JSON.parse(project.read("audit-stamp/package.json"));
  expect(devDependencies["model-enhancer"]).toBe("file:../vendor/model-enhancer.tgz");

  project.link(".bin/tsc", project.path("node_modules/typescript/bin/tsc"));
  const env = { PATH: project.path("node_modules/.bin") + delimiter + process.env.PATH };
  const run = spawnSync(scripts.test, { cwd: project.path("audit-stamp"), env, shell: true, encoding: "utf8" });
  expect(run.stdout + run.stderr).toMatch(/pass 1\n.*fail 0/);

  project.link("@acme/audit-stamp", project.path("audit-stamp"));
  expect(project.build().node("out/main.js").output).toBe("brand: Saab\n");
});

test("it overwrites nothing, and refuses a name that is no package name", () => {
  const project = createProject({ "taken/notes.txt": "mine" });
  expect(project.enhance("new-plugin", "taken")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("already exists"),
  });
  expect(() => project.read("taken/package.json")).toThrow("ENOENT");
  for (const name of ["../up", "My Plugin"]) expect(project.enhance("new-plugin", name).status).toBe(2);
});
