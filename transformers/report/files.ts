import { createRequire } from "node:module";
import { extname } from "node:path";
import type { OutputFile } from "../compiler/compiler.js";
import type { Analysis } from "../pipeline.js";
import type * as Pages from "./pages.js";
import { reportOf } from "./report.js";

/** Built as an entry point of its own, so that a build which writes only JSON does not load it. */
function pages(): typeof Pages {
  return createRequire(import.meta.url)("./report-pages.js") as typeof Pages;
}

/** The report at each of `paths`, which are absolute, in the format that the extension names. */
export function reportFiles(analysis: Analysis, paths: readonly string[]): OutputFile[] {
  if (paths.length === 0) return [];
  const report = reportOf(analysis);
  const contentFor = (extension: string): string => {
    if (extension === ".html") return pages().htmlReport(report, analysis);
    return extension === ".md" ? pages().markdownReport(report) : `${JSON.stringify(report, undefined, 2)}\n`;
  };
  return [...new Set(paths)].map((path) => ({ path, content: contentFor(extname(path).toLowerCase()) }));
}
