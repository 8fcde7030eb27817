import { fileURLToPath } from "node:url";

/** A path, or a `file:` URL object. Declared by shape, since a project may have no types for `URL`. */
export type Location = string | { readonly href: string };

export function pathOf(location: Location): string {
  if (typeof location === "string") return location;
  if (typeof location?.href === "string") return fileURLToPath(location.href);
  throw new TypeError(`Expected a path or a file: URL, not ${location === null ? "null" : typeof location}.`);
}
