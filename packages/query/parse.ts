import { parseByName } from "./by-name.js";
import { Conditions } from "./conditions.js";
import { ExpressionParser } from "./expression.js";
import { resolvePath, unknownField } from "./paths.js";
import { fieldNamed, type ModelShape } from "./shape.js";
import { MAX_QUERY_LENGTH, QueryProblem, tooLarge, type Ordering, type ParsedQuery } from "./syntax.js";

const EVERYTHING: ParsedQuery = { where: undefined, order: [], values: [] };

function limitLength(text: string): void {
  if (text.length > MAX_QUERY_LENGTH) throw tooLarge(`${MAX_QUERY_LENGTH} characters`);
}

/** Parses a by-name query, a bare path or an expression against a model. Throws `QueryProblem`. */
export function parseQuery(model: ModelShape, text: string): ParsedQuery {
  limitLength(text);
  const word = text.trim();
  if (word === "") return EVERYTHING;
  if (!fieldNamed(model, word) && !/^[\p{ID_Continue}$.]+$/u.test(word))
    return new ExpressionParser(model, text).query();
  if (!fieldNamed(model, word.split(".")[0])) {
    if (/^by\P{Ll}/u.test(word)) return parseByName(model, word);
    const rest = /^(?:find(?:One|All)?|count|delete)?By(\p{Lu}.{0,99})$/u.exec(word)?.[1];
    if (rest) throw unknownField(model, word, text.indexOf(word), `Write "by${rest}".`);
  }
  const conditions = new Conditions();
  const path = resolvePath(model, word, text.indexOf(word));
  const where = conditions.compare(path, "=", { kind: "argument", source: { slot: 0 }, at: path.at });
  return { where, order: [], values: conditions.values };
}

/** Parses the argument of `orderBy`. */
export function parseOrder(model: ModelShape, text: string): Ordering[] {
  limitLength(text);
  return new ExpressionParser(model, text).order();
}

/** How a query takes its arguments: `count` positional ones, or one object with `names`. */
export function signatureOf({ values }: ParsedQuery): { count: number; names: string[] } {
  const slots = new Set(values.flatMap(({ source }) => ("slot" in source ? [source.slot] : [])));
  const names = [...slots].filter((slot) => typeof slot === "string");
  if (names.length > 0) return { count: 1, names };
  for (let slot = 0; slot < slots.size; slot++) {
    if (!slots.has(slot))
      throw new QueryProblem("arguments", `The query skips ?${slot + 1}.`, "Number parameters from 1.");
  }
  return { count: slots.size, names };
}

export function wrongArgumentCount(expected: number, given: number): QueryProblem {
  const summary = `The query takes ${expected} argument${expected === 1 ? "" : "s"}, but got ${given}.`;
  return new QueryProblem("arguments", summary, "Pass one for each parameter, or one object for :name parameters.");
}
