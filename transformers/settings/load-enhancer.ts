import { resolve } from "node:path";
import { suggest } from "../../packages/query/suggest.js";
import { diagnostic, ProjectError } from "../diagnostics/diagnostic.js";
import type { Enhancer, EnhancerOptions } from "../enhancer.js";
import { SourceError, type ModuleLoader } from "./module-loader.js";
import { isFile, isPath, resolveModule } from "./resolution.js";
import type { EnhancerEntry } from "./settings-file.js";

const HOOKS = ["enhanceModel", "enhanceClass", "enhanceFile", "status", "finish"] as const;

/** Takes what a module exports to an enhancer, or throws what is wrong with it. */
export function enhancerFrom(exported: unknown, options: EnhancerOptions): Enhancer {
  const made: unknown = typeof exported === "function" ? exported(options) : exported;
  if (made instanceof Promise) {
    made.catch(() => {});
    throw new Error("it gives a promise, and enhancers load synchronously");
  }
  const enhancer = made as Enhancer | undefined;
  if (typeof enhancer?.name !== "string" || enhancer.name.trim() === "")
    throw new Error("its default export is not an enhancer with a name");
  if (enhancer.priority !== undefined && !Number.isFinite(enhancer.priority))
    throw new Error("its priority is not a number");
  for (const hook of HOOKS)
    if (enhancer[hook] !== undefined && typeof enhancer[hook] !== "function")
      throw new Error(`its ${hook} is not a function`);
  // An enhancer may keep state and methods of its own, so only what passes for a hook is refused.
  const hooks: readonly string[] = HOOKS;
  const stray = Object.keys(enhancer).find((key) => /^enhance[A-Za-z]/.test(key) && !hooks.includes(key));
  if (stray) throw new Error(`${stray} is not a hook. ${suggest(stray, hooks)}`);
  if (!HOOKS.some((hook) => enhancer[hook])) throw new Error(`it has none of the hooks ${HOOKS.join(", ")}`);
  return enhancer;
}

function defaultOf(exports: unknown): unknown {
  return (exports as { default?: unknown } | undefined)?.default ?? exports;
}

/** Loads one entry of the settings file `file`. Throws `ProjectError`. */
export function loadEnhancer({ use, options, place }: EnhancerEntry, loader: ModuleLoader): Enhancer {
  try {
    const given = use.replaceAll("\\", "/");
    // People leave out the "./".
    const specifier = !isPath(given) && isFile(resolve(loader.root, given)) ? `./${given}` : given;
    const file = resolveModule(specifier, place.file);
    if (!file) throw new Error(isPath(specifier) ? "there is no such file" : "there is no such file or package");
    return enhancerFrom(defaultOf(loader.load(file)), options);
  } catch (error) {
    const message = (error instanceof Error ? error.message : String(error)).replace(/(?<![.?!])$/, ".");
    const at = error instanceof SourceError ? error.place : place;
    throw new ProjectError([diagnostic("enhancerLoad", at, { use, error: message })]);
  }
}
