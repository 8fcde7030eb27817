import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { diagnosticsPage } from "../../scripts/diagnostics-page.js";
import { CATALOGUE } from "../../transformers/diagnostics/catalogue.js";
import { root } from "../support/project.js";

test("docs/diagnostics.md is current", async () => {
  const page = readFileSync(join(root, "docs/diagnostics.md"), "utf8");
  expect(page, "Run: node scripts/diagnostics-page.js").toBe(await diagnosticsPage());
});

test("each diagnostic has a code of its own, and words that say what it means", () => {
  const entries = Object.values(CATALOGUE);
  expect(new Set(entries.map(([code]) => code)).size).toBe(entries.length);
  expect(entries.filter(([, message, , meaning]) => /^\{\w+\}$/.test(meaning ?? message))).toEqual([]);
});
