import { stripVTControlCharacters } from "node:util";
import { describe, expect, test } from "vitest";
import { diagnosticLines, listCases } from "../support/cases.js";

/** `tspc` prints a code of the compiler's kind before ours, and esbuild has an order of its own. */
function linesOf(output) {
  const text = stripVTControlCharacters(output).replace(/TS9\d{4}: (?=ENH)/g, "");
  return diagnosticLines(text).split("\n").toSorted();
}

/** Runs every case in each of `hosts`. */
export function runCases(hosts) {
  describe.each(Object.keys(hosts))("%s", (name) => {
    const { options, run } = hosts[name];
    const prepare = (item) => {
      const project = item.project(options);
      project.link("libsql", new URL("../../node_modules/libsql", import.meta.url));
      return project;
    };

    test.each(listCases("run"))("runs $name", async (item) => {
      const { status, stdout, output } = await run(prepare(item));
      expect(status, output).toBe(0);
      expect(stdout).toBe(item.expected);
    });

    test.each(listCases("errors"))("refuses $name", async (item) => {
      const { status, output } = await run(prepare(item));
      expect(linesOf(output), output).toEqual(item.expected.split("\n").toSorted());
      expect(status).not.toBe(0);
    });
  });
}
