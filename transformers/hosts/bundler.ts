/** What the Vite, Rollup and webpack plugins share. */
import { isAbsolute } from "node:path";
import type { SourceMap } from "../apply/text.js";
import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import { formatDiagnostics } from "../diagnostics/format.js";
import { hashOf } from "../incremental/inputs.js";
import { SCRIPT, TYPESCRIPT } from "./configs.js";
import { checkOptions, type EnhanceOptions } from "./options.js";
import { Projects } from "./projects.js";
import { stripTypes, type Source } from "./strip.js";

export const NAME = "model-enhancer";

/** A compiler that sees the whole program inlines these and drops them, but a file compiled by itself imports them. */
export const CONST_ENUM = /\bconst\s+enum\b/;

export interface Reporter {
  warn(message: string): void;
}

export interface Transformed {
  code: string;
  map: SourceMap;
}

/** The source file behind a module's id. `?raw` and `?url` ask for the file as it is, and other queries for a part of it. */
export function fileOf(id: string): string | undefined {
  const file = id.replace(/\?(?:(?:[tv]=\w+|worker_file|type=(?:module|classic))&?)*$/, "");
  return SCRIPT.test(file) && isAbsolute(file) ? file : undefined;
}

/** An error whose text is all there is to say: bundlers print the stack too, and ours would only be noise. */
export function failure(diagnostics: readonly Diagnostic[], directory: string): Error {
  const error = new Error(
    formatDiagnostics(
      diagnostics.filter(({ severity }) => severity === "error"),
      directory,
    ),
  );
  return Object.assign(error, { stack: `Error: ${error.message}` });
}

/** One plugin's state, from build to build. */
export class Bundle {
  readonly #options: EnhanceOptions;
  projects: Projects;
  /** Whether the bundler has nothing that will take the types out of this text. */
  strips: (file: string, text: string, context: unknown) => boolean = () => false;

  constructor(options: EnhanceOptions | undefined) {
    this.#options = checkOptions(options);
    this.projects = new Projects(process.cwd(), this.#options.tsconfig);
  }

  moveTo(directory: string): void {
    if (directory === this.projects.directory) return;
    this.projects.close();
    this.projects = new Projects(directory, this.#options.tsconfig);
  }

  /** Shows the warnings, and throws the errors. */
  report(diagnostics: readonly Diagnostic[], reporter: Reporter): void {
    const { directory } = this.projects;
    for (const item of diagnostics)
      if (item.severity === "warning") reporter.warn(formatDiagnostics([item], directory));
    if (hasErrors(diagnostics)) throw failure(diagnostics, directory);
  }

  /** Differs whenever a file's enhanced text does, for bundlers that cache by the file's own content. */
  digest(file: string): string {
    const edited = this.projects.edited(file);
    return edited ? hashOf(edited.text) : "";
  }

  transform(file: string, code: string, context: Reporter, format?: "cjs"): Transformed | undefined {
    const { edited, diagnostics } = this.projects.enhance(file, code);
    this.report(diagnostics, context);
    let source: Source = edited ?? { text: code };
    if (TYPESCRIPT.test(file) && this.strips(file, source.text, context))
      source = stripTypes(file, source, this.projects.configs.of(file), { format });
    return source.map && { code: source.text, map: source.map };
  }
}
