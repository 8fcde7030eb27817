import { dirname } from "node:path";
import type { SourceMap } from "./apply/text.js";
import type { BuildOptions } from "./build.js";
import type { Options, OutputFile } from "./compiler/compiler.js";
import { findInstallation } from "./compiler/installation.js";
import { hasErrors, type Diagnostic } from "./diagnostics/diagnostic.js";
import { CacheFile, toolVersion } from "./incremental/cache.js";
import { compareInputs, type Inputs } from "./incremental/inputs.js";
import { Rebuilder, type Rebuild } from "./incremental/rebuilder.js";

export interface EnhancedSource {
  readonly text: string;
  /** From the enhanced text to the user's. */
  readonly map: SourceMap;
}

/** A project as it now stands. */
export interface Snapshot {
  readonly diagnostics: readonly Diagnostic[];
  /** The compiler's options. */
  readonly options: Options;
  /** The enhanced TypeScript of a file, if enhancing changes it. Paths are absolute, with forward slashes. */
  edited(file: string): EnhancedSource | undefined;
  /** Whether a file is among the program's sources. */
  has(file: string): boolean;
  /** The files whose enhanced text differs from that of the last snapshot without errors. */
  readonly changed: readonly string[];
  /** The files that the build read, outside node_modules, and the folders in which a new file may matter. */
  readonly watchFiles: readonly string[];
  readonly watchDirectories: readonly string[];
  /** What the host should write. The cache keeps these for bundlers alone. */
  readonly outputs: readonly OutputFile[];
  readonly summary: { readonly models: number; readonly queries: number; readonly outDir: string };
  /** Names the build that this came from, also through the cache. */
  readonly build: string;
  /** False if nothing had changed, since the last update or since the cached build. */
  readonly rebuilt: boolean;
}

/** A snapshot as the cache keeps it. */
interface State extends Pick<Snapshot, "diagnostics" | "options" | "summary" | "build"> {
  readonly key: string | undefined;
  readonly inputs: Inputs;
  readonly sources: readonly string[];
  readonly edited: Record<string, EnhancedSource>;
  /** Contents in base64. */
  readonly outputs: readonly [path: string, content: string][];
}

function lazily(text: string, make: () => SourceMap): EnhancedSource {
  let map: SourceMap | undefined;
  return {
    text,
    get map() {
      return (map ??= make());
    },
  };
}

/** A project that hosts ask for again and again. It finds out by itself what changed, and starts no compiler if nothing did. */
export class Workspace {
  readonly #root: string;
  readonly #cache: CacheFile<State>;
  readonly #rebuilder: Rebuilder;
  #state: State | undefined;
  #outputs: readonly OutputFile[] = [];
  #cached = false;
  #updates = 0;
  #texts: State["edited"] = {};

  constructor(readonly request: BuildOptions) {
    this.#root = dirname(request.configPath);
    this.#cache = new CacheFile(this.#root, `${request.configPath} ${request.bundles ? "bundle" : "build"}`);
    this.#rebuilder = new Rebuilder(request);
  }

  /** What a cached build must share with this one. Undefined if the project has no usable compiler or settings. */
  #key(): string | undefined {
    try {
      const { version } = findInstallation(this.request.configPath);
      return JSON.stringify([toolVersion(), version, this.#rebuilder.settings.fingerprint, this.request]);
    } catch {
      // A build says what is wrong.
      return undefined;
    }
  }

  #restore(): State | undefined {
    const state = this.#cache.read();
    if (state?.key === undefined || state.key !== this.#key()) return undefined;
    this.#outputs = state.outputs.map(([path, content]) => ({ path, content: Buffer.from(content, "base64") }));
    return state;
  }

  #stateOf({ result, diagnostics, sources, inputs }: Rebuild): State {
    const { bundles } = this.request;
    const edited = [...(bundles && result ? result.edited : [])].map(([file, { text, map }]) => [
      file,
      lazily(text, map),
    ]);
    const { project, queries, outDir = this.#root, host } = result?.analysis ?? {};
    this.#outputs = result?.outputs ?? [];
    return {
      key: result && this.#key(),
      build: crypto.randomUUID(),
      inputs,
      sources,
      diagnostics,
      options: host?.options ?? {},
      summary: { models: project?.concrete.length ?? 0, queries: queries?.length ?? 0, outDir },
      edited: Object.fromEntries(edited) as State["edited"],
      outputs: (bundles ? this.#outputs : []).map(({ path, content }) => [
        path,
        Buffer.from(content).toString("base64"),
      ]),
    };
  }

  /** Brings the project up to date. `force` builds even if nothing changed. Problems come as diagnostics, never thrown. */
  update(force = false): Snapshot {
    const known = this.#state ?? this.#restore();
    const differences = known && compareInputs(known.inputs, this.#root);
    const rebuilt = force || !differences || differences.listings || differences.files.length > 0;
    const rebuild = rebuilt ? this.#rebuilder.run(differences) : undefined;
    const state = (this.#state = rebuild ? this.#stateOf(rebuild) : { ...known!, inputs: differences!.now });
    const failed = hasErrors(state.diagnostics);
    // Later builds of a watcher leave the cache alone: the next cold start is rarer than the next change.
    if (rebuilt && !failed && !this.#cached) {
      this.#cached = true;
      this.#cache.write(state);
    }

    // A host that asks a second time is a watcher.
    if (rebuilt && this.#updates++ > 0) this.prepare();
    const before = this.#texts;
    if (!failed) this.#texts = state.edited;
    const files = new Set([...Object.keys(before), ...Object.keys(this.#texts)]);
    const sources = new Set(state.sources);
    const own = (path: string): boolean => !path.includes("/node_modules");
    return {
      diagnostics: state.diagnostics,
      options: state.options,
      summary: state.summary,
      build: state.build,
      edited: (file) => (Object.hasOwn(state.edited, file) ? state.edited[file] : undefined),
      has: (file) => sources.has(file),
      changed: [...files].filter((file) => before[file]?.text !== this.#texts[file]?.text),
      watchFiles: Object.keys(state.inputs.files).filter((file) => own(file) && state.inputs.files[file][0] !== ""),
      watchDirectories: [this.#root, ...(rebuild ?? differences!).directories].filter(own),
      outputs: this.#outputs,
      rebuilt,
    };
  }

  /** Uses idle time between builds to make the next one quicker. */
  prepare(): void {
    this.#rebuilder.prepare();
  }

  /** Ends the compiler's process. A later `update` starts another if it needs one. */
  close(): void {
    this.#rebuilder.close();
  }
}
