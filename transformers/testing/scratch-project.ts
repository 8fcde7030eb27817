import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "../../packages/text/decode.js";
import { slashes } from "../paths.js";

const folders = new Set<string>();

function remove(folder: string): void {
  rmSync(folder, { recursive: true, force: true });
  folders.delete(folder);
  if (folders.size === 0) process.off("exit", removeAll);
}

function removeAll(): void {
  for (const folder of folders) remove(folder);
}

/** Each `name` that exists in `directory` or above it, nearest first. */
function upwards(directory: string, name: string): string[] {
  const here = existsSync(join(directory, name)) ? [join(directory, name)] : [];
  return dirname(directory) === directory ? here : [...here, ...upwards(dirname(directory), name)];
}

function link(path: string, target: string): void {
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path)) symlinkSync(target, path, "junction");
}

/** A temporary project that can import what the package at `base` can, and that package itself. */
export function scratchProject(
  files: Readonly<Record<string, string>>,
  base: string,
): { readonly root: string; remove(): void } {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "enhance-test-")));
  if (folders.size === 0) process.once("exit", removeAll);
  folders.add(folder);
  let root = folder;
  for (const modules of upwards(resolve(base), "node_modules").toReversed()) {
    link(join(root, "node_modules"), modules);
    root = join(root, "project");
  }
  // The compiled models must meet the run time that the test imports.
  const own = createRequire(import.meta.url).resolve("model-enhancer/package.json");
  for (const manifest of [own, ...upwards(resolve(base), "package.json").slice(0, 1)]) {
    const { name } = JSON.parse(decodeText(readFileSync(manifest))) as { name?: string };
    if (name) link(join(root, "node_modules", name), dirname(manifest));
  }
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
  }
  return { root: slashes(root), remove: () => remove(folder) };
}
