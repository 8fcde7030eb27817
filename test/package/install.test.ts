import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, test } from "vitest";
import { root, temporaryFolder } from "../support/project.js";

// npm hands its settings down to scripts, and those of this checkout would steer the installs here.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(?:package_|lifecycle_|config_local_prefix)|^NODE_ENV$/.test(name),
  ),
);
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

const application = `import { connect, Model, Required } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";

class Order extends Model {
  @Required item!: string;
}

await connect({ store: sqlite("app.db") });
await Order.create({ item: "tea" });
console.log(String(await Order.find("byItem", "tea").first()));
`;

/** Installs the package into an empty folder, builds one model with it, and runs that. */
function mainJob(source) {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "src"));
  const compilerOptions = { target: "es2022", module: "nodenext", strict: true, rootDir: "src", outDir: "dist" };
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  writeFileSync(join(folder, "tsconfig.json"), JSON.stringify({ compilerOptions }));
  writeFileSync(join(folder, "src/main.ts"), application);
  run(folder, "npm", "install", "--prefer-offline", "--no-audit", source, "typescript");
  run(folder, "npx", "--no-install", "enhance", "build");
  return { folder, printed: run(folder, process.execPath, "dist/main.js") };
}

/** The working tree as a repository of its own, so that nothing here rebuilds the dist/ that other tests use. */
let repository;
beforeAll(() => {
  repository = temporaryFolder();
  for (const name of readdirSync(root).filter((entry) => !["node_modules", ".git", "dist", "bench"].includes(entry))) {
    cpSync(join(root, name), join(repository, name), { recursive: true });
  }
  run(repository, "git", "init", "--quiet");
  run(repository, "git", "add", "--all");
  run(
    repository,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.com",
    "commit",
    "--quiet",
    "--message",
    "Test",
  );
});

test("installs from a git URL, and does its main job", { timeout: 900_000 }, () => {
  expect(mainJob(`git+${pathToFileURL(repository).href}`).printed).toBe("Order[1]\n");
});

test("npm start works on a fresh clone", { timeout: 900_000 }, () => {
  const printed = run(repository, "npm", "start");
  for (const part of [
    "static findById(",
    "Entity User: [name, descr]",
    "post.author.email: 2 comments",
    "POST REMOVE",
  ]) {
    expect(printed).toContain(part);
  }
});

describe("the tarball", () => {
  let tarball;
  beforeAll(() => {
    if (!existsSync(join(repository, "node_modules"))) run(repository, "npm", "ci");
    tarball = join(repository, run(repository, "npm", "pack", "--silent").trim().split("\n").at(-1));
  }, 900_000);

  test("installs with nothing that users do not need, and does its main job", { timeout: 900_000 }, () => {
    const { folder, printed } = mainJob(tarball);
    expect(printed).toBe("Order[1]\n");
    const installed = join(folder, "node_modules/model-enhancer");
    const names = readdirSync(installed).filter((name) => name !== "node_modules");
    expect(names).toEqual(["LICENSE", "README.md", "dist", "enhance.schema.json", "package.json"]);
    const built = readdirSync(join(installed, "dist"), { recursive: true }).filter((name) => extname(name) !== "");
    expect(built.filter((name) => !/\.(?:c?js|d\.c?ts)$/.test(name))).toEqual([join("types", "package.json")]);
  });

  test.each([
    ["publint", ["run", "--strict"], "All good!"],
    ["attw", ["--profile", "strict"], "No problems found"],
  ])("satisfies %s", (tool, flags, verdict) => {
    const options = { cwd: root, env, encoding: "utf8" };
    const { status, stdout, stderr } = spawnSync("npx", ["--no-install", tool, ...flags, tarball], options);
    expect(stdout + stderr).toContain(verdict);
    expect(status).toBe(0);
  });
});

test("the lockfile names no registry", () => {
  const { packages } = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));
  expect(Object.keys(packages).filter((name) => "resolved" in packages[name])).toEqual([]);
});
