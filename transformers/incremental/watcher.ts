import { statSync, watch, type FSWatcher } from "node:fs";
import { dirname } from "node:path";
import type { Snapshot } from "../workspace.js";

/** Editors save in several steps. */
const SETTLE_MS = 25;
/** Some file systems send no events, and a package may be installed at any time. */
const POLL_MS = 2000;

/** Calls `look` soon after something may have changed. Events are only hints: the workspace finds out what did. */
export class Watcher {
  readonly #watchers = new Map<string, FSWatcher>();
  readonly #poll: NodeJS.Timeout;
  #timer: NodeJS.Timeout | undefined;

  constructor(readonly look: () => void) {
    this.#poll = setInterval(look, POLL_MS);
  }

  #hint(): void {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(this.look, SETTLE_MS);
  }

  follow({ watchFiles, watchDirectories }: Snapshot): void {
    const sources = watchFiles.filter((file) => !file.endsWith("/package.json"));
    // A folder that was deleted and made again is another one.
    const identity = (path: string): string => `${statSync(path, { throwIfNoEntry: false })?.ino} ${path}`;
    const folders = new Set([...watchDirectories, ...sources.map((file) => dirname(file))]);
    const wanted = new Map([...folders].map((path) => [identity(path), path]));
    for (const [key, watcher] of this.#watchers) {
      if (wanted.has(key)) continue;
      watcher.close();
      this.#watchers.delete(key);
    }
    for (const [key, path] of wanted) {
      if (this.#watchers.has(key)) continue;
      try {
        this.#watchers.set(
          key,
          watch(path, () => this.#hint()).on("error", () => this.#hint()),
        );
        // Something may have changed there before the watch began.
        this.#hint();
      } catch {
        // The folder is gone, or the system has no watches left. Polling covers both.
      }
    }
  }

  close(): void {
    clearInterval(this.#poll);
    clearTimeout(this.#timer);
    for (const watcher of this.#watchers.values()) watcher.close();
  }
}
