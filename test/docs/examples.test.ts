import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { createProject, root } from "../support/project.js";

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), "utf8");

/** The code blocks that start with a comment naming their file. */
function filesIn(page) {
  const blocks = textOf(page).matchAll(/^```\w+\n((?:\/\/|#) ([\w./-]+\.(?:ts|yml))\n[^]*?)^```/gm);
  return Object.fromEntries([...blocks].map(([, text, name]) => [name, text]));
}

describe.each(pages.filter((page) => Object.keys(filesIn(page)).some((name) => name.startsWith("src/"))))(
  "%s",
  (page) => {
    test("has examples that compile and run", () => {
      const files = filesIn(page);
      const project = createProject(files, { compilerOptions: { types: ["node"] } }).build();
      for (const name of ["main", "seed"].filter((entry) => `src/${entry}.ts` in files)) {
        const { status, stderr } = project.node("--no-warnings", `out/${name}.js`);
        expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
      }
      expect(existsSync(project.path("out/enhancement-report.json"))).toBe(true);
    });
  },
);

test("every link between pages leads somewhere, and the README lists every page", () => {
  const broken = pages.flatMap((page) => {
    const links = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map(([, target]) =>
      join(dirname(page), target),
    );
    return links.filter((target) => !existsSync(join(root, target))).map((target) => `${page}: ${target}`);
  });
  expect(broken).toEqual([]);
  expect(pages.slice(1).filter((page) => !textOf("README.md").includes(`(${page})`))).toEqual([]);
});
