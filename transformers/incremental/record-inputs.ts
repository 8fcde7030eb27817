import { statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Compiler } from "../compiler/compiler.js";
import { slashes } from "../paths.js";
import { Lister, stateOf, type Inputs } from "./inputs.js";

export interface Sources {
  readonly root: string;
  readonly compiler: Compiler | undefined;
  /** Files that were read besides the program's. */
  readonly files: readonly string[];
  readonly globs: readonly string[];
  readonly ignored: readonly string[];
  /** When the build began. */
  readonly since: number;
  /** The states taken just before that. */
  readonly known: Inputs | undefined;
}

function ancestorsOf(directories: Iterable<string>): Set<string> {
  const found = new Set(directories);
  for (const directory of found) found.add(dirname(directory));
  return found;
}

/** The folder in which an `include` pattern starts. */
export function baseOf(root: string, pattern: string): string {
  const fixed = pattern.replace("${configDir}", root).replace(/(?:^|\/)[^/]*[*?{[(].*$/, "");
  return slashes(resolve(root, fixed));
}

/** Whether a source file came while the build ran, so that the compiler may have missed it. */
function cameLate(directories: Iterable<string>, since: number): boolean {
  return [...directories].some((directory) => (statSync(directory, { throwIfNoEntry: false })?.mtimeMs ?? 0) > since);
}

/**
 * Besides the files themselves, a build depends on what `include` finds, on each package.json above a file, and on
 * what else an import could resolve to: the neighbours of each file, and the packages that are installed.
 */
export function recordInputs({ root, compiler, files, globs, ignored, since, known }: Sources): {
  inputs: Inputs;
  directories: Set<string>;
} {
  const program = compiler?.program.fileNames() ?? [];
  const trees = (compiler?.includes() ?? ["."]).map((pattern) => baseOf(root, pattern));
  const folders = new Set(program.map((file) => dirname(file)));
  const packages = [...ancestorsOf([root])].map((directory) => `${directory === "/" ? "" : directory}/node_modules`);
  const flat = [
    ...folders,
    ...packages,
    ...packages.map((path) => `${path}/@types`),
    ...(compiler?.program.options.typeRoots ?? []),
  ];
  const inTree = (folder: string): boolean =>
    trees.some(
      (tree) => `${folder}/`.startsWith(`${tree}/`) && !/\/(?:\.|node_modules)/.test(folder.slice(tree.length)),
    );
  const manifests = [...ancestorsOf([root, ...folders])].map((directory) =>
    slashes(resolve(directory, "package.json")),
  );

  const inputs: Inputs = { files: {}, listings: {}, ignored };
  for (const path of [...program, ...(compiler?.configFiles() ?? []), ...manifests, ...files]) {
    inputs.files[path] ??= known?.files[path] ?? stateOf(path, undefined, since);
  }
  const directories = new Set<string>();
  const sameView = known?.ignored.join("\n") === ignored.join("\n");
  for (const name of [
    ...trees.map((tree) => `tree ${tree}`),
    ...flat.filter((folder) => !inTree(folder)).map((folder) => `flat ${folder}`),
    ...globs.map((glob) => `glob ${glob}`),
  ]) {
    const lister = new Lister(root, ignored);
    const digest = lister.digest(name);
    const before = sameView ? known.listings[name] : undefined;
    inputs.listings[name] =
      before ?? (name.startsWith("tree") && cameLate(lister.directories, since) ? "unknown" : digest);
    for (const directory of lister.directories) directories.add(directory);
  }
  return { inputs, directories };
}
