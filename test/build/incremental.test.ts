import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import fc from "fast-check";
import { describe, expect, test, vi } from "vitest";
import { cli, createProject } from "../support/project.js";

const head = 'import { Mask, Model, Transient } from "model-enhancer";\n';
const shout = (word) =>
  `export default { name: "shout", enhanceModel(model, edit) { edit.addMember("shout() { return '${word}'; }"); } };`;

/** The states that each file can be in; null is deleted. Some combinations are errors. */
const STATES = {
  "src/kinds.ts": [
    "export type Size = number;\nexport const enum Kind { A = 1 }",
    "export type Size = Date;\nexport const enum Kind { A = 2 }",
  ],
  "src/base.ts": [
    "secret = 1;",
    "@Mask secret = 1;",
    "secret = 2;",
    "@Transient secret = 1;",
    "secret = 1; added?: string;",
  ].map((body) => `${head}export abstract class Base extends Model { ${body} }`),
  "src/user.ts": ["name = '';", "name = ''; age = 0;", "renamed = '';", "name = '"].map(
    (body) => `import { Base } from "./base.js";\nimport { Kind, type Size } from "./kinds.js";
      export class User extends Base { size?: Size; kind = Kind.A; ${body} }`,
  ),
  "src/query.ts": ["byName", "bySecret"].map(
    (query) => `import { User } from "./user.js";\nexport const run = (x: any) => User.find("${query}", x);`,
  ),
  "src/more/extra.ts": [
    null,
    `${head}import type { User } from "../user.js";\nexport class Extra extends Model { user!: User; }`,
  ],
  "enhance.yml": [null, "enhancers: [./shout.js]"],
  "shout.js": [shout("hey"), shout("ho")],
};
const NAMES = Object.keys(STATES);
const compilerOptions = { sourceMap: true, declaration: true };

function put(project, name, state) {
  if (STATES[name][state] === null) rmSync(project.path(name), { force: true });
  else project.write({ [name]: STATES[name][state] });
}

function projectAt(states, typescript) {
  const project = createProject({}, { compilerOptions, typescript });
  for (const name of NAMES) put(project, name, states[name] ?? 0);
  return project;
}

function outputOf(project) {
  const entries = readdirSync(project.path("out"), { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  );
  return Object.fromEntries(
    entries
      .map(({ parentPath, name }) => join(parentPath, name))
      .map((path) => [relative(project.dir, path), readFileSync(path, "utf8")]),
  );
}

const errorsIn = (text) => text.match(/^\S+ - error \w+/gm) ?? [];

describe.each([
  ["typescript", 11, 16],
  ["typescript-5.9", 12, 8],
])("watch mode with %s", (typescript, seed, steps) => {
  test(
    "gives a clean build's output and errors after each of a seeded run of edits",
    { timeout: 400_000 },
    async () => {
      const states = {};
      const project = projectAt(states, typescript);
      const child = spawn(process.execPath, [cli, "build", "--watch"], { cwd: project.dir });
      const log = { stdout: "", stderr: "" };
      for (const stream of ["stdout", "stderr"]) child[stream].on("data", (data) => (log[stream] += data));
      const settled = (check) =>
        vi.waitFor(() => (expect(log.stdout).toContain("Watching for changes."), check()), { timeout: 60_000 });
      let compilers = [];
      try {
        await settled(() => {});
        // The fixed edits are those that only a right idea of what depends on what gets right.
        const fixed = [
          [1, 1],
          [0, 1],
          [2, 2],
          [2, 2],
          [4, 1],
          [4, 1],
        ];
        for (const [file, move] of [
          ...fixed,
          ...fc.sample(fc.tuple(fc.nat(NAMES.length - 1), fc.nat(9)), { seed, numRuns: steps - 6 }),
        ]) {
          const name = NAMES[file];
          const { length } = STATES[name];
          states[name] = ((states[name] ?? 0) + 1 + ((move + length - 2) % (length - 1))) % length;
          const unused = name === "shout.js" && !states["enhance.yml"];
          if (!unused) log.stdout = log.stderr = "";
          put(project, name, states[name]);
          const clean = projectAt(states, typescript);
          const { status, stderr } = clean.enhance("build");
          await settled(() => {
            expect([...new Set(errorsIn(log.stderr))]).toEqual(errorsIn(stderr));
            if (status === 0) expect(outputOf(project)).toEqual(outputOf(clean));
          });
        }
        const children = `/proc/${child.pid}/task/${child.pid}/children`;
        if (existsSync(children)) compilers = readFileSync(children, "utf8").split(" ").filter(Boolean);
      } finally {
        child.kill();
        await once(child, "exit");
      }
      const running = (pid) =>
        existsSync(`/proc/${pid}/cmdline`) && readFileSync(`/proc/${pid}/cmdline`, "utf8") !== "";
      await vi.waitFor(() => expect(compilers.filter(running)).toEqual([]), { timeout: 20_000 });
    },
  );
});

describe("the cache", () => {
  const project = projectAt({ "src/more/extra.ts": 1 });
  const cache = project.path("node_modules/.cache/model-enhancer");
  const isCached = (...flags) => {
    const { status, output } = project.enhance("build", ...flags);
    expect([status, output]).toEqual([0, expect.stringContaining("Enhanced")]);
    return output.includes("up to date");
  };

  test("serves an unchanged project, also after a file is saved as it was", () => {
    expect([isCached(), isCached()]).toEqual([false, true]);
    put(project, "src/user.ts", 0);
    expect(isCached()).toBe(true);
  });

  test("misses after a change of content, of an option or of the output", () => {
    put(project, "src/base.ts", 2);
    expect(isCached()).toBe(false);
    expect(project.read("out/base.js")).toContain(": 2");
    expect(isCached("--no-check")).toBe(false);
    expect(isCached()).toBe(false);
    project.write({ "out/user.js": "" });
    expect(isCached()).toBe(false);
    expect(project.read("out/user.js")).toContain("$register");
  });

  test("removes the output of a deleted source, and nothing else", () => {
    project.write({ "out/mine.txt": "kept" });
    put(project, "src/more/extra.ts", 0);
    expect(isCached()).toBe(false);
    expect([existsSync(project.path("out/more")), project.read("out/mine.txt")]).toEqual([false, "kept"]);
  });

  test("is ignored when damaged", () => {
    const before = outputOf(project);
    for (const name of readdirSync(cache).filter((file) => file.endsWith(".json"))) {
      writeFileSync(
        join(cache, name),
        readFileSync(join(cache, name), "utf8").replace('"models":1', '"models":7').slice(0, -1),
      );
    }
    expect(isCached()).toBe(false);
    expect(outputOf(project)).toEqual(before);
  });

  test("does not follow a project to another folder", () => {
    const copy = projectAt({ "src/user.ts": 1 });
    cpSync(cache, copy.path("node_modules/.cache/model-enhancer"), { recursive: true });
    expect(copy.build().read("out/user.js")).toContain("age");
  });
});
