import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { decodeText } from "../../packages/text/decode.js";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { slashes } from "../paths.js";
import { failure } from "./bundler.js";
import { isFile, TYPESCRIPT } from "./configs.js";
import { Projects } from "./projects.js";
import { stripTypes, withInlineMap } from "./strip.js";

export type Format = "module" | "commonjs";

/** What the main thread tells the thread of the module hooks. */
export interface LoaderData {
  readonly directory: string;
  readonly tsconfig: string | undefined;
}

/** Resolves and compiles for Node. Where the hooks for `import` have a thread of their own, so has this. */
export class Loader {
  readonly projects: Projects;
  readonly #types = new Map<string, string | undefined>();

  constructor({ directory, tsconfig }: LoaderData) {
    this.projects = new Projects(directory, tsconfig);
  }

  /** JavaScript gets the file that it names if there is one. TypeScript gets the source, even with its output beside it. */
  resolve(specifier: string, importer: string): string | undefined {
    if (TYPESCRIPT.test(importer)) return this.projects.configs.resolve(specifier, importer);
    if (slashes(importer).includes("/node_modules/") || isFile(join(dirname(importer), specifier))) return undefined;
    const file = this.projects.configs.resolve(specifier, importer);
    return file !== undefined && TYPESCRIPT.test(file) ? file : undefined;
  }

  #typeOf(directory: string): string | undefined {
    if (this.#types.has(directory)) return this.#types.get(directory);
    const manifest = join(directory, "package.json");
    let type: string | undefined;
    if (isFile(manifest)) ({ type } = JSON.parse(decodeText(readFileSync(manifest))) as { type?: string });
    else if (dirname(directory) !== directory) type = this.#typeOf(dirname(directory));
    this.#types.set(directory, type);
    return type;
  }

  /** By the extension, then the package's `type`, then the tsconfig's `module`. */
  formatOf(file: string): Format {
    if (/\.[cm][jt]s$/.test(file)) return /\.m[jt]s$/.test(file) ? "module" : "commonjs";
    const type = this.#typeOf(dirname(file));
    if (type !== undefined) return type === "module" ? "module" : "commonjs";
    const { module = "esnext" } = this.projects.configs.of(slashes(file)).json.compilerOptions ?? {};
    return /^(?:es|preserve)/i.test(module) ? "module" : "commonjs";
  }

  /** Whether Node cannot run the file as it is. */
  handles(file: string): boolean {
    return TYPESCRIPT.test(file) || this.projects.edited(file) !== undefined;
  }

  /** The file as JavaScript in `format`, with its source map. */
  compile(file: string, format: Format): string {
    const { projects } = this;
    try {
      if (projects.count === 0) projects.refresh();
      const { edited, diagnostics } = projects.enhance(file);
      const all = [...projects.diagnostics, ...diagnostics];
      if (hasErrors(all)) throw failure([...new Set(all)], projects.directory);
      const url = pathToFileURL(file).href;
      // Where `require` reaches an ES module, all that it imports must come by `require` too, or be there twice.
      const converted = format === "commonjs" && this.formatOf(file) === "module";
      const meta = {
        "import.meta.url": JSON.stringify(url),
        "import.meta.filename": "__filename",
        "import.meta.dirname": "__dirname",
      };
      const { text, map } = stripTypes(
        file,
        edited ?? { text: decodeText(readFileSync(file)) },
        projects.configs.of(slashes(file)),
        {
          format: format === "module" ? "esm" : "cjs",
          platform: "node",
          target: `node${process.versions.node}`,
          define: converted ? meta : {},
          supported: {
            "dynamic-import": !converted,
            "top-level-await": format === "module",
            "import-meta": format === "module",
          },
        },
      );
      return withInlineMap({ text, map: { ...map!, sources: [url] } });
    } finally {
      projects.close();
    }
  }
}
