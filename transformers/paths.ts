import { relative, sep } from "node:path";

/** Compilers spell paths with forward slashes on every system. */
export function slashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function relativePath(from: string, to: string): string {
  // Most paths lie below `from`, and a large report has thousands.
  return to.startsWith(`${from}/`) && !to.includes("/.", from.length)
    ? to.slice(from.length + 1)
    : slashes(relative(from, to));
}

export function isDeclarationFile(path: string): boolean {
  return /\.d\.(?:[cm]?ts|[^./]+\.ts)$/.test(path);
}
