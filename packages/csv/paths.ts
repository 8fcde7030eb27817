import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";

/** The format version, the ids given out, and what the files cannot say of their columns. */
export const MANIFEST = "enhance-store.json";

/** Locks, and the files of a commit that is under way. */
export const WORK_FOLDER = ".enhance";

const UNSAFE = /[^\p{L}\p{N}\p{M}_ .-]|^[. ]|^(?=(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$))./giu;

/** Percent-encodes what would leave the folder, hide the file, or be refused by Windows. */
function fileName(table: string): string {
  const encode = (text: string): string => Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
  return `${table.replace(UNSAFE, encode)}.csv`;
}

/** A table's file. Letter case does not matter, so that a folder reads the same on every file system. */
export function tablePath(directory: string, table: string): string {
  const name = fileName(table);
  if (existsSync(join(directory, name)) || !existsSync(directory)) return join(directory, name);
  const fold = (text: string): string => text.normalize().toLowerCase();
  return join(directory, readdirSync(directory).find((other) => fold(other) === fold(name)) ?? name);
}
