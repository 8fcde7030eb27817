import { readFileSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { OnLoadResult, PartialMessage, Plugin, PluginBuild } from "esbuild";
import { decodeText } from "../../packages/text/decode.js";
import { diagnostic, hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import { relativePath, slashes } from "../paths.js";
import { SCRIPT } from "./configs.js";
import { checkOptions, type EnhanceOptions } from "./options.js";
import { Projects } from "./projects.js";
import { loaderOf, withInlineMap } from "./strip.js";

export type { EnhanceOptions };

const NAME = "model-enhancer";

function locationOf({ place = {} }: Diagnostic, directory: string): PartialMessage["location"] {
  const { file, line, column = 1, start = 0, end = start } = place;
  if (file === undefined) return undefined;
  if (line === undefined) return { file: relativePath(directory, file) };
  const lineText = decodeText(readFileSync(file)).split(/\r\n|[\n\r\u2028\u2029]/)[line - 1] ?? "";
  // esbuild counts bytes, from 0.
  const bytes = (from: number, to: number): number => Buffer.byteLength(lineText.slice(from, to));
  return {
    file: relativePath(directory, file),
    line,
    column: bytes(0, column - 1),
    length: bytes(column - 1, column - 1 + end - start),
    lineText,
  };
}

function messagesOf(diagnostics: readonly Diagnostic[], directory: string): Pick<OnLoadResult, "errors" | "warnings"> {
  const of = (severity: Diagnostic["severity"]): PartialMessage[] =>
    diagnostics
      .filter((item) => item.severity === severity)
      .map((item) => ({
        text: `${item.code}: ${item.message}`,
        location: locationOf(item, directory),
        notes: item.remedy ? [{ text: item.remedy }] : [],
      }));
  return { errors: of("error"), warnings: of("warning") };
}

/** The first `onLoad` that gives contents wins, and nobody else is asked. The metafile shows what went past us. */
function guardAgainstEarlierPlugins(build: PluginBuild, projects: Projects, served: ReadonlySet<string>): void {
  const wanted = build.initialOptions.metafile;
  build.initialOptions.metafile = true;
  build.onEnd((result) => {
    const inputs = Object.keys(result.metafile?.inputs ?? {}).map((input) =>
      slashes(resolve(projects.directory, input)),
    );
    if (!wanted) result.metafile = undefined;
    const missed = inputs.filter((file) => !served.has(file) && projects.edited(file));
    return messagesOf(
      missed.map((file) => diagnostic("changedEarlier", { file }, { list: "plugins" })),
      projects.directory,
    );
  });
}

function setup(build: PluginBuild, { tsconfig }: EnhanceOptions): void {
  const { absWorkingDir: directory = process.cwd(), sourcemap, plugins = [] } = build.initialOptions;
  const projects = new Projects(directory, tsconfig ?? build.initialOptions.tsconfig);
  const served = new Set<string>();
  const warnings: Diagnostic[] = [];
  let failed = false;
  let watchesGiven = 0;

  /** esbuild takes files to watch from `onLoad` and `onResolve` alone. */
  const watches = (): OnLoadResult => {
    if (watchesGiven === projects.count) return {};
    watchesGiven = projects.count;
    return { watchFiles: projects.watchFiles, watchDirs: projects.watchDirectories };
  };
  build.onStart(() => {
    const diagnostics = projects.refresh();
    served.clear();
    watchesGiven = 0;
    failed = hasErrors(diagnostics);
    return messagesOf(diagnostics, directory);
  });
  build.onLoad({ filter: SCRIPT, namespace: "file" }, ({ path }) => {
    served.add(slashes(path));
    if (failed) return { contents: "", ...watches() };
    const { edited, diagnostics } = projects.enhance(path);
    // Any result, even one without contents, keeps later plugins from being asked.
    if (!edited && !hasErrors(diagnostics)) return void warnings.push(...diagnostics);
    const result = { ...messagesOf(diagnostics, directory), ...watches() };
    if (!edited) return result;
    const contents = sourcemap
      ? withInlineMap({ text: edited.text, map: { ...edited.map, sources: [encodeURIComponent(basename(path))] } })
      : edited.text;
    const loader = build.initialOptions.loader?.[/\.\w+$/.exec(path)![0]] ?? loaderOf(path);
    return { ...result, contents, loader, resolveDir: dirname(path) };
  });
  if (plugins[0]?.name !== NAME) guardAgainstEarlierPlugins(build, projects, served);
  build.onEnd(() => messagesOf(warnings.splice(0), directory));
  build.onDispose(() => projects.close());
}

const enhancedBuilds = new WeakSet<object>();

/**
 * The esbuild plugin.
 *
 * @example await esbuild.build({ entryPoints: ["src/main.ts"], bundle: true, plugins: [enhance()] });
 */
export function enhance(options?: EnhanceOptions): { name: string; setup(build: object): void } {
  const checked = checkOptions(options);
  return {
    name: NAME,
    setup(build: PluginBuild): void {
      if (!enhancedBuilds.has(build.initialOptions)) setup(build, checked);
      enhancedBuilds.add(build.initialOptions);
    },
  } satisfies Plugin;
}

export default enhance;
