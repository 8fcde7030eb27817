import type { Fold } from "../query/syntax.js";

const LAST_CASED_LETTER = 0x1e943;

/** Folds letter by letter, leaving alone those that would turn into several, such as `ß`. */
export function foldCase(text: string, fold: Fold): string {
  return text.replace(/[^]/gu, (letter) => {
    const folded = fold === "lower" ? letter.toLowerCase() : letter.toUpperCase();
    return folded.length === letter.length ? folded : letter;
  });
}

let letters: string[] | undefined;

/** Every letter that changes under one fold or the other. */
export function casedLetters(): string[] {
  if (letters) return letters;
  letters = [];
  for (let code = 0x41; code <= LAST_CASED_LETTER; code++) {
    const letter = String.fromCodePoint(code);
    if (/\p{Changes_When_Casemapped}/u.test(letter)) letters.push(letter);
  }
  return letters;
}

function blind(letter: string): string {
  return foldCase(foldCase(letter, "upper"), "lower");
}

/** The letters beyond ASCII that fold into it, so that ASCII text needs no table: dotless i, the kelvin sign, long s. */
const ASCII_KIN: Record<string, string> = { i: "\u0131", k: "\u212a", s: "\u017f" };

let families: Map<string, string[]> | undefined;

/** The letters that equal `letter` when case is ignored, or that fold to it. */
export function caseVariants(letter: string, mode: "blind" | Fold): string[] {
  let family: string[];
  if (letter < "\x80") {
    family = [...new Set(letter.toLowerCase() + letter.toUpperCase() + (ASCII_KIN[letter.toLowerCase()] ?? ""))];
  } else {
    if (!families) {
      families = new Map();
      for (const cased of casedLetters()) families.set(blind(cased), [...(families.get(blind(cased)) ?? []), cased]);
    }
    family = families.get(blind(letter)) ?? [letter];
  }
  return mode === "blind" ? family : family.filter((member) => foldCase(member, mode) === letter);
}
