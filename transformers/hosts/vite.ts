import { createVitePlugin } from "unplugin";
import type { Plugin, ViteDevServer } from "vite";
import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import { formatDiagnostics } from "../diagnostics/format.js";
import { slashes } from "../paths.js";
import { Bundle, failure, fileOf, NAME } from "./bundler.js";
import { TYPESCRIPT } from "./configs.js";
import type { EnhanceOptions } from "./options.js";
import { rollupHooks } from "./rollup-hooks.js";

export type { EnhanceOptions };

const DECORATOR = /^(?![ \t]*(?:\*|\/[/*]))[^"'`\n]*?(?<![\w$/])@[\p{ID_Start}_$(]/mu;

/** Keeps a dev server, or Vitest, in step with the disk. An error fails the modules that are asked for, not the server. */
class Development {
  /** The files that were refused, or have an error in them. They are offered again after the next change. */
  readonly #refused = new Set<string>();
  #shown = "";
  #watched = 0;
  #announcing = false;

  constructor(
    readonly bundle: Bundle,
    readonly server: ViteDevServer,
  ) {
    for (const event of ["add", "change", "unlink"])
      server.watcher.prependListener(event, (file: string) => this.#onChange(slashes(file)));
    this.#refresh();
    bundle.projects.takeChanged();
  }

  #refresh(): Diagnostic[] {
    const { projects } = this.bundle;
    const diagnostics = projects.refresh();
    const text = formatDiagnostics(diagnostics, projects.directory);
    if (text !== "" && text !== this.#shown) this.server.config.logger[hasErrors(diagnostics) ? "error" : "warn"](text);
    this.#shown = text;
    this.#watch();
    return diagnostics;
  }

  /** Vite watches its root by itself. */
  #watch(): void {
    const { watchFiles, count } = this.bundle.projects;
    this.#watched = count;
    this.server.watcher.add(watchFiles.filter((file) => !slashes(file).startsWith(`${this.server.config.root}/`)));
  }

  /** Tells Vite and Vitest of the other files that a change affects, in the way that they both listen for. */
  #onChange(origin: string): void {
    if (this.#announcing) return;
    const before = this.#shown;
    const errors = this.#refresh().filter(({ severity }) => severity === "error");
    const affected = new Set(this.bundle.projects.takeChanged());
    if (errors.length === 0) {
      for (const file of this.#refused) affected.add(file);
      this.#refused.clear();
    } else if (this.#shown !== before) {
      for (const { place } of errors) if (place?.file !== undefined) affected.add(place.file);
      this.server.ws.send({ type: "error", err: { message: this.#shown, stack: "", plugin: NAME } });
    }
    affected.delete(origin);
    this.#announcing = true;
    try {
      for (const file of affected) this.server.watcher.emit("change", file);
    } finally {
      this.#announcing = false;
    }
  }

  transform<T>(file: string, step: () => T): T {
    const { projects } = this.bundle;
    try {
      // A new file may be asked for before the watcher has seen it.
      if (TYPESCRIPT.test(file) && !file.includes("/node_modules/") && !projects.has(file)) this.#onChange(file);
      const result = step();
      if (TYPESCRIPT.test(file) && hasErrors(projects.diagnostics))
        throw failure(projects.diagnostics, projects.directory);
      return result;
    } catch (error) {
      this.#refused.add(file);
      throw error;
    } finally {
      if (this.#watched !== projects.count) this.#watch();
    }
  }
}

function hooksOf(bundle: Bundle): Partial<Plugin> {
  const shared = rollupHooks(bundle);
  let development: Development | undefined;
  // Vite 8 leaves standard decorators as they are, and no engine runs them. It does not know .cts.
  bundle.strips = (file, text) =>
    file.endsWith(".cts") ||
    (bundle.projects.has(file) &&
      DECORATOR.test(text) &&
      !bundle.projects.configs.of(file).json.compilerOptions?.experimentalDecorators);
  return {
    ...(shared as unknown as Partial<Plugin>),
    configResolved: ({ root }) => bundle.moveTo(root),
    configureServer: (server) => void (development = new Development(bundle, server)),
    buildStart() {
      if (!development) shared.buildStart.call(this as never);
    },
    resolveId: {
      order: "post",
      handler(specifier, importer) {
        const file = importer === undefined ? undefined : fileOf(importer);
        const found =
          file !== undefined && bundle.projects.has(file)
            ? bundle.projects.configs.resolve(specifier, file)
            : undefined;
        return found && slashes(found);
      },
    },
    transform: {
      order: "pre",
      handler(code, id) {
        const file = fileOf(id);
        const step = () => shared.transform.handler.call(this as never, code, id);
        return development && file !== undefined ? development.transform(file, step) : step();
      },
    },
    buildEnd() {
      if (development) bundle.projects.close();
      else shared.buildEnd.call(this as never);
    },
  };
}

/**
 * The plugin for Vite, and so for Vitest.
 *
 * @example export default defineConfig({ plugins: [enhance()] });
 */
export function enhance(options?: EnhanceOptions): { name: string } {
  return createVitePlugin(() => ({ name: NAME, enforce: "pre", vite: hooksOf(new Bundle(options)) }))(
    undefined,
  ) as Plugin;
}

export default enhance;
