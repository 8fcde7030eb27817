/** Writes one condition in each query form. Every function gives the arguments of `find`. */
import { allOf, anyOf, between, gt, gte, has, ilike, like, lt, lte, not, oneOf } from "model-enhancer";

const PRECEDENCE = { or: 0, and: 1, not: 2 };

function literal(field, value) {
  if (value instanceof Date) return `'${value.toISOString()}'`;
  return typeof value === "string" && field !== "price" ? `'${value.replaceAll("'", "''")}'` : String(value);
}

/** `style` is "?", "?1", ":name" or "literal". Only the parentheses that precedence needs are written. */
export function asExpression(condition, order, style) {
  const args = [];
  const print = ({ op, field, fold, value, items }, outer) => {
    const mark = (item) => {
      if (style === "literal") return literal(field, item);
      args.push(item);
      return style === "?" ? "?" : style === "?1" ? `?${args.length}` : `:p${args.length}`;
    };
    if (op === "not") return `not ${print(items[0], 2)}`;
    if (items) {
      const text = items.map((item) => print(item, PRECEDENCE[op])).join(` ${op} `);
      return PRECEDENCE[op] < outer ? `(${text})` : text;
    }
    const path = fold ? `${fold}(${field})` : field;
    if (op === "has") return `${mark(value)} member of ${path}`;
    if (op === "between") return `${path} between ${mark(value[0])} and ${mark(value[1])}`;
    if (op !== "in" || style !== "literal") return `${path} ${op} ${mark(value)}`;
    return value.length > 0 ? `${path} in (${value.map(mark).join(", ")})` : "id is null";
  };
  const text = print(condition, 0) + (order.length > 0 ? ` order by ${asOrder(order)}` : "");
  if (style !== ":name" || args.length === 0) return [text, ...args];
  return [text, Object.fromEntries(args.map((value, at) => [`p${at + 1}`, value]))];
}

export const asOrder = (order) => order.map(({ field, descending }) => field + (descending ? " desc" : "")).join(", ");

const OPERATORS = { "=": (value) => value, "<>": not, "<": lt, "<=": lte, ">": gt, ">=": gte, like, ilike, has };
Object.assign(OPERATORS, { in: oneOf, between: (bounds) => between(...bounds) });

/** The object form negates single tests alone, so a `not` is pushed down to them. */
export function asObject({ op, field, value, items }, negated = false) {
  if (op === "not") return asObject(items[0], !negated);
  if (items) return ((op === "and") === negated ? anyOf : allOf)(...items.map((item) => asObject(item, negated)));
  return { [field]: negated ? not(OPERATORS[op](value)) : OPERATORS[op](value) };
}

const SUFFIXES = { "=": "", "<>": "NotEqual", "<": "LessThan", "<=": "LessThanEquals", ">": "GreaterThan" };
Object.assign(SUFFIXES, { ">=": "GreaterThanEquals", between: "Between", in: "In", like: "Elike", ilike: "Like" });

const word = (field) => field.replace(/(?:^|\.)(.)/g, (_, letter) => letter.toUpperCase());

/** `groups` are alternatives, each a list of tests that must all hold. */
export function asName(groups, order) {
  const args = [];
  const part = ({ op, field, value }) => {
    if (value === null) return word(field) + (op === "=" ? "IsNull" : "IsNotNull");
    args.push(...(op === "between" ? value : [value]));
    return word(field) + SUFFIXES[op];
  };
  const sorts = order.map(({ field, descending }) => word(field) + (descending ? "Desc" : "")).join("And");
  return [`by${groups.map((group) => group.map(part).join("And")).join("Or")}${sorts && `OrderBy${sorts}`}`, ...args];
}
