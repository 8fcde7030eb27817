/** Remembers what a build read, so that the next can tell what changed without starting a compiler. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, realpathSync, statSync, type Dirent } from "node:fs";
import { createRequire } from "node:module";
import type glob from "fast-glob";

/** A file changed this shortly before it was looked at could change again within one tick of a coarse clock. */
const RECENT_MS = 2000;
/** The clock that stamps files may lag the process's by a few ticks. */
const CLOCK_LAG_MS = 10;

/** A file's content, and its `stat` where that can stand in for reading it. */
export type FileState = [hash: string, stamp: string];

export interface Inputs {
  readonly files: Record<string, FileState>;
  /** Digests of listings, by `flat PATH`, `tree PATH` or `glob PATTERN`. */
  readonly listings: Record<string, string>;
  /** Folders and files that listings leave out: the build's own output. */
  readonly ignored: readonly string[];
}

export function hashOf(content: string | Uint8Array): string {
  return createHash("sha1").update(content).digest("base64url");
}

/** A file that changed after `readSince` may differ from what the compiler saw, and gets a state that matches nothing. */
export function stateOf(path: string, known?: FileState, readSince = Infinity): FileState {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    if (!stats) return ["", ""];
    const stamp = `${stats.size} ${stats.mtimeMs} ${stats.ctimeMs} ${stats.ino}`;
    if (stamp === known?.[1]) return known;
    const hash = hashOf(readFileSync(path));
    if (stats.ctimeMs > readSince - CLOCK_LAG_MS && hash !== known?.[0]) return ["unknown", ""];
    return [hash, Date.now() - stats.ctimeMs > RECENT_MS ? stamp : ""];
  } catch {
    return ["", ""];
  }
}

function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true }).filter(({ name }) => !name.startsWith("."));
  } catch {
    return [];
  }
}

/** Lists what a compiler or an enhancer could find in the file system. */
export class Lister {
  /** Every folder that was looked into, for a watcher. */
  readonly directories = new Set<string>();
  readonly #ignored: Set<string>;
  readonly #links = new Set<string>();

  constructor(
    readonly root: string,
    ignored: readonly string[],
  ) {
    this.#ignored = new Set(ignored);
  }

  #list(directory: string, deep: boolean, found: string[]): void {
    this.directories.add(directory);
    const holdsPackages = /\/node_modules(?:\/@[^/]+)?$/.test(directory);
    for (const entry of entriesOf(directory)) {
      const path = `${directory}/${entry.name}`;
      if (this.#ignored.has(path) || entry.name === "node_modules") continue;
      if (entry.isSymbolicLink() && (holdsPackages || deep)) {
        const stats = statSync(path, { throwIfNoEntry: false });
        const real = stats ? realpathSync(path) : "";
        found.push(`${path} -> ${real}`);
        if (deep && stats?.isDirectory() && !this.#links.has(real) && this.#links.add(real))
          this.#list(path, deep, found);
      } else if (holdsPackages || /\.(?:[cm]?[jt]sx?|json)$/.test(entry.name)) found.push(path);
      else if (deep && entry.isDirectory()) this.#list(path, deep, found);
    }
  }

  digest(listing: string): string {
    const [kind, subject] = [listing.slice(0, 4), listing.slice(5)];
    const found: string[] = [];
    this.#links.clear();
    if (kind !== "glob") this.#list(subject, kind === "tree", found);
    else {
      const { sync } = createRequire(import.meta.url)("fast-glob") as typeof glob;
      found.push(
        ...sync(subject, { cwd: this.root, absolute: true, ignore: ["**/node_modules"] }).filter(
          (path) => !this.#ignored.has(path),
        ),
      );
    }
    return hashOf(found.toSorted().join("\n"));
  }
}

export interface Differences {
  /** The files whose content changed, came or went. */
  readonly files: string[];
  /** Whether a listing changed. */
  readonly listings: boolean;
  /** The inputs as they are now. */
  readonly now: Inputs;
  readonly directories: ReadonlySet<string>;
}

export function compareInputs(inputs: Inputs, root: string): Differences {
  const lister = new Lister(root, inputs.ignored);
  const now: Inputs = { files: {}, listings: {}, ignored: inputs.ignored };
  const files = Object.keys(inputs.files).filter(
    (path) => (now.files[path] = stateOf(path, inputs.files[path]))[0] !== inputs.files[path][0],
  );
  const changed = Object.keys(inputs.listings).filter(
    (name) => (now.listings[name] = lister.digest(name)) !== inputs.listings[name],
  );
  return { files, listings: changed.length > 0, now, directories: lister.directories };
}
