import type { FieldShape } from "../query/shape.js";
import { QueryProblem, type Value } from "../query/syntax.js";
import { codecOf, kindOf, type Codec, type Typed } from "./codecs.js";
import { cellToDate, isDateOnly } from "./date-cells.js";

/** The codec for one value of a condition: a key for a relation, an element for `member of`. */
export function codecFor({ field, usage }: Value): Codec {
  if (usage === "pattern") return codecOf({ type: "string" });
  if (field.target) return codecOf(field.target.key);
  if (usage !== "member") return codecOf(field);
  const { expected, accepts } = codecOf({ type: (field as Typed).items ?? "json", choices: field.choices });
  return { ...codecOf({ type: "json" }), expected, accepts };
}

const LIST = /^an? (?:array|list)/;

function remedyFor({ name, target }: FieldShape, expected: string, found: string): string {
  if (found === "undefined") return "Use null to match an empty field, or leave the condition out.";
  if (found.endsWith("a promise")) return "Await it first.";
  if (found === "a query") return "Run it first, with first() or fetch().";
  if (LIST.test(found) && !LIST.test(expected)) return "To match any of several values, use oneOf() or In.";
  if (found !== "a plain object") return "Convert it first.";
  return target
    ? `To filter by its fields, write a path, as in "${name}.field".`
    : "Operators are functions, as in gt(1).";
}

export function wrongValue(field: FieldShape, expected: string, found: string, at = 0): QueryProblem {
  const summary = `The value for "${field.name}" must be ${expected}, but is ${found}.`;
  return new QueryProblem("value", summary, remedyFor(field, expected, found), at, field.name);
}

export function expectedFor(value: Value): string {
  return value.field.target ? `a saved ${value.field.target.name} or its id` : codecFor(value).expected;
}

/** What a literal in a query's text means for its field: `12.50` can be a Decimal, and `'2020-01-31'` a Date. */
export function literalFor(value: Value): unknown {
  if (!("literal" in value.source)) return undefined;
  const { literal, digits } = value.source;
  const { type } = value.field;
  let meant: unknown = literal;
  if (digits && type === "decimal") meant = digits;
  else if (digits && type === "bigint" && !digits.includes(".")) meant = BigInt(digits);
  else if (type === "date" && typeof literal === "string" && isDateOnly(literal.slice(0, 10)))
    meant = cellToDate(literal);
  if (meant === null ? value.usage === "equal" : codecFor(value).accepts(meant)) return meant;
  throw wrongValue(value.field, expectedFor(value), kindOf(literal), value.at);
}
