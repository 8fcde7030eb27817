/** A file's bytes as rows of text, however a spreadsheet saved them. */
import { isUtf8 } from "node:buffer";
import { parse, type Options } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { DatabaseError } from "../model/errors.js";
import { textOf } from "./encoding.js";
import { errorCode, rowError } from "./problems.js";

export interface Line {
  readonly row: number;
  readonly texts: string[];
}

export interface Sheet {
  /** Whether to write a byte-order mark, without which Excel does not take a file for UTF-8. */
  readonly marked: boolean;
  readonly delimiter: string;
  /** Whether the file is in the store's own form, so that lines can be added to its end. */
  readonly appendable: boolean;
  /** The rows above the header. */
  readonly title: string[][];
  readonly header: Line;
  /** The rows below the header, without the empty ones. */
  readonly lines: Line[];
  /** The number of the last row, empty or not. */
  readonly end: number;
}

const DELIMITERS = [",", ";", "\t", "|"];
const HEADER_WITHIN = 50;
const PARSING: Options = { relax_column_count: true, record_delimiter: ["\r\n", "\n", "\r"] };

export function isBlank(text: string): boolean {
  return text.trim() === "";
}

function endsWithLineFeed(bytes: Buffer): boolean {
  return bytes.at(-1) === 0x0a && bytes.at(-2) !== 0x0d;
}

function records(path: string, text: string, options: Options, before = 0): string[][] {
  try {
    return parse(text, { ...PARSING, ...options });
  } catch (error) {
    const code = errorCode(error);
    if (code === "INVALID_OPENING_QUOTE" && !options.relax_quotes)
      return records(path, text, { ...options, relax_quotes: true }, before);
    if (!code?.includes("QUOTE")) throw error;
    // The parser's own message quotes the cell.
    const row = before + (error as { records: number }).records + 1;
    throw rowError(path, row, "a quoted cell does not end at its closing quote. Double each quote inside a cell.");
  }
}

function linesOf(rows: string[][], before: number): Line[] {
  return rows.map((texts, at) => ({ row: before + at + 1, texts })).filter(({ texts }) => !texts.every(isBlank));
}

/** The header is the row near the top that names the most columns, under the delimiter that lets it. */
function findHeader(
  text: string,
  namesColumn: (text: string) => boolean,
): { delimiter: string; at: number; texts: string[] } | undefined {
  let best: ReturnType<typeof findHeader>;
  let most = 0;
  for (const delimiter of DELIMITERS) {
    const lenient = { delimiter, relax_quotes: true, skip_records_with_error: true, to: HEADER_WITHIN };
    const rows: string[][] = parse(text.slice(0, 1 << 16), { ...PARSING, ...lenient });
    for (const [at, texts] of rows.entries()) {
      const count = new Set(texts.filter(namesColumn)).size;
      if (count > most) [best, most] = [{ delimiter, at, texts }, count];
    }
  }
  return best;
}

/** Gives undefined for a file with nothing in it. */
export function readSheet(path: string, bytes: Buffer, namesColumn: (text: string) => boolean): Sheet | undefined {
  const whole = textOf(path, bytes);
  if (isBlank(whole)) return undefined;
  // Where every line break is CRLF, those inside cells were converted along with the rest.
  const text = /(?<!\r)\n/.test(whole) ? whole : whole.replace(/\r\n?/g, "\n");
  const found = findHeader(text, namesColumn);
  if (!found) {
    const remedy = "Put the columns' names in its first row, with commas, semicolons or tabs between them.";
    throw new DatabaseError(`${path} has no header: none of its first ${HEADER_WITHIN} rows names a column. ${remedy}`);
  }
  const { delimiter, at, texts } = found;
  // Spaces are part of a text, unless the header shows that they are there for looks.
  const trim = texts.length > 1 && texts.slice(1).every((name) => name.startsWith(" "));
  const rows = records(path, text, { delimiter, trim });
  const utf8 = isUtf8(bytes);
  return {
    marked: !utf8 || bytes[0] === 0xef,
    delimiter,
    appendable: utf8 && delimiter === "," && !trim && text === whole && endsWithLineFeed(bytes),
    title: rows.slice(0, at).filter((row) => !/^sep=.?$/i.test(row.join(""))),
    header: { row: at + 1, texts: rows[at] },
    lines: linesOf(rows.slice(at + 1), at + 1),
    end: rows.length,
  };
}

/** Reads what was added to an appendable file after row `before`, unless the file is then no longer appendable. */
export function readTail(path: string, bytes: Buffer, before: number): Pick<Sheet, "lines" | "end"> | undefined {
  if (!isUtf8(bytes) || bytes.includes(0) || !endsWithLineFeed(bytes)) return undefined;
  const rows = records(path, bytes.toString(), {}, before);
  return { lines: linesOf(rows, before), end: before + rows.length };
}

/** Also quotes what a spreadsheet set to other separators would split, and spaces that a reader might trim. */
const NEEDS_QUOTES = /[;\t\r\n]|^\s|\s$/;

/** Gives one line, with its line feed, for each row. */
export function printLines(rows: string[][]): string[] {
  if (rows.length === 0) return [];
  // No cell holds a NUL, so it can mark the ends of rows for one call of the library, which is slow to start.
  const text = stringify(rows, { record_delimiter: "\0", quoted_match: NEEDS_QUOTES, eof: false });
  return text.split("\0").map((line) => `${line}\n`);
}
