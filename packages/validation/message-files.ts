import { readdir, readFile, stat } from "node:fs/promises";
import { join } from "node:path";
import { ModelError } from "../model/errors.js";
import { decodeText } from "../text/decode.js";
import { encodingDoubt } from "../text/doubt.js";
import { pathOf, type Location } from "../text/location.js";
import { normalLocale, setCatalogues } from "./messages.js";

/** `messages.fr` and `messages.fr-CA`, but not `messages.json` or `messages.fr.orig`. */
const FILE_NAME = /^messages(?:\.((?!bak$|old$|tmp$|swp$|txt$|yml$|[jt]s$|md$)[a-z]{2,3}(?:[-_][a-z\d]{2,8})*))?$/i;
const ENTRY = /^((?:\\.|[^\\=:\s])*)\s*[=:]?\s*(.*)$/s;
const ESCAPES: Record<string, string> = { n: "\n", r: "\r", t: "\t", f: "\f" };

function isContinued(line: string): boolean {
  let end = line.length;
  while (line[end - 1] === "\\") end--;
  return (line.length - end) % 2 === 1;
}

/** Java keeps spaces at the end of a message, but there they are nearly always an accident. `\ ` keeps one. */
function trimEnd(text: string): string {
  const trimmed = text.trimEnd();
  return isContinued(trimmed) ? text.slice(0, trimmed.length + 1) : trimmed;
}

function unescaped(text: string, place: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.)/gs, (_whole, escape: string) => {
    if (escape === "u") throw new ModelError(`${place}: \\u needs four hex digits. Write a backslash itself as \\\\.`);
    return escape.length > 1 ? String.fromCharCode(parseInt(escape.slice(1), 16)) : (ESCAPES[escape] ?? escape);
  });
}

/** Reads the format of Java's properties files. Of two messages for one key, the later counts. */
function parseMessages(bytes: Uint8Array, file: string): Map<string, string> {
  const doubt = encodingDoubt(bytes);
  if (doubt) throw new ModelError(`${file} ${doubt} Save it as UTF-8.`);
  const text = decodeText(bytes);
  if (text.includes("\0"))
    throw new ModelError(`${file} is not text, or is UTF-16 without a byte-order mark. Save it as UTF-8.`);
  const messages = new Map<string, string>();
  const lines = text.split(/\r\n?|\n/);
  for (let at = 0; at < lines.length; at++) {
    const place = `${file}:${at + 1}`;
    let line = lines[at].trimStart();
    if (line === "" || line[0] === "#" || line[0] === "!") continue;
    while (isContinued(line)) line = line.slice(0, -1) + (lines[++at] ?? "").trimStart();
    const [, key, value] = ENTRY.exec(line)!;
    messages.set(unescaped(key, place), unescaped(trimEnd(value), place));
  }
  return messages;
}

/**
 * Reads `messages` and each `messages.<locale>` in a directory. They replace the messages loaded before.
 *
 * @example await loadMessages("conf");
 */
export async function loadMessages(directory: Location): Promise<void> {
  const folder = pathOf(directory);
  const names = await readdir(folder).catch((cause: NodeJS.ErrnoException) => {
    const remedy = 'Name the directory that holds the file "messages".';
    throw new ModelError(`${folder} cannot be read as a directory (${cause.code}). ${remedy}`, { cause });
  });
  const catalogues = new Map<string, Map<string, string>>();
  for (const name of names.toSorted()) {
    const match = FILE_NAME.exec(name);
    const file = join(folder, name);
    if (!match || !(await stat(file)).isFile()) continue;
    const locale = normalLocale(match[1] ?? "");
    if (catalogues.has(locale)) throw new ModelError(`${file} is the second file for its locale. Merge the two.`);
    catalogues.set(locale, parseMessages(await readFile(file), file));
  }
  if (catalogues.size === 0)
    throw new ModelError(`${folder} has no message files. Name them "messages", "messages.fr", "messages.fr-CA".`);
  setCatalogues(catalogues);
}
