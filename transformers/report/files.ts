import type { OutputFile } from "../compiler/compiler.js";
import type { Analysis } from "../pipeline.js";
import { reportOf } from "./report.js";

/** The report at each of `paths`, which are absolute. */
export function reportFiles(analysis: Analysis, paths: readonly string[]): OutputFile[] {
  const json = paths.length > 0 ? `${JSON.stringify(reportOf(analysis), undefined, 2)}\n` : "";
  return [...new Set(paths)].map((path) => ({ path, content: json }));
}
