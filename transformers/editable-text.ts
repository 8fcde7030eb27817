import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";

/** A user's file that is about to be edited. What the edit does not touch keeps its bytes. */
export interface EditableText {
  /** Without the byte-order mark. */
  readonly text: string;
  readonly lineEnd: string;
  /** The bytes of an edited text, in the file's own encoding and with its mark. */
  encode(text: string): Buffer;
}

export function readEditable(path: string): EditableText {
  const bytes = readFileSync(path);
  const mark = bytes.length % 2 === 0 ? bytes.subarray(0, 2).toString("hex") : "";
  // Latin-1 gives each byte of any other encoding back as it was.
  const encoding = mark === "fffe" || mark === "feff" ? "utf16le" : isUtf8(bytes) ? "utf8" : "latin1";
  const ordered = (buffer: Buffer): Buffer => (mark === "feff" ? buffer.swap16() : buffer);
  const whole = ordered(bytes).toString(encoding);
  const prefix = whole.startsWith("\uFEFF") ? "\uFEFF" : "";
  return {
    text: whole.slice(prefix.length),
    lineEnd: /\r\n?|\n/.exec(whole)?.[0] ?? "\n",
    encode: (text) => ordered(Buffer.from(prefix + text, encoding)),
  };
}
