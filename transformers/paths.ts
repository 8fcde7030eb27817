import { relative, sep } from "node:path";

/** Compilers spell paths with forward slashes on every system. */
export function slashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

export function relativePath(from: string, to: string): string {
  return slashes(relative(from, to));
}

export function isDeclarationFile(path: string): boolean {
  return /\.d\.(?:[cm]?ts|[^./]+\.ts)$/.test(path);
}
