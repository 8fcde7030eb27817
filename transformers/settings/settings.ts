import type { Enhancer, EnhancerOptions } from "../enhancer.js";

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

/** Reads the settings of the project whose tsconfig is in `root`. Throws `ProjectError`. */
export function loadSettings(root: string): Settings {
  return { enhancers: [], reports: [], files: [`${root}/enhance.yml`], fingerprint: "" };
}
