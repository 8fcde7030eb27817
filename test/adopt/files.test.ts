import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { applyPatch, parsePatch } from "diff";
import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { beforeAll, expect, test } from "vitest";
import { createProject, root } from "../support/project.js";

const before = (name) => `// Café menu
import { Column, Entity, PrimaryGeneratedColumn } from "typeorm";

@Entity()
export class ${name} {
\t@PrimaryGeneratedColumn()
\tid: number;

\t@Column({ nullable: true })
\tlongName: string;
}
`;

const after = (name) => `// Café menu
import { Column, Model } from "model-enhancer";

export class ${name} extends Model {
\t@Column({ name: "longName" })
\tlongName: string | null;
}
`;

const SAVINGS = {
  Plain: (text) => Buffer.from(text),
  Windows: (text) => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`),
  Wide: (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  Legacy: (text) => Buffer.from(text, "latin1"),
};
const pathOf = (name) => `src/my (entities)/${name}.ts`;
const BROKEN = `${before("Broken")}\nconst = ;\n`;

// Neither TypeORM nor strict null checks are there, as in many projects.
const project = createProject(
  {
    ...Object.fromEntries(Object.entries(SAVINGS).map(([name, save]) => [pathOf(name), save(before(name))])),
    "other/broken.ts": BROKEN,
  },
  { compilerOptions: { strict: false, experimentalDecorators: true } },
);
const bytesOf = (name) => readFileSync(project.path(pathOf(name)));
let preview, untouched, written;

beforeAll(() => {
  preview = project.enhance("adopt", "typeorm", "src/my (entities)");
  untouched = Object.entries(SAVINGS).every(([name, save]) => bytesOf(name).equals(save(before(name))));
  written = project.enhance("adopt", "typeorm", "src/**/*.ts", "other/*.ts", "--write");
});

test("without --write it prints a patch, and changes nothing", () => {
  const patch = parsePatch(preview.stdout).find(({ oldFileName }) => oldFileName === `a/${pathOf("Plain")}`);
  expect(applyPatch(before("Plain"), patch)).toBe(after("Plain"));
  expect(preview.stderr).toBe("Would convert 4 entities in 4 files. Nothing was written; add --write to apply this.\n");
  expect([preview.status, untouched]).toEqual([0, true]);
});

test.each(Object.keys(SAVINGS))("a file saved as %s keeps its encoding and line ends", (name) => {
  expect(bytesOf(name)).toEqual(SAVINGS[name](after(name)));
});

test("a file that does not parse is listed and left", () => {
  expect(written.stderr).toContain("other/broken.ts:13 - left as it was: The file does not parse");
  expect(project.read("other/broken.ts")).toBe(BROKEN);
});

test("a nullable column stays nullable without strict null checks", async () => {
  const { Plain } = await project.build().import(pathOf("Plain").replace("src", "out").replace(".ts", ".js"));
  const db = await connect({ store: sqlite(":memory:") });
  const { id } = await Plain.create({});
  expect((await Plain.findById(id)).longName).toBeNull();
  await db.close();
});

test("a wrong call exits 2", () => {
  expect(project.enhance("adopt", "typeorm", "nowhere/*.ts")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("No TypeScript file matches nowhere/*.ts"),
  });
  expect(project.enhance("adopt", "prisma", "src")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("typeorm"),
  });
});

test("without ts-morph it says what to install", () => {
  const bare = createProject({ "src/a.ts": before("A") }, { packages: [] });
  const { dependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const name of Object.keys(dependencies)) bare.link(name, join(root, "node_modules", name));
  for (const name of ["dist", "package.json"]) cpSync(join(root, name), bare.path(`copy/${name}`), { recursive: true });
  const { status, stderr } = bare.node("copy/dist/cli.js", "adopt", "typeorm", "src");
  expect(status).toBe(1);
  expect(stderr).toContain("npm install --save-dev ts-morph");
  expect(stderr).not.toContain("    at ");
});
