import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { createProject, root } from "./project.js";

/**
 * The folders of fixtures/cases/run or fixtures/cases/errors. `expected` is what src/main.ts prints, or one line of
 * `file:line:column CODE` for each diagnostic.
 */
export function listCases(kind) {
  const parent = join(root, "fixtures/cases", kind);
  return readdirSync(parent).map((name) => {
    const folder = join(parent, name);
    const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && !["expected.txt", "options.json"].includes(entry.name))
      .map((entry) => join(entry.parentPath, entry.name));
    const files = Object.fromEntries(paths.map((path) => [relative(folder, path), readFileSync(path)]));
    const read = (file, fallback) =>
      existsSync(join(folder, file)) ? readFileSync(join(folder, file), "utf8") : fallback;
    const options = JSON.parse(read("options.json", "{}"));
    /** A project of the case's files. `more` takes the options of createProject. */
    const project = (more = {}) =>
      createProject(files, {
        ...options,
        ...more,
        compilerOptions: { ...options.compilerOptions, ...more.compilerOptions },
      });
    return { name, files, options, expected: read("expected.txt"), project };
  });
}

/** The diagnostics in a host's output, in the form of expected.txt. */
export function diagnosticLines(output) {
  const found = [...output.matchAll(/(src\/.+?):(\d+):(\d+) - (?:error|warning) (\w+):/g)];
  return found.map(([, file, line, column, code]) => `${file}:${line}:${column} ${code}\n`).join("");
}
