import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import type * as Ast from "typescript/ast";

const SEQUENCE = /[\xc0-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf7][\x80-\xbf]{3}|[\x80-\xff]/g;

/**
 * Makes a tree's text agree with its positions. TypeScript 7 counts each byte that is not UTF-8 as one character, where
 * its client makes one of up to three, and edits would land beside their places.
 */
export function aligned(source: Ast.SourceFile): Ast.SourceFile {
  if (source.end === source.text.length || !source.text.includes("\ufffd")) return source;
  const text = readFileSync(source.fileName, "latin1")
    .replace(/^\xef\xbb\xbf/, "")
    .replace(SEQUENCE, (run) => {
      const bytes = Buffer.from(run, "latin1");
      return isUtf8(bytes) ? bytes.toString() : "\ufffd".repeat(run.length);
    });
  return Object.defineProperty(source, "text", { value: text, configurable: true });
}
