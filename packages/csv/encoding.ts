/** A misread file would be written back misread, so bytes that do not look like Windows-1252 are not taken for it. */
import { isUtf8 } from "node:buffer";
import { DatabaseError } from "../model/errors.js";
import { decodeText } from "../text/decode.js";

const REMEDY = 'Save it as "CSV UTF-8".';

/** Sequences that are common in UTF-8 and next to unknown in Windows-1252 text. */
const UTF8_SIGNS = /[\xc2\xc3][\x80-\xbf]|[\xe2-\xe8][\x80-\xbf]{2}|(?:[\xc4-\xdf][\x80-\xbf]){2}/;

/** Cyrillic, Greek, Chinese and the like have whole words above ASCII, often with what would be symbols in them. */
function hasForeignWords(bytes: string): boolean {
  const words = new Set(bytes.match(/[\x81-\xff]{5,}/g));
  const isJumbled = (word: string): boolean => /[\xc0-\xff]/.test(word) && new Set(word.match(/[\xa1-\xbf]/g)).size > 2;
  return words.size > 2 || [...words].some(isJumbled);
}

function refuseDoubtful(path: string, bytes: string): void {
  if (UTF8_SIGNS.test(bytes)) {
    const line = bytes.split("\n").findIndex((text) => !isUtf8(Buffer.from(text, "latin1"))) + 1;
    throw new DatabaseError(`${path} mixes encodings, or has an unknown one: line ${line} is not UTF-8. ${REMEDY}`);
  }
  if (hasForeignWords(bytes))
    throw new DatabaseError(`${path} is in an encoding other than UTF-8, UTF-16 or Windows-1252. ${REMEDY}`);
}

export function textOf(path: string, bytes: Buffer): string {
  const start = bytes.toString("latin1", 0, 4);
  if (start === "PK\x03\x04" || start === "\xd0\xcf\x11\xe0")
    throw new DatabaseError(`${path} is a workbook, not CSV. ${REMEDY}`);
  if (!/^(?:\xff\xfe|\xfe\xff)/.test(start) && !isUtf8(bytes)) refuseDoubtful(path, bytes.toString("latin1"));
  const text = decodeText(bytes).replace(/^\ufeff+/, "");
  if (text.includes("\0"))
    throw new DatabaseError(`${path} has NUL characters, as UTF-16 without a byte-order mark does. ${REMEDY}`);
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}
