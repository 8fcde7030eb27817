import { DatabaseError } from "../model/errors.js";
import { decodeText } from "../text/decode.js";
import { encodingDoubt } from "../text/doubt.js";

const REMEDY = 'Save it as "CSV UTF-8".';

/** A misread file would be written back misread, so what is doubtful is refused. */
export function textOf(path: string, bytes: Buffer): string {
  const start = bytes.toString("latin1", 0, 4);
  if (start === "PK\x03\x04" || start === "\xd0\xcf\x11\xe0")
    throw new DatabaseError(`${path} is a workbook, not CSV. ${REMEDY}`);
  const doubt = encodingDoubt(bytes);
  if (doubt) throw new DatabaseError(`${path} ${doubt} ${REMEDY}`);
  const text = decodeText(bytes).replace(/^\ufeff+/, "");
  if (text.includes("\0"))
    throw new DatabaseError(`${path} has NUL characters, as UTF-16 without a byte-order mark does. ${REMEDY}`);
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}
