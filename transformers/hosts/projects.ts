import { readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { PACKAGE } from "../built-ins.js";
import { findConfig } from "../compiler/installation.js";
import { diagnostic, hasErrors, ProjectError, sortDiagnostics, type Diagnostic } from "../diagnostics/diagnostic.js";
import { writeOutput } from "../output.js";
import { relativePath, slashes } from "../paths.js";
import { Workspace, type EnhancedSource, type Snapshot } from "../workspace.js";
import { Configs, isFile, TYPESCRIPT } from "./configs.js";
import { outsiderProblem } from "./outsiders.js";

/** What a host does with one file: it stops at errors, shows warnings, and uses the enhanced text if there is one. */
export interface Outcome {
  readonly edited?: EnhancedSource | undefined;
  readonly diagnostics: readonly Diagnostic[];
}

interface Project {
  readonly workspace: Workspace;
  snapshot: Snapshot;
  diagnostics: readonly Diagnostic[];
}

function problemsOf(action: () => void): readonly Diagnostic[] {
  try {
    action();
    return [];
  } catch (error) {
    if (error instanceof ProjectError) return error.diagnostics;
    throw error;
  }
}

/**
 * The TypeScript projects behind one bundle or process. The main one opens at once; one that it refers to, or that of a
 * linked package, opens when a file of it is asked for.
 */
export class Projects {
  readonly #open = new Map<string, Project>();
  readonly #changed = new Set<string>();
  #configs: Configs | undefined;
  #unopened: readonly Diagnostic[] = [];

  constructor(
    readonly directory: string,
    readonly tsconfig?: string,
  ) {}

  /** Throws `ProjectError` if there is no tsconfig. Bundlers and Node name files by their real paths. */
  get configs(): Configs {
    if (this.#configs) return this.#configs;
    return (this.#configs = new Configs(slashes(realpathSync(findConfig(this.tsconfig, this.directory)))));
  }

  #update(configPath: string): Project {
    const known = this.#open.get(configPath);
    const workspace = known?.workspace ?? new Workspace({ configPath, bundles: true });
    const snapshot = workspace.update();
    for (const file of snapshot.changed) this.#changed.add(file);
    const unwritten = problemsOf(() => writeOutput(snapshot.outputs));
    const project = { workspace, snapshot, diagnostics: [...snapshot.diagnostics, ...unwritten] };
    this.#open.set(configPath, project);
    return project;
  }

  /** Catches up with the disk, and gives every diagnostic. */
  refresh(): Diagnostic[] {
    this.#configs = undefined;
    this.#unopened = problemsOf(() => {
      const { main, family } = this.configs;
      for (const [path, { workspace }] of this.#open) {
        if (isFile(path) && !(path === main.path && main.isSolution)) continue;
        workspace.close();
        this.#open.delete(path);
      }
      const first = (main.isSolution ? family : [main]).map(({ path }) => path);
      for (const path of new Set([...first, ...this.#open.keys()])) this.#update(path);
    });
    return this.diagnostics;
  }

  get diagnostics(): Diagnostic[] {
    return sortDiagnostics([...this.#unopened, ...[...this.#open.values()].flatMap(({ diagnostics }) => diagnostics)]);
  }

  /** How many projects are open. */
  get count(): number {
    return this.#open.size;
  }

  /** The files whose enhanced text has changed since the last call. */
  takeChanged(): string[] {
    const changed = [...this.#changed];
    this.#changed.clear();
    return changed;
  }

  /** Includes each enhance.yml, though it may not exist yet. */
  get watchFiles(): string[] {
    const lists = [...this.#open].map(([path, { snapshot }]) => [
      path,
      join(dirname(path), "enhance.yml"),
      ...snapshot.watchFiles,
    ]);
    return [...new Set([...(this.#configs ? [this.#configs.main.path] : []), ...lists.flat()])];
  }

  /** The folders of sources. A project's own folder is left out, since the bundle is likely written there. */
  get watchDirectories(): string[] {
    return [...this.#open].flatMap(([path, { snapshot }]) =>
      snapshot.watchDirectories.filter((folder) => folder !== dirname(path)),
    );
  }

  #owner(file: string): Project | undefined {
    const owners = [...this.#open.values()].filter(({ snapshot }) => snapshot.has(file));
    // A file that two projects share is best read with its own options.
    const own = owners.length > 1 ? this.#open.get(this.configs.of(file).path) : undefined;
    return own && owners.includes(own) ? own : owners[0];
  }

  has(path: string): boolean {
    return this.#owner(slashes(path)) !== undefined;
  }

  /** The enhanced text of a file of an open project. */
  edited(path: string): EnhancedSource | undefined {
    const file = slashes(path);
    return this.#owner(file)?.snapshot.edited(file);
  }

  #outsider(file: string, loaded: string | undefined): Outcome {
    const real = slashes(realpathSync(file));
    if (real !== file) return this.enhance(real, loaded);
    if (!TYPESCRIPT.test(file) && file.includes("/node_modules/")) return { diagnostics: [] };
    const text = loaded ?? readFileSync(file, "utf8");
    const config = TYPESCRIPT.test(file) ? this.configs.of(file) : this.configs.main;
    const matters = this.configs.family.includes(config) || text.includes(PACKAGE) || /\bextends\b/.test(text);
    if (matters && !config.isSolution && !this.#open.has(config.path)) {
      const { diagnostics } = this.#update(config.path);
      if (hasErrors(diagnostics)) return { diagnostics };
      const outcome = this.enhance(file, loaded);
      return { ...outcome, diagnostics: [...diagnostics, ...outcome.diagnostics] };
    }
    // JavaScript that is outside every project has most likely been built, and enhanced, already.
    const problem =
      TYPESCRIPT.test(file) || !text.includes("$fields")
        ? outsiderProblem(file, text, relativePath(this.directory, config.path))
        : undefined;
    return { diagnostics: problem ? [problem] : [] };
  }

  /**
   * `loaded` is the text as the host has it. Errors that `refresh` gave are not given again: while there are any, a host
   * must not use the outcome.
   */
  enhance(path: string, loaded?: string): Outcome {
    const file = slashes(path);
    if (!this.#owner(file)) {
      const stopped =
        this.#unopened.length > 0 || [...this.#open.values()].some(({ diagnostics }) => hasErrors(diagnostics));
      return stopped || !isFile(file) ? { diagnostics: [] } : this.#outsider(file, loaded);
    }
    const edited = this.edited(file);
    if (!edited || loaded === undefined || loaded.replace(/^\uFEFF/, "") === edited.map.sourcesContent![0])
      return { edited, diagnostics: [] };
    // The file is in another encoding, or was saved again a moment ago.
    if (loaded.replace(/^\uFEFF/, "") === readFileSync(file, "utf8").replace(/^\uFEFF/, "")) {
      const errors = this.refresh().filter(({ severity }) => severity === "error");
      return { edited: this.edited(file), diagnostics: errors };
    }
    // The plugin is listed twice.
    if (loaded === edited.text || loaded.includes("$fields()")) return { diagnostics: [] };
    return { diagnostics: [diagnostic("changedEarlier", { file }, { list: "plugins or loaders" })] };
  }

  /** Ends the compilers. What was read stays available, and `refresh` starts them again if it must. */
  close(): void {
    for (const { workspace } of this.#open.values()) workspace.close();
  }
}
