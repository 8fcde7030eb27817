/** The hooks for `import`. On older releases of Node they run in a thread of their own. */
import type {
  LoadFnOutput,
  LoadHook,
  LoadHookContext,
  ResolveFnOutput,
  ResolveHook,
  ResolveHookContext,
} from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { sourceAt, TYPESCRIPT } from "./configs.js";
import { Loader, type LoaderData } from "./register-loader.js";

let loader: Loader;
const entries = new Set<string>();

/** Where this thread cannot `require` an ES module, Node's own error names only an internal method. */
function explained<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!String(cause).includes("resolveSync()")) throw cause;
    const problem = `Node ${process.versions.node} cannot load enhancers or emit decorator metadata in its hooks' thread.`;
    throw new Error(`${problem} Use Node 22.22.3, 24.11.1 or later, or "enhance build".`, { cause });
  }
}

export function initialize(data: LoaderData): void {
  loader = new Loader(data);
  // The main thread has just filled the cache.
  explained(() => loader.projects.refresh());
  loader.projects.close();
}

/** What Node is to look for in place of `specifier`. */
function redirected(specifier: string, { parentURL }: ResolveHookContext): string {
  const [, path, suffix] = /^(.[^?#]*)?(.*)$/s.exec(specifier)!;
  const file =
    parentURL?.startsWith("file:") && path && !/^[a-z]+:/.test(path)
      ? loader.resolve(path, fileURLToPath(parentURL))
      : undefined;
  return file === undefined ? specifier : pathToFileURL(file).href + suffix;
}

function noteEntry(result: ResolveFnOutput, { parentURL }: ResolveHookContext): ResolveFnOutput {
  if (parentURL === undefined) entries.add(result.url);
  return result;
}

/** A package's `imports` or `exports` may name the output of a source file. Any other error is thrown again. */
function sourceBehind(error: unknown): string {
  const { url } = error as { url?: string };
  const source = url?.startsWith("file:") ? sourceAt(fileURLToPath(url)) : undefined;
  if (source === undefined || !TYPESCRIPT.test(source)) throw error;
  return pathToFileURL(source).href;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  try {
    return noteEntry(await next(redirected(specifier, context), context), context);
  } catch (error) {
    return next(sourceBehind(error), context);
  }
};

/** The names that a CommonJS file exports. esbuild lists them for Node in a last statement that never runs. */
function exportsOf(file: string, seen = new Set([file])): string[] {
  const list = /^0 && \(module\.exports = \{\n([^]*?)\n\}\);$/m.exec(loader.compile(file, "commonjs"))?.[1] ?? "";
  return list.split(/,\n/).flatMap((entry) => {
    const specifier = /^\s*\.\.\.require\((".*")\)$/.exec(entry)?.[1];
    if (specifier === undefined) return /^\s*("(?:[^"\\]|\\.)*"|[^\s:]+)/.exec(entry)?.[1] ?? [];
    const target = loader.resolve(JSON.parse(specifier) as string, file);
    return target === undefined || seen.has(target) || !loader.handles(target)
      ? []
      : exportsOf(target, seen.add(target));
  });
}

/** Node would look for the names in the TypeScript on disk. Going through `require` keeps to one copy of the file. */
function facadeOf(file: string): string {
  const names = [...new Set(exportsOf(file))].map((name) => (name.startsWith('"') ? name : `"${name}"`));
  return [
    'import { createRequire } from "node:module";',
    `const all = createRequire(import.meta.url)(${JSON.stringify(file)});`,
    "export default all;",
    ...names.map((name, at) => `const name${at} = all[${name}]; export { name${at} as ${name} };`),
  ].join("\n");
}

function loaded(url: string): LoadFnOutput | undefined {
  const file = url.startsWith("file:") ? fileURLToPath(url) : undefined;
  if (file === undefined || !loader.handles(file)) return undefined;
  if (loader.formatOf(file) === "module")
    return { format: "module", source: loader.compile(file, "module"), shortCircuit: true };
  // Without a source, Node hands the file to `require`, where it is `require.main`.
  if (entries.has(url)) return { format: "commonjs", shortCircuit: true };
  return { format: "module", source: facadeOf(file), shortCircuit: true };
}

export const load: LoadHook = (url, context, next) => explained(() => loaded(url)) ?? next(url, context);

type SyncHook<Context, Output> = (
  name: string,
  context: Context,
  next: (name: string, context: Context) => Output,
) => Output;

export interface SyncHooks {
  readonly resolve: SyncHook<ResolveHookContext, ResolveFnOutput>;
  readonly load: SyncHook<LoadHookContext, LoadFnOutput>;
}

/** The same for `registerHooks`, which also shows them each `require`. That has hooks of its own, so it is passed on. */
export function syncHooks(shared: Loader): SyncHooks {
  loader = shared;
  return {
    resolve(specifier, context, next) {
      if (context.conditions.includes("require")) return next(specifier, context);
      try {
        return noteEntry(next(redirected(specifier, context), context), context);
      } catch (error) {
        return next(sourceBehind(error), context);
      }
    },
    load: (url, context, next) =>
      (context.conditions.includes("require") ? undefined : loaded(url)) ?? next(url, context),
  };
}
