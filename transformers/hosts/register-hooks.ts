/** The hooks for `import`. Node runs them in a thread of their own. */
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { sourceAt, TYPESCRIPT } from "./configs.js";
import { Loader, type LoaderData } from "./register-loader.js";

let loader: Loader;
const entries = new Set<string>();

export function initialize(data: LoaderData): void {
  loader = new Loader(data);
  // The main thread has just filled the cache.
  loader.projects.refresh();
  loader.projects.close();
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  const [, path, suffix] = /^(.[^?#]*)?(.*)$/s.exec(specifier)!;
  const file =
    parentURL?.startsWith("file:") && path && !/^[a-z]+:/.test(path)
      ? loader.resolve(path, fileURLToPath(parentURL))
      : undefined;
  try {
    const result = await next(file === undefined ? specifier : pathToFileURL(file).href + suffix, context);
    if (parentURL === undefined) entries.add(result.url);
    return result;
  } catch (error) {
    // A package's `imports` or `exports` may name the output of a source file.
    const { url } = error as { url?: string };
    const source = url?.startsWith("file:") ? sourceAt(fileURLToPath(url)) : undefined;
    if (source === undefined || !TYPESCRIPT.test(source)) throw error;
    return next(pathToFileURL(source).href, context);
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

export const load: LoadHook = (url, context, next) => {
  const file = url.startsWith("file:") ? fileURLToPath(url) : undefined;
  if (file === undefined || !loader.handles(file)) return next(url, context);
  if (loader.formatOf(file) === "module")
    return { format: "module", source: loader.compile(file, "module"), shortCircuit: true };
  // Without a source, Node hands the file to `require`, where it is `require.main`.
  if (entries.has(url)) return { format: "commonjs", shortCircuit: true };
  return { format: "module", source: facadeOf(file), shortCircuit: true };
};
