import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { decodeText } from "../../packages/text/decode.js";
import { encodingDoubt } from "../../packages/text/doubt.js";
import { diagnostic, ProjectError } from "../diagnostics/diagnostic.js";
import type { Enhancer, EnhancerOptions } from "../enhancer.js";
import { BUILT_IN_ENHANCERS } from "../enhancers/index.js";
import { relativePath, slashes } from "../paths.js";
import { loadEnhancer } from "./load-enhancer.js";
import { digest } from "./memo.js";
import { ModuleLoader } from "./module-loader.js";
import { parseSettings, type EnhancerEntry } from "./settings-file.js";

export interface ConfiguredEnhancer {
  readonly enhancer: Enhancer;
  readonly options: EnhancerOptions;
}

/** What enhance.yml says, with its enhancers loaded. */
export interface Settings {
  /** The project's own, in the order listed. */
  readonly enhancers: readonly ConfiguredEnhancer[];
  /** Absolute paths at which every host writes the report. */
  readonly reports: readonly string[];
  /** The files that these settings came from, or would have: a change to one means loading them again. */
  readonly files: readonly string[];
  /** Differs whenever an option or the code of an enhancer does. */
  readonly fingerprint: string;
}

function refuse(place: EnhancerEntry["place"] | { file: string }, problem: string, remedy: string): never {
  throw new ProjectError([diagnostic("badSettings", place, { problem, remedy })]);
}

function textOf(file: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    const problem = `enhance.yml cannot be read (${(error as NodeJS.ErrnoException).code}).`;
    return refuse({ file }, problem, "Check that it is a file, and its permissions.");
  }
  const doubt = encodingDoubt(bytes);
  return doubt ? refuse({ file }, `enhance.yml ${doubt}`, "Save it as UTF-8.") : decodeText(bytes);
}

function loadEnhancers(entries: readonly EnhancerEntry[], loader: ModuleLoader): ConfiguredEnhancer[] {
  const names = new Set(BUILT_IN_ENHANCERS.map(({ name }) => name));
  return entries.map((entry) => {
    const enhancer = loadEnhancer(entry, loader);
    if (names.has(enhancer.name))
      refuse(entry.place, `There is already an enhancer called ${enhancer.name}.`, "List it once, or rename one.");
    names.add(enhancer.name);
    return { enhancer, options: entry.options };
  });
}

/**
 * Reads the settings of the project whose tsconfig is in `root`. Each call runs the enhancers' modules afresh. Throws
 * `ProjectError`.
 */
export function loadSettings(root: string): Settings {
  const [file, misnamed] = ["enhance.yml", "enhance.yaml"].map((name) => slashes(resolve(root, name)));
  if (!existsSync(file)) {
    if (existsSync(misnamed)) refuse({ file: misnamed }, "Settings are read from enhance.yml.", "Rename this file.");
    return { enhancers: [], reports: [], files: [file, misnamed], fingerprint: "" };
  }
  const text = textOf(file);
  const { enhancers: entries, reports } = parseSettings(file, text);
  const loader = new ModuleLoader(root);
  const enhancers = loadEnhancers(entries, loader);
  loader.save();
  const sources = [...loader.files].map(([path, sum]) => [relativePath(root, path), sum]);
  return {
    enhancers,
    reports: reports.map((path) => resolve(root, path.replaceAll("\\", "/"))),
    files: [file, ...loader.files.keys()],
    fingerprint: digest(JSON.stringify([text, sources])),
  };
}
