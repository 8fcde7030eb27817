import { readFileSync } from "node:fs";
import { decodeText } from "../../packages/text/decode.js";
import type { Place } from "../description.js";
import { relativePath } from "../paths.js";
import type { Diagnostic } from "./diagnostic.js";

const FRAME_WIDTH = 160;

function lineOf(file: string, line: number): string | undefined {
  try {
    return decodeText(readFileSync(file)).split(/\r\n|[\n\r\u2028\u2029]/)[line - 1];
  } catch {
    return undefined;
  }
}

function frame({ file, line, column = 1, start = 0, end = start }: Partial<Place>): string {
  const whole = file !== undefined && line !== undefined ? lineOf(file, line) : undefined;
  if (whole === undefined) return "";
  const from = whole.length > FRAME_WIDTH ? Math.max(0, column - FRAME_WIDTH / 2) : 0;
  const text = whole.slice(from, from + FRAME_WIDTH).replace(/\p{Cc}/gu, " ");
  const marks = "~".repeat(Math.max(1, Math.min(end - start, text.length - (column - 1 - from))));
  return `\n\n${line} ${text}\n${" ".repeat(String(line).length + column - from)}${marks}`;
}

/** `src/user.ts:3:7`, or nothing for a diagnostic without a file. */
export function locationOf({ place }: Diagnostic, directory: string): string {
  if (place?.file === undefined) return "";
  return relativePath(directory, place.file) + (place.line === undefined ? "" : `:${place.line}:${place.column ?? 1}`);
}

/** As `tsc --pretty` lays it out, with the remedy below the code frame. Paths are relative to `directory`. */
export function formatDiagnostic(item: Diagnostic, directory: string): string {
  const location = locationOf(item, directory);
  const head = `${location && `${location} - `}${item.severity} ${item.code}: ${item.message}`;
  const shown = frame(item.place ?? {});
  return `${head}${shown}${item.remedy ? `${shown && "\n"}\n  ${item.remedy}` : ""}\n`;
}

export function formatDiagnostics(diagnostics: readonly Diagnostic[], directory: string): string {
  return diagnostics.map((item) => formatDiagnostic(item, directory)).join("\n");
}
