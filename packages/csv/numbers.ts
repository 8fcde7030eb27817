/** Numbers as spreadsheets and people spell them: with a decimal comma, or with their thousands set apart. */
import { normalDecimal } from "../model/decimals.js";
import { Unreadable } from "./problems.js";

export type Mark = "." | ",";

/** Tells whether `mark` is the decimal mark in a number such as `1,234`, or gives undefined if nothing says. */
export type MarkRule = (mark: Mark, whole: boolean) => boolean | undefined;

const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const SPELLINGS: [Mark, RegExp][] = [
  [".", /^[+-]?(?:\d*|[1-9]\d{0,2}(?:[,\s'’]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/],
  [",", /^[+-]?(?:\d*|[1-9]\d{0,2}(?:[.\s'’]\d{3})+)(?:,\d*)?$/],
];
const EXPONENT = /(?<=\d)e[+-]?\d+$/i;

/** The decimal mark that `text` proves its file to use, if any. */
export function markShownBy(text: string): Mark | undefined {
  if (!/[.,]/.test(text) || AMBIGUOUS.test(text)) return undefined;
  return SPELLINGS.find(([, spelling]) => spelling.test(text))?.[0];
}

function digitsOf(text: string, whole: boolean, isDecimal: MarkRule): string {
  const doubtful = AMBIGUOUS.exec(text)?.[1] as Mark | undefined;
  const decimal = doubtful && isDecimal(doubtful, whole);
  if (doubtful && decimal === undefined) {
    const remedy = 'Pass { decimalMark: "." } or "," to csv(), or save the file with commas and decimal points.';
    throw new Unreadable(`is an ambiguous number: its "${doubtful}" could mark decimals or thousands. ${remedy}`);
  }
  if (doubtful) return text.replace(doubtful, decimal ? "." : "");
  const mark = SPELLINGS.find(([, spelling]) => spelling.test(text))?.[0];
  if (!mark || !/\d/.test(text))
    throw new Unreadable("is not a number. Write digits alone, without a unit or a formula.");
  return text.replace(/[^\d+-]/g, (character) => (character === mark ? "." : ""));
}

export function readNumber(text: string, isDecimal: MarkRule): number {
  const exponent = EXPONENT.exec(text)?.[0] ?? "";
  const digits = digitsOf(text.slice(0, text.length - exponent.length), false, exponent ? () => true : isDecimal);
  const number = Number(digits + exponent);
  if (!Number.isFinite(number)) throw new Unreadable("is too large for a number. Correct it.");
  return number;
}

export function roundedBySpreadsheet(): Unreadable {
  const remedy = "Restore the digits, and put an apostrophe before them.";
  return new Unreadable(`is in scientific notation, so a spreadsheet may have rounded digits away. ${remedy}`);
}

export function readDecimal(text: string, isDecimal: MarkRule, whole = false): string {
  if (EXPONENT.test(text) && Number.isFinite(Number(text.replace(",", ".")))) throw roundedBySpreadsheet();
  const digits = normalDecimal(digitsOf(text, whole, isDecimal));
  if (digits === undefined) throw new Unreadable("has more than 1,000 digits. Shorten it.");
  return digits;
}

/** Gives the digits of a whole number, which `fits` must accept. */
export function readWhole(text: string, isDecimal: MarkRule, fits: (digits: string) => boolean): string {
  const [digits, fraction = ""] = readDecimal(text, isDecimal, true).split(".");
  if (/[1-9]/.test(fraction)) throw new Unreadable("is not a whole number. Correct it.");
  if (!fits(digits)) throw new Unreadable("is too large for its field. Correct it.");
  return digits;
}
