import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import type { OutputFile } from "./compiler/compiler.js";
import { diagnostic, ProjectError } from "./diagnostics/diagnostic.js";

function current(path: string): Buffer | undefined {
  try {
    return readFileSync(path);
  } catch {
    return undefined;
  }
}

/** Writes the files that differ from what is there, so that watchers downstream see only real changes. */
export function writeOutput(files: readonly OutputFile[]): void {
  const made = new Set<string>();
  for (const { path, content } of files) {
    try {
      const directory = dirname(path);
      if (!made.has(directory)) mkdirSync(directory, { recursive: true });
      made.add(directory);
      if (!current(path)?.equals(Buffer.from(content))) writeFileSync(path, content);
    } catch (error) {
      throw new ProjectError([diagnostic("cannotWrite", undefined, { path, error: (error as Error).message })]);
    }
  }
}
