import { readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { dirname, extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { compileFunction } from "node:vm";
import type { Loader, TransformFailure, TransformOptions } from "esbuild";
import { decodeText } from "../../packages/text/decode.js";
import type { Place } from "../description.js";
import { relativePath, slashes } from "../paths.js";
import { digest, Memo } from "./memo.js";
import { esbuild, isFile, isPath, resolveModule } from "./resolution.js";
import { isAlwaysStrict } from "./strict-mode.js";

const OPTIONS = {
  format: "cjs",
  platform: "node",
  target: "node20.19",
  define: { "import.meta": "$importMeta" },
  supported: { "dynamic-import": false, "top-level-await": false },
  logLevel: "silent",
} as const;
const PARAMETERS = ["exports", "require", "module", "__filename", "__dirname", "$importMeta"];

/** A module that does not parse. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly place: Partial<Place>,
  ) {
    super(message);
  }
}

function loaderOf(file: string): Loader {
  const kind = extname(file).replace(/^\.[cm]?/, "");
  return kind === "ts" || kind === "tsx" || kind === "jsx" || kind === "json" ? kind : "js";
}

function optionsFor(file: string, text: string): TransformOptions {
  const compilerOptions = { alwaysStrict: isAlwaysStrict(text) };
  return { ...OPTIONS, loader: loaderOf(file), tsconfigRaw: { compilerOptions } };
}

function toCommonJs(file: string, text: string): string {
  try {
    return esbuild().transformSync(text, optionsFor(file, text)).code.replace(/^#!.*/, "");
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first) throw error;
    const { line = 1, column: bytes = 0, lineText = "" } = first.location ?? {};
    const column = Buffer.from(lineText).toString("utf8", 0, bytes).length;
    const message = first.text.startsWith("Top-level await")
      ? "it awaits at the top level, and enhancers load synchronously"
      : first.text;
    throw new SourceError(message, { file: slashes(file), line, column: column + 1 });
  }
}

/**
 * Loads enhancers synchronously, since `tspc` cannot wait, and afresh, since Node never forgets an ES module. Each file
 * is converted and run on its own, so that `import.meta` and `__dirname` mean what they would under Node. The packages
 * that an enhancer imports are left to Node.
 */
export class ModuleLoader {
  /** The digest of each file that the loaded code came from. */
  readonly files = new Map<string, string>();
  readonly #code = new Map<string, string>();
  readonly #modules = new Map<string, { exports: unknown }>();
  readonly #memo: Memo<string>;

  constructor(readonly root: string) {
    this.#memo = new Memo(root, "enhancer-modules");
  }

  #read(file: string): Buffer {
    const bytes = readFileSync(file);
    this.files.set(slashes(file), digest(bytes));
    return bytes;
  }

  #compile(file: string): string {
    let code = this.#code.get(file);
    if (code !== undefined) return code;
    const text = decodeText(this.#read(file));
    const key = digest(JSON.stringify([optionsFor(file, text), text]));
    code = this.#memo.get(key) ?? this.#memo.set(key, toCommonJs(file, text));
    this.#code.set(file, code);
    // A file that only a hook requires is part of the enhancer too.
    for (const [, specifier] of code.matchAll(/\brequire\("(\.[^"]*)"\)/g)) {
      const imported = resolveModule(specifier, file);
      if (imported && !imported.endsWith(".node")) this.#compile(imported);
    }
    return code;
  }

  /** An installed package changes with its version. */
  #notePackage(file: string): void {
    const folder = /^.*\/node_modules\/(?:@[^/]+\/)?[^/]+/.exec(slashes(file))?.[0];
    const manifest = folder && join(folder, "package.json");
    this.#read(manifest && isFile(manifest) ? manifest : file);
  }

  #require(specifier: string, importer: string): unknown {
    // The enhancer is served by the copy of this package that runs it.
    if (isBuiltin(specifier) || /^model-enhancer(?:\/|$)/.test(specifier))
      return createRequire(import.meta.url)(specifier);
    const file = resolveModule(specifier, importer);
    if (!file) {
      const message = `${relativePath(this.root, importer)} imports "${specifier}", which cannot be found`;
      throw Object.assign(new Error(message), { code: "MODULE_NOT_FOUND" });
    }
    const installed = !isPath(specifier) && slashes(file).includes("/node_modules/") && loaderOf(file) !== "ts";
    if (!installed && !file.endsWith(".node")) return this.load(file);
    this.#notePackage(file);
    return createRequire(importer)(file);
  }

  /** Gives the exports of a file. */
  load(file: string): unknown {
    let module = this.#modules.get(file);
    if (module) return module.exports;
    // The inner function lets a module declare a `__dirname` of its own.
    const body = `(function () {${this.#compile(file)}\n}).call(exports);`;
    this.#modules.set(file, (module = { exports: {} }));
    const require = Object.assign((specifier: string) => this.#require(specifier, file), createRequire(file));
    const url = pathToFileURL(file).href;
    const resolve = (specifier: string): string =>
      isPath(specifier) || isBuiltin(specifier)
        ? new URL(isBuiltin(specifier) ? specifier.replace(/^(?:node:)?/, "node:") : specifier, url).href
        : pathToFileURL(resolveModule(specifier, file) ?? require.resolve(specifier)).href;
    const meta = { url, filename: file, dirname: dirname(file), resolve };
    compileFunction(body, PARAMETERS, { filename: file })(module.exports, require, module, file, meta.dirname, meta);
    return module.exports;
  }

  /** Keeps the converted files, so that the next build need not start esbuild. */
  save(): void {
    this.#memo.save();
  }
}
