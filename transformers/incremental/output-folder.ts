import { rmdirSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import type { OutputFile } from "../compiler/compiler.js";
import { writeOutput } from "../output.js";
import { relativePath } from "../paths.js";
import { CacheFile } from "./cache.js";
import { hashOf, stateOf, type FileState } from "./inputs.js";

/** The files that `enhance build` wrote for a project, remembered from build to build. */
export class OutputFolder {
  readonly #manifest: CacheFile<{ build: string; files: Record<string, FileState> }>;
  #build: string | undefined;
  #written: Record<string, FileState>;
  /** Outputs that this process has already put on disk. */
  readonly #current = new WeakSet<OutputFile>();

  constructor(configPath: string) {
    this.#manifest = new CacheFile(dirname(configPath), `${configPath} output`);
    ({ build: this.#build, files: this.#written = {} } = this.#manifest.read() ?? {});
  }

  /** Whether the last files written are those of `build`, and all still there, unchanged. */
  isIntact(build: string): boolean {
    return (
      build === this.#build &&
      Object.entries(this.#written).every(([path, state]) => stateOf(path, state)[0] === state[0])
    );
  }

  /** Writes a build's files, and removes from `outDir` what earlier builds wrote and this one did not, unless it was edited. */
  write(build: string, outputs: readonly OutputFile[], outDir: string): void {
    const before = this.#written;
    const fresh = outputs.filter((output) => !this.#current.has(output));
    writeOutput(fresh);
    for (const output of fresh) this.#current.add(output);
    this.#written = Object.fromEntries(outputs.map(({ path }) => [path, before[path]]));
    for (const { path, content } of fresh) this.#written[path] = [hashOf(content), ""];
    for (const [path, state] of Object.entries(before)) {
      if (path in this.#written || relativePath(outDir, path).startsWith("../") || stateOf(path)[0] !== state[0])
        continue;
      rmSync(path, { force: true });
      try {
        for (let folder = dirname(path); folder.length > outDir.length; folder = dirname(folder)) rmdirSync(folder);
      } catch {
        // The folder holds something else.
      }
    }
    this.#build = build;
    this.#manifest.write({ build, files: this.#written });
  }
}
