/** Finds the modules that enhancers name, as TypeScript and Node would between them. */
import { realpathSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type * as Esbuild from "esbuild";

const EXTENSIONS = [".ts", ".mts", ".cts", ".tsx", ".js", ".mjs", ".cjs", ".jsx", ".json"];

/** Starting esbuild takes longer than a small build, so it is loaded only when there is work for it. */
export function esbuild(): typeof Esbuild {
  return createRequire(import.meta.url)("esbuild") as typeof Esbuild;
}

export function isPath(specifier: string): boolean {
  return /^\.\.?(?:\/|$)|^file:/.test(specifier) || isAbsolute(specifier);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Node's `require` sees neither an `import` condition nor the `paths` of a tsconfig, and remembers a package.json for good. */
function throughEsbuild(specifier: string, directory: string): string | undefined {
  try {
    const { metafile } = esbuild().buildSync({
      entryPoints: [specifier],
      absWorkingDir: directory,
      platform: "node",
      format: "esm",
      metafile: true,
      write: false,
      logLevel: "silent",
    });
    return resolve(directory, Object.keys(metafile.inputs)[0]);
  } catch (error) {
    // The file may be there, and not parse. Loading it says so.
    const file = (error as Partial<Esbuild.BuildFailure>).errors?.[0]?.location?.file;
    return file && resolve(directory, file);
  }
}

/** The real path of what `importer` means by `specifier`. `./a.js` is `a.ts` where both exist. */
export function resolveModule(specifier: string, importer: string): string | undefined {
  const directory = dirname(importer);
  let target = specifier;
  if (isPath(specifier)) {
    target = specifier.startsWith("file:") ? fileURLToPath(specifier) : resolve(directory, specifier);
    const source = target.replace(/\.([cm]?)js(x?)$/, ".$1ts$2");
    const bases = isFile(join(target, "package.json")) ? [target] : [target, join(target, "index")];
    const found = [source, target, ...bases.flatMap((base) => EXTENSIONS.map((end) => base + end))].find(isFile);
    if (found) return realpathSync(found);
    if (bases.length > 1) return undefined;
    // A folder that is a package resolves by its own name, so that its `exports` count.
    const manifest = join(target, "package.json");
    const { name, exports } = createRequire(manifest)(manifest) as { name?: string; exports?: unknown };
    if (name && exports) return resolveModule(name, manifest);
  }
  try {
    return createRequire(importer).resolve(target);
  } catch {
    return throughEsbuild(target, directory);
  }
}
