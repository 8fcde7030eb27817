/** Any bytes decode as Windows-1252. Those that do not look like it would be misread without a word. */
import { isUtf8 } from "node:buffer";

/** Sequences that are common in UTF-8 and next to unknown in Windows-1252 text. */
const UTF8_SIGNS = /[\xc2\xc3][\x80-\xbf]|[\xe2-\xe8][\x80-\xbf]{2}|(?:[\xc4-\xdf][\x80-\xbf]){2}/;

/** Cyrillic, Greek, Chinese and the like have whole words above ASCII, often with what would be symbols in them. */
function hasForeignWords(bytes: string): boolean {
  const words = new Set(bytes.match(/[\x81-\xff]{5,}/g));
  const isJumbled = (word: string): boolean => /[\xc0-\xff]/.test(word) && new Set(word.match(/[\xa1-\xbf]/g)).size > 2;
  return words.size > 2 || [...words].some(isJumbled);
}

/** Why `decodeText` would misread a file, as the end of a sentence that starts with its name. */
export function encodingDoubt(content: Uint8Array): string | undefined {
  if (isUtf8(content)) return undefined;
  const bytes = Buffer.from(content).toString("latin1");
  if (/^(?:\xff\xfe|\xfe\xff)/.test(bytes)) return undefined;
  if (UTF8_SIGNS.test(bytes)) {
    const line = bytes.split("\n").findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
    return `mixes encodings, or has an unknown one: line ${line} is not UTF-8.`;
  }
  return hasForeignWords(bytes) ? "is in an encoding other than UTF-8, UTF-16 or Windows-1252." : undefined;
}
