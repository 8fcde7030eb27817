import { remedyForSign } from "./habits.js";
import { QueryProblem } from "./syntax.js";

export interface Token {
  readonly kind: "word" | "quoted" | "text" | "number" | "position" | "name" | "sign" | "end";
  readonly text: string;
  readonly at: number;
}

const KINDS = ["word", "quoted", "text", "number", "position", "name", "sign"] as const;
const TOKEN =
  /([\p{ID_Start}_$][\p{ID_Continue}$.]*)|"([^"]*)"|'((?:[^']|'')*)'|(-?\d+(?:\.\d+)?)|\?(\d*)|:([\p{ID_Continue}$]+)|(<>|[<>!=]=|[<>=(),*])/uy;

function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  let at = 0;
  for (;;) {
    while (/\s/.test(text.charAt(at))) at++;
    if (at >= text.length) return [...tokens, { kind: "end", text: "", at }];
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(text);
    if (!match) {
      const remedy = remedyForSign(text.slice(at)) ?? "Pass values as arguments, or use sql`…`.";
      throw new QueryProblem("syntax", `Unexpected ${JSON.stringify(text[at])} in the query.`, remedy, at);
    }
    const group = match.findIndex((part, index) => index > 0 && part !== undefined);
    tokens.push({ kind: KINDS[group - 1], text: match[group], at });
    at = TOKEN.lastIndex;
  }
}

/** A cursor over an expression's tokens. Keywords ignore case. */
export class Tokens {
  readonly #tokens: Token[];
  #index = 0;

  constructor(text: string) {
    this.#tokens = tokenize(text);
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)];
  }

  next(): Token {
    const token = this.peek();
    this.#index++;
    return token;
  }

  sees(...words: string[]): boolean {
    return words.every((word, ahead) => {
      const { kind, text } = this.peek(ahead);
      return (kind === "word" || kind === "sign") && text.toLowerCase() === word;
    });
  }

  take(...words: string[]): boolean {
    const seen = this.sees(...words);
    if (seen) this.#index += words.length;
    return seen;
  }

  expect(word: string): void {
    if (!this.take(word)) throw this.unexpected(`"${word}"`);
  }

  unexpected(expected: string): QueryProblem {
    const { kind, text, at } = this.peek();
    if (kind === "word" && /^(join|inner|left|right|cross|group|having|union|select|distinct)$/i.test(text)) {
      return beyondQueries(at);
    }
    const found = kind === "end" ? "the end" : kind === "text" || kind === "number" ? "a literal" : `"${text || "?"}"`;
    const remedy = /^(limit|offset)$/i.test(text) ? "Call limit() and offset() on the query." : "Correct the query.";
    return new QueryProblem("syntax", `Expected ${expected} in the query, but found ${found}.`, remedy, at);
  }
}

export function beyondQueries(at: number): QueryProblem {
  const summary = "Queries take no joins, grouping, projections, subqueries or functions but lower() and upper().";
  return new QueryProblem("syntax", summary, "Follow a to-one with a dot, or write it with sql`…`.", at);
}
