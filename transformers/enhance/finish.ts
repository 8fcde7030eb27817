/** Runs the enhancers' `finish` hooks, and records what they read and what they want written. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { isAbsolute, resolve } from "node:path";
import type FastGlob from "fast-glob";
import { decodeText } from "../../packages/text/decode.js";
import type { OutputFile } from "../compiler/compiler.js";
import type { ModelDescription } from "../description.js";
import { compareText, diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Build, Problem } from "../enhancer.js";
import { relativePath, slashes } from "../paths.js";
import { digest, Memo } from "../settings/memo.js";
import type { Settings } from "../settings/settings.js";
import { guarded, inOrder } from "./enhance.js";
import { problemOf } from "./file-editor.js";

interface Folders {
  readonly root: string;
  readonly outDir: string;
}

export interface Finishing {
  readonly assets: OutputFile[];
  readonly inputs: { readonly files: string[]; readonly globs: Record<string, string[]> };
  readonly diagnostics: Diagnostic[];
}

/** Something that a cached value was computed from, with the digest of what it gave. */
type Reading = readonly [kind: "file" | "glob", name: string, sum: string];

interface Cached {
  readonly json: string | undefined;
  readonly readings: readonly Reading[];
}

function matchFiles(pattern: string, { root, outDir }: Folders): string[] {
  const glob = createRequire(import.meta.url)("fast-glob") as typeof FastGlob;
  const output = relativePath(root, outDir);
  const ignore = pattern.includes("node_modules") ? [] : ["**/node_modules/**"];
  if (output !== "" && !output.startsWith("..") && !isAbsolute(output)) ignore.push(`${glob.escapePath(output)}/**`);
  return glob.sync(pattern, { cwd: root, absolute: true, ignore }).toSorted();
}

/** `JSON.stringify` writes these as `{}`, which would make unequal keys equal. */
function keyPart(_: string, value: unknown): unknown {
  if (value instanceof Map || value instanceof Set) return [...value];
  return value instanceof RegExp || ["bigint", "function"].includes(typeof value) ? String(value) : value;
}

/** One enhancer's view of the build. Its methods are bound, so that a hook may destructure it. */
class EnhancerBuild implements Build {
  readonly root: string;
  readonly outDir: string;
  readonly #readings: Reading[] = [];
  #memo: Memo<Cached> | undefined;

  constructor(
    { root, outDir }: Folders,
    readonly models: readonly ModelDescription[],
    private readonly enhancer: string,
    private readonly fingerprint: string,
    private readonly result: Finishing,
  ) {
    this.root = root;
    this.outDir = outDir;
  }

  readonly findFiles = (pattern: string): string[] => {
    const files = matchFiles(pattern, this);
    this.result.inputs.globs[pattern] = [...files];
    this.#readings.push(["glob", pattern, digest(files.join("\n"))]);
    return files;
  };

  readonly readFile = (path: string): string => {
    const file = slashes(resolve(this.root, path));
    let bytes: Buffer | undefined;
    try {
      return decodeText((bytes = readFileSync(file)));
    } finally {
      // A file that is missing counts too: the build must run again when it appears.
      this.result.inputs.files.push(file);
      this.#readings.push(["file", file, bytes ? digest(bytes) : ""]);
    }
  };

  readonly emitFile = (path: string, content: string | Uint8Array): void => {
    if (typeof content !== "string" && !(content instanceof Uint8Array))
      throw new TypeError(`The content of ${path} is neither text nor bytes.`);
    this.result.assets.push({ path: slashes(resolve(this.outDir, path)), content });
  };

  readonly report = (problem: Problem): void => {
    const file = problem.place?.file && slashes(resolve(this.root, problem.place.file));
    const placed = file ? { ...problem, place: { ...problem.place, file } } : problem;
    this.result.diagnostics.push(problemOf(placed, { enhancer: this.enhancer, trusted: false }));
  };

  #holds([kind, name, sum]: Reading): boolean {
    try {
      if (kind === "glob") this.findFiles(name);
      else this.readFile(name);
    } catch {
      // The reading says that the file is missing.
    }
    return this.#readings.at(-1)?.[2] === sum;
  }

  readonly cached = <T>(key: unknown, compute: () => T): T => {
    const memo = (this.#memo ??= new Memo(this.root, `finish-${digest(this.enhancer).slice(0, 16)}`));
    const id = digest(JSON.stringify([this.fingerprint, this.root, key], keyPart));
    let entry = memo.get(id);
    if (!entry?.readings.every((reading) => this.#holds(reading))) {
      const effects = (): number => this.result.assets.length + this.result.diagnostics.length;
      const [from, before] = [this.#readings.length, effects()];
      const value = compute();
      if (value instanceof Promise) throw new TypeError("cached() cannot keep a promise.");
      entry = { json: JSON.stringify(value), readings: this.#readings.slice(from) };
      // A later build would get the value without the report or the file.
      if (effects() === before) memo.set(id, entry);
    }
    return (entry.json === undefined ? undefined : JSON.parse(entry.json)) as T;
  };

  save(): void {
    this.#memo?.save();
  }
}

/** `sources` are files that no enhancer may write over. */
export function finish(
  concrete: readonly ModelDescription[],
  sources: readonly string[],
  settings: Settings,
  folders: Folders,
): Finishing {
  const result: Finishing = { assets: [], inputs: { files: [], globs: {} }, diagnostics: [] };
  const { assets, inputs, diagnostics } = result;
  const emitters: string[] = [];
  for (const { enhancer, options } of inOrder(settings.enhancers)) {
    if (!enhancer.finish) continue;
    const models = concrete.toSorted((a, b) => compareText(a.name, b.name));
    const build = new EnhancerBuild(folders, models, enhancer.name, settings.fingerprint, result);
    guarded(enhancer.name, "finishing the build", undefined, diagnostics, () => enhancer.finish!(build, options));
    build.save();
    while (emitters.length < assets.length) emitters.push(enhancer.name);
  }
  const taken = new Map([...sources, ...settings.files, ...inputs.files].map((file) => [file, "the build reads"]));
  assets.forEach(({ path }, at) => {
    const [enhancer, reason] = [emitters[at], taken.get(path)];
    if (reason)
      diagnostics.push(
        diagnostic("fileCollision", undefined, { enhancer, path: relativePath(folders.root, path), reason }),
      );
    taken.set(path, `${enhancer} has emitted already`);
  });
  return { ...result, inputs: { ...inputs, files: [...new Set(inputs.files)].toSorted() } };
}
