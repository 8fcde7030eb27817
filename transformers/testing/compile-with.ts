import { extname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { suggest } from "../../packages/query/suggest.js";
import type { Enhancer, EnhancerOptions } from "../enhancer.js";
import type { Report, ReportedDiagnostic } from "../report/format.js";

type Given = Enhancer | ((options: never) => Enhancer);

export interface CompileOptions {
  /** What enhance.yml would give each enhancer. */
  readonly options?: EnhancerOptions;
  /** On top of `strict`, ES2022 and `nodenext`. */
  readonly compilerOptions?: Readonly<Record<string, unknown>>;
  /** The sources can import this folder's package by name, and its dependencies. The default is the current folder. */
  readonly directory?: string;
}

export interface Compiled {
  /** Whether the build had no errors. */
  readonly ok: boolean;
  /** The compiler's, the build's and the enhancers' own. */
  readonly diagnostics: readonly ReportedDiagnostic[];
  /** As `enhance status --json` prints it. */
  readonly status: Readonly<Record<string, unknown>>;
  readonly report: Report;
  /** The text of an output file, such as `models.js` or one that an enhancer emitted. Throws if the build failed. */
  read(file: string): string;
  /** Runs a source file's output and gives its exports. The default is `models.ts`. Rejects if the build failed. */
  // oxlint-disable-next-line typescript/no-explicit-any -- The test's own compiler cannot know the exports of a text.
  import<Exports = Record<string, any>>(file?: string): Promise<Exports>;
  /** Removes the temporary project. The end of the process does so too. */
  close(): void;
}

const COMPILER_OPTIONS = { target: "es2022", module: "nodenext", strict: true, skipLibCheck: true, types: [] };

/**
 * Builds a temporary project with the real compiler, the built-in enhancers and yours. `sources` maps paths to their
 * text; a single text is `models.ts`.
 *
 * @example
 * const built = await compileWith(shout, `import { Model } from "model-enhancer"; export class Tag extends Model {}`);
 * const { Tag } = await built.import();
 */
export async function compileWith(
  enhancers: Given | readonly Given[],
  sources: string | Readonly<Record<string, string>>,
  { options = {}, compilerOptions = {}, directory = "." }: CompileOptions = {},
): Promise<Compiled> {
  // Those who test a store import this module too, and need no build.
  const { buildScratch } = await import("./scratch-build.js");
  const tsconfig = { compilerOptions: { ...COMPILER_OPTIONS, ...compilerOptions, rootDir: ".", outDir: "out" } };
  const files = {
    "package.json": JSON.stringify({ type: "module" }),
    "tsconfig.json": JSON.stringify(tsconfig),
    ...(typeof sources === "string" ? { "models.ts": sources } : sources),
  };
  const { outDir, outputs, failure, ...built } = buildScratch([enhancers].flat(), options, files, directory);
  const read = (file: string): string => {
    if (failure !== undefined) throw new Error(`The build failed.\n\n${failure}`);
    const text = outputs.get(file);
    if (text === undefined) throw new Error(`The build wrote no ${file}. ${suggest(file, [...outputs.keys()])}`);
    return text;
  };
  return {
    ...built,
    ok: failure === undefined,
    read,
    async import(file = "models.ts") {
      const emitted = file.replace(/^\.\//, "").replace(/\.\w+$/, extname(file).replace("t", "j").replace("x", ""));
      read(emitted);
      return import(pathToFileURL(join(outDir, emitted)).href);
    },
  };
}
