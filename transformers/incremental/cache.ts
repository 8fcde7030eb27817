import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { hashOf } from "./inputs.js";

/** Names this build of model-enhancer: its version, and its files, whose names hold a digest of their content. */
export function toolVersion(): string {
  const { version } = createRequire(import.meta.url)("../package.json") as { version: string };
  return `${version} ${hashOf(readdirSync(dirname(fileURLToPath(import.meta.url))).join())}`;
}

/** One JSON value in the project's cache folder. The cache only saves time, so no failure of it is an error. */
export class CacheFile<T> {
  readonly #path: string;

  constructor(root: string, name: string) {
    this.#path = join(root, "node_modules/.cache/model-enhancer", `${hashOf(name)}.json`);
  }

  /** Undefined if the file is missing or damaged: its first line is a digest of the rest. */
  read(): T | undefined {
    try {
      const bytes = readFileSync(this.#path);
      const body = bytes.subarray(bytes.indexOf(10) + 1);
      return bytes.toString("latin1", 0, bytes.indexOf(10)) === hashOf(body)
        ? (JSON.parse(body.toString()) as T)
        : undefined;
    } catch {
      return undefined;
    }
  }

  write(value: T): void {
    const staged = `${this.#path}.${process.pid}`;
    try {
      const body = JSON.stringify(value);
      mkdirSync(dirname(this.#path), { recursive: true });
      writeFileSync(staged, `${hashOf(body)}\n${body}`);
      renameSync(staged, this.#path);
    } catch {
      try {
        rmSync(staged, { force: true });
      } catch {
        // The folder cannot be written, so there is nothing in it to clear.
      }
    }
  }
}
