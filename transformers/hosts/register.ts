/** `node --import model-enhancer/register app.ts` */
import { existsSync, realpathSync } from "node:fs";
import Module, { register } from "node:module";
import { dirname } from "node:path";
import { findTsconfig } from "get-tsconfig";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { formatDiagnostics } from "../diagnostics/format.js";
import { isFile } from "./configs.js";
import { syncHooks, type SyncHooks } from "./register-hooks.js";
import { Loader, type LoaderData } from "./register-loader.js";

interface Compilable {
  readonly filename?: string | null;
  _compile(code: string, file: string): void;
}

/** Node 20 has no other way into `require`. */
interface CommonJs {
  _resolveFilename(specifier: string, parent: Compilable | undefined, ...rest: unknown[]): string;
  _extensions: Record<string, (module: Compilable, file: string) => void>;
}

function hookRequire(loader: Loader): void {
  const commonJs = Module as unknown as CommonJs;
  const { _resolveFilename: resolve, _extensions: extensions } = commonJs;
  commonJs._resolveFilename = function (specifier, parent, ...rest) {
    const own =
      parent?.filename && !Module.isBuiltin(specifier) && !(rest[1] as { paths?: unknown } | undefined)?.paths;
    return resolve.call(
      this,
      (own ? loader.resolve(specifier, parent.filename) : undefined) ?? specifier,
      parent,
      ...rest,
    );
  };
  const plain = extensions[".js"];
  for (const extension of [".js", ".ts", ".tsx", ".cts", ".mts"]) {
    extensions[extension] = (module, file) =>
      loader.handles(file) ? module._compile(loader.compile(file, "commonjs"), file) : plain(module, file);
  }
}

/** The first release of each line in which `registerHooks` can hand a CommonJS entry on to `require`. */
const SOUND_SINCE: Readonly<Record<number, string>> = { 22: "22.22.3", 24: "24.11.1", 25: "25.1.0" };

/** From Node 22 on, the thread of `register` cannot `require` an ES module, and Node 26 deprecates it. */
function hookImport(loader: Loader, data: LoaderData): void {
  const { node } = process.versions;
  const since = SOUND_SINCE[parseInt(node, 10)] ?? "26";
  if (node.localeCompare(since, "en", { numeric: true }) < 0)
    register(new URL("register-hooks.js", import.meta.url), { data });
  else (Module as unknown as { registerHooks(hooks: SyncHooks): void }).registerHooks(syncHooks(loader));
}

function configOfEntry(): string | undefined {
  const entry = process.argv[1];
  if (entry === undefined || !existsSync(entry) || /[\\/]node_modules[\\/]/.test(entry)) return undefined;
  return findTsconfig(isFile(entry) ? dirname(realpathSync(entry)) : entry);
}

function start(): void {
  const data: LoaderData = { directory: process.cwd(), tsconfig: process.env.ENHANCE_TSCONFIG || configOfEntry() };
  const loader = new Loader(data);
  const diagnostics = loader.projects.refresh();
  loader.projects.close();
  if (diagnostics.length > 0) console.error(formatDiagnostics(diagnostics, data.directory));
  if (hasErrors(diagnostics)) process.exit(1);
  process.setSourceMapsEnabled(true);
  hookRequire(loader);
  hookImport(loader, data);
}

start();
