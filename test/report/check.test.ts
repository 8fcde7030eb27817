import { spawnSync } from "node:child_process";
import { beforeAll, describe, expect, test } from "vitest";
import { cli, createProject } from "../support/project.js";

const HEAD = `import { Column, Entity, Hidden, Inverse, JoinTable, Mask, Model, NoTracking, Transient, type Int } from "model-enhancer";
export class A extends Model {} export class B extends Model {}`;

/** A model before and after, and what the check says. */
const CHANGES = {
  Gone: ["{}", undefined, 'ENH6001 The model Gone (table "gone") is in the baseline, and was removed.'],
  Dropped: ["{ x = 1 }", "{}", 'ENH6001 The column "x" of Dropped.x is in the baseline'],
  Unstored: ["{ x = 1 }", "{ @Transient x = 1 }", 'ENH6001 The column "x" of Unstored.x'],
  Unjoined: ["{ x!: A[] }", "{}", 'ENH6001 The join table "unjoined_x" of Unjoined.x'],
  Retyped: ["{ x!: number }", "{ x!: Int }", "ENH6002 Retyped.x changed its type from number to int."],
  Items: ["{ x!: string[] }", "{ x!: number[] }", "ENH6002 Items.x changed its type from string[] to number[]."],
  Retargeted: ["{ x!: A }", "{ x!: B }", "ENH6002 Retargeted.x changed its type from A to B."],
  Narrowed: ['{ x!: "a" | "b" | "c" }', '{ x!: "a" | "c" }', 'ENH6002 Narrowed.x no longer allows "b".'],
  Needed: ["{ x?: string }", "{ x!: string }", "ENH6002 Needed.x is no longer nullable."],
  Moved: [
    "{ x = 1 }",
    '{ @Column({ name: "y" }) x = 1 }',
    'ENH6002 Moved.x moved from the column "x" to the column "y".',
  ],
  Joined: ["{ x!: A[] }", '{ @JoinTable({ ownerColumn: "o" }) x!: A[] }', "ENH6002 Joined.x changed its join columns"],
  Tabled: ["{}", '@Entity({ table: "t" }) {}', 'ENH6002 Tabled moved from the table "tabled" to "t".'],
  Keyed: ["{}", "<string> {}", "ENH6002 Keyed changed its key type from int to string."],
  Untracked: ["{}", "@NoTracking {}", "ENH6003 Untracked is no longer tracked."],
  Unmasked: ["{ @Mask x = 1 }", '{ @Column({ name: "x" }) y = 1 }', "ENH6004 Unmasked.y is no longer masked by @Mask."],
  Unhidden: ["{ @Hidden x = 1 }", "{ @Mask x = 1 }", "ENH6004 Unhidden.x is no longer masked by @Hidden."],
};
const HARMLESS = {
  Added: [undefined, "{}"],
  Grown: ["{ x = 1; y = 2 }", "{ z?: Date; y = 2; x = 1 }"],
  Renamed: ["{ @Mask x = 1 }", '{ @Hidden @Column({ name: "x" }) y = 1 }'],
  Widened: ['{ x!: "a" | "b" }', '{ x!: "a" | "b" | "c" }'],
  Tracked: ["@NoTracking { @Transient x = 1 }", "{}"],
  Tree: ['{ up?: Tree; @Inverse("up") down!: Tree[] }', "{ up?: Tree }"],
};

function source(changeSide, harmlessSide) {
  const classes = (cases, side) =>
    Object.entries(cases).map(([name, sides]) =>
      sides[side]?.replace(/^(@.*? (?={ @|{}))?/, `$1export class ${name} extends Model`),
    );
  return [HEAD, ...classes(CHANGES, changeSide), ...classes(HARMLESS, harmlessSide)].join("\n");
}

let project;
beforeAll(() => {
  project = createProject({ "src/a,b.ts": source(0, 0) }).build("--report", "baseline.json");
});

test("additions, moved lines and a baseline saved as UTF-16 pass", () => {
  const saved = Buffer.from(`\uFEFF${project.read("baseline.json").replaceAll("\n", "\r\n")}`, "utf16le");
  project.write({ "src/a,b.ts": `\n\n${source(0, 1)}`, "saved.json": saved });
  expect(project.enhance("check", "--baseline", "saved.json")).toMatchObject({
    status: 0,
    output: "No errors in 24 models and 0 queries.\n",
  });
});

describe("a change that can lose data or protection", () => {
  let status, result;
  beforeAll(() => {
    project.write({ "src/a,b.ts": source(1, 1) });
    const run = project.enhance("check", "--baseline", "baseline.json", "--format", "json");
    [status, result] = [run.status, JSON.parse(run.stdout)];
  });

  test("exits 1, with one diagnostic each", () => {
    expect([status, result.ok, result.diagnostics.length]).toEqual([1, false, Object.keys(CHANGES).length]);
  });

  test.each(Object.keys(CHANGES).map((name, at) => [name, at]))("%s", (name, at) => {
    const { code, message, file, line } = result.diagnostics[at];
    expect(`${code} ${message}`).toContain(CHANGES[name][2]);
    expect([file, line]).toEqual(name === "Gone" ? ["baseline.json", undefined] : ["src/a,b.ts", at + 3]);
  });

  test("is an annotation for GitHub, with a path from the workspace", () => {
    const args = [cli, "check", "-p", "..", "--baseline", "../baseline.json", "--format", "github"];
    const env = { ...process.env, GITHUB_WORKSPACE: project.dir };
    const run = spawnSync(process.execPath, args, { cwd: project.path("src"), env, encoding: "utf8" });
    expect(run.status).toBe(1);
    expect(run.stdout).toMatch(
      /^::error file=src\/a%2Cb.ts,line=16,col=\d+,title=ENH6003::Untracked is no longer tracked.%0ARemove/m,
    );
    expect(run.stdout).toMatch(/\nFound 16 errors.\n$/);
  });
});

test.each([
  [undefined, "does not exist"],
  ["## Enhancement report", "is not JSON"],
  ['{ "name": "app" }', "is not an enhancement report"],
  ['{ "version": 2, "models": [] }', "has version 2"],
  ['{ "version": 1, "models": [{ "name": "A", "table": "a", "fields": [null] }] }', "is damaged at models[0]"],
])("the baseline %j is a wrong call, never a pass", (content, reason) => {
  if (content) project.write({ "bad.json": content });
  expect(project.enhance("check", "--baseline", "bad.json")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`ENH6005: The baseline bad.json ${reason}`),
  });
});

test("a project that cannot be opened is still reported in the format asked for", () => {
  project.write({ "enhance.yml": "\nreprot: a.md" });
  const { status, stdout } = project.enhance("check", "--format", "json");
  expect([status, JSON.parse(stdout).diagnostics]).toMatchObject([
    1,
    [{ code: "ENH5006", file: "enhance.yml", line: 2 }],
  ]);
  expect(project.enhance("check", "--format", "xml").status).toBe(2);
});
