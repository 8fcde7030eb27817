import { dirname, resolve } from "node:path";
import { buildWith, type BuildOptions, type BuildResult } from "../build.js";
import { Builder } from "../builder.js";
import { ProjectError, type Diagnostic } from "../diagnostics/diagnostic.js";
import { isDeclarationFile, slashes } from "../paths.js";
import { loadSettings, type Settings } from "../settings/settings.js";
import type { Differences, Inputs } from "./inputs.js";
import { baseOf, recordInputs } from "./record-inputs.js";

export interface Rebuild {
  /** Absent where the project could not be opened or parsed. */
  readonly result: BuildResult | undefined;
  readonly diagnostics: readonly Diagnostic[];
  readonly sources: readonly string[];
  readonly inputs: Inputs;
  /** The folders in which a new file may matter. */
  readonly directories: ReadonlySet<string>;
}

/** Builds again and again, and keeps the compiler open as long as only the content of source files changes. */
export class Rebuilder {
  readonly #root: string;
  #builder: Builder | undefined;
  #settings: Settings | undefined;
  readonly #created = Date.now();
  #last: { files: readonly string[]; globs: readonly string[]; ignored: readonly string[] } = {
    files: [],
    globs: [],
    ignored: [],
  };

  constructor(readonly request: BuildOptions) {
    this.#root = dirname(request.configPath);
  }

  /** Loaded once, and again after one of their files changed. Throws `ProjectError`. */
  get settings(): Settings {
    return (this.#settings ??= loadSettings(this.#root));
  }

  #open(differences: Differences | undefined): Builder {
    const builder = this.#builder;
    const sources = new Set(builder?.compiler.program.fileNames());
    const changed = differences?.files.filter((file) => sources.has(file)) ?? [];
    const others = differences?.files.filter((file) => !sources.has(file) && !this.#last.files.includes(file)) ?? [];
    const gone = changed.some(
      (file) => differences!.now.files[file][0] === "" || isDeclarationFile(file) || file.endsWith(".json"),
    );
    if (builder && differences && !differences.listings && others.length === 0 && !gone) {
      if (changed.length > 0) builder.update(changed);
      return builder;
    }
    this.close();
    return (this.#builder = new Builder(this.request.configPath, this.request.bundles));
  }

  run(differences: Differences | undefined): Rebuild {
    const root = this.#root;
    // The first run may use settings that were loaded before it, to look into the cache.
    const since = differences ? Date.now() : this.#created;
    let result: BuildResult | undefined;
    let diagnostics: readonly Diagnostic[];
    try {
      const builder = this.#open(differences);
      if (differences?.files.some((file) => this.#settings?.files.includes(file))) this.#settings = undefined;
      result = buildWith(builder, this.settings, this.request);
      ({ diagnostics } = result);
    } catch (error) {
      if (!(error instanceof ProjectError)) {
        this.close();
        throw error;
      }
      ({ diagnostics } = error);
    }
    this.#note(result, diagnostics);
    const compiler = this.#builder?.compiler;
    const files = [this.request.configPath, ...this.#last.files];
    const { inputs, directories } = recordInputs({
      ...this.#last,
      root,
      compiler,
      files,
      since,
      known: differences?.now,
    });
    for (const glob of this.#last.globs) directories.add(baseOf(root, glob));
    const sources = compiler?.program.fileNames().filter((file) => !isDeclarationFile(file)) ?? [];
    return { result, diagnostics, sources, inputs, directories };
  }

  /** Notes what was read besides the program. After a failure the earlier inputs still count, as do the files at fault. */
  #note(result: BuildResult | undefined, diagnostics: readonly Diagnostic[]): void {
    const last = this.#last;
    const { files = [], globs = {} } = result?.analysis.inputs ?? {};
    const faulty = this.#settings ? [] : diagnostics.flatMap(({ place }) => place?.file ?? []);
    const settings = this.#settings?.files ?? [`${this.#root}/enhance.yml`, ...faulty];
    const outDir = result && slashes(resolve(result.analysis.outDir));
    const written = result?.outputs.map(({ path }) => slashes(path)) ?? [];
    const apart =
      outDir !== undefined &&
      !this.#builder!.compiler.program.fileNames().some((file) => file.startsWith(`${outDir}/`));
    const ignored = apart ? [outDir, ...written.filter((path) => !path.startsWith(`${outDir}/`))] : written;
    this.#last = {
      files: [...new Set([...settings, ...files, ...(result ? [] : last.files)])],
      globs: result ? Object.keys(globs) : last.globs,
      ignored: written.length > 0 || last.ignored.length === 0 ? ignored : last.ignored,
    };
  }

  /** Uses idle time to make the next run quicker. */
  prepare(): void {
    try {
      this.#builder?.prepare();
    } catch {
      // A file went meanwhile, and the next run starts afresh.
    }
  }

  close(): void {
    this.#builder?.close();
    this.#builder = undefined;
  }
}
