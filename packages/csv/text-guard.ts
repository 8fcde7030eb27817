/**
 * An apostrophe in front keeps a spreadsheet from running text as a formula, or from respelling it as a number or a
 * date. Which text gets one is part of format 1: a change here would misread stored files.
 */
const FORMULA = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/;
const NUMERAL = /^[\s$€£(.,]*\d[\d\s.,:/%$€£()+-]*(?:e[+-]?\d+|[ap]m)?\s*$/i;
const STABLE_NUMERAL = /^(?:0|[1-9]\d{0,10})$/;
const MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}";
const DAY = new RegExp(`^(?:\\d{1,2}[ ./-]?${MONTH}(?:[ ./-]?\\d{2,4})?|${MONTH}[ ./-]?\\d{1,4}(?:,? \\d{4})?)$`, "i");
const TRUTH = /^(?:true|false)$/i;
/** No spreadsheet takes longer text for a number. */
const LONGEST_NUMERAL = 400;

function needsGuard(text: string): boolean {
  const bare = text[0] === "'" ? text.replace(/^'+/, "") : text;
  if (FORMULA.test(bare) || bare.trim() === "") return true;
  if (bare.length > LONGEST_NUMERAL) return false;
  return NUMERAL.test(bare) ? !STABLE_NUMERAL.test(bare) : TRUTH.test(bare) || DAY.test(bare);
}

/** Empty text becomes a lone apostrophe, which tells it from null even after a spreadsheet has dropped the quotes. */
export function guard(text: string): string {
  return needsGuard(text) ? `'${text}` : text;
}

/** Drops only an apostrophe that `guard` would have added, so a typed `'Tis` keeps its own. */
export function unguard(text: string): string {
  return text[0] === "'" && needsGuard(text) ? text.slice(1) : text;
}
