import { appendFileSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Entry } from "./entry.js";

/** Gets each committed transaction's entries. `save()` and `close()` wait for a promise that it returns. */
export type SinkFunction = (entries: Entry[]) => unknown;

/** A sink made by `tableLog`, `textLog` or `jsonLog`. */
export interface BuiltInSink {
  readonly kind: "table" | "text" | "json";
  readonly path?: string;
}

export type Sink = SinkFunction | BuiltInSink;

/** Keeps entries in the table `enhance_history`, in the same transaction as the change. `history` and `asOf` read it. */
export function tableLog(): Sink {
  return { kind: "table" };
}

/** Appends each transaction's entries to a file as one block of text. */
export function textLog(path: string): Sink {
  return { kind: "text", path: resolve(path) };
}

/** Appends each entry to a file as one line of JSON. */
export function jsonLog(path: string): Sink {
  return { kind: "json", path: resolve(path) };
}

export function jsonLine(entry: Entry): string {
  const json = JSON.stringify(entry, function (this: Record<string, unknown>, key, value: unknown) {
    const original = this[key];
    if (original instanceof Uint8Array) return Buffer.from(original).toString("base64");
    return typeof value === "bigint" ? String(value) : value;
  });
  // JSON allows these in a string, but some readers end a line at them.
  return json.replace(/[\u0085\u2028\u2029]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** One append, so that blocks from several processes do not mix. The file is opened each time, so it can be rotated. */
export function appendLines(path: string, lines: readonly string[]): void {
  mkdirSync(dirname(path), { recursive: true });
  appendFileSync(path, `${lines.join("\n")}\n`);
}
