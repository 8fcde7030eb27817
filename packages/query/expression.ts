import { combine, Conditions, folded, negate, ordering, type Argument } from "./conditions.js";
import { resolvePath, unknownField } from "./paths.js";
import { fieldNamed, fieldNames, type ModelShape } from "./shape.js";
import { closest, suggest } from "./suggest.js";
import { MAX_QUERY_DEPTH, QueryProblem, tooLarge } from "./syntax.js";
import type { Comparison, Condition, Ordering, ParsedQuery, Path, Source } from "./syntax.js";
import { beyondQueries, Tokens, type Token } from "./tokens.js";

const MIRRORED: Record<Comparison, Comparison> = { "=": "=", "<>": "<>", "<": ">", "<=": ">=", ">": "<", ">=": "<=" };
const CONSTANTS = [true, false, null];

/** Parses the expression form by recursive descent: `or` binds loosest, then `and`, then `not`. */
export class ExpressionParser {
  readonly #model: ModelShape;
  readonly #tokens: Tokens;
  readonly #conditions = new Conditions();
  #alias: string | undefined;
  #style: string | undefined;
  #position = 0;
  #depth = 0;

  constructor(model: ModelShape, text: string) {
    this.#model = model;
    this.#tokens = new Tokens(text);
  }

  query(): ParsedQuery {
    const tokens = this.#tokens;
    const headed = this.#head();
    const filtered = this.#keyword("where") || (!headed && !tokens.sees("order", "by"));
    const where = filtered ? this.#either() : undefined;
    const order = tokens.take("order", "by") ? this.order() : [];
    if (tokens.peek().kind !== "end") throw tokens.unexpected(filtered ? '"and", "or" or "order by"' : '"where"');
    return { where, order, values: this.#conditions.values };
  }

  order(): Ordering[] {
    const tokens = this.#tokens;
    const order: Ordering[] = [];
    do {
      const path = this.#path(this.#operand());
      order.push(ordering(path, !tokens.take("asc") && tokens.take("desc")));
    } while (tokens.take(","));
    if (tokens.peek().kind !== "end") throw tokens.unexpected('"asc", "desc" or a comma');
    return order;
  }

  /** Takes a leading keyword, unless the model has a field of that name and an operator follows. */
  #keyword(word: string): boolean {
    const after = this.#tokens.peek(1);
    const operates = /^(is|in|not|i?like|between|and|or|[<>=!]+|\)|)$/i.test(after.text) && after.kind !== "position";
    return !(operates && fieldNamed(this.#model, this.#tokens.peek().text)) && this.#tokens.take(word);
  }

  #head(): boolean {
    const tokens = this.#tokens;
    const selected = this.#keyword("select") ? tokens.next() : undefined;
    if (selected ? !tokens.take("from") : !this.#keyword("from")) {
      if (selected) throw beyondQueries(selected.at);
      return false;
    }
    const { text, at } = tokens.next();
    const { name } = this.#model;
    if (text !== name)
      throw new QueryProblem("field", `This query runs on ${name}, not "${text}".`, `Write "from ${name}".`, at);
    tokens.take("as");
    if (tokens.peek().kind === "word" && !/^(where|order|join|group)$/i.test(tokens.peek().text)) {
      this.#alias = tokens.next().text;
    }
    if (tokens.sees(",")) throw beyondQueries(tokens.peek().at);
    if (selected && selected.text !== this.#alias && selected.text !== "*") throw beyondQueries(selected.at);
    return true;
  }

  #nested<T>(parse: () => T): T {
    if (++this.#depth > MAX_QUERY_DEPTH) throw tooLarge(`${MAX_QUERY_DEPTH} levels of nesting`, this.#tokens.peek().at);
    const result = parse();
    this.#depth--;
    return result;
  }

  #either(): Condition {
    const alternatives: Condition[] = [];
    do {
      const all = [this.#term()];
      while (this.#tokens.take("and")) all.push(this.#term());
      alternatives.push(combine("and", all));
    } while (this.#tokens.take("or"));
    return combine("or", alternatives);
  }

  #term(): Condition {
    if (this.#keyword("not")) return negate(this.#nested(() => this.#term()));
    if (!this.#tokens.take("(")) return this.#predicate();
    const inner = this.#nested(() => this.#either());
    this.#tokens.expect(")");
    return inner;
  }

  #predicate(): Condition {
    const tokens = this.#tokens;
    const conditions = this.#conditions;
    const left = this.#operand();
    const sign = tokens.peek().kind === "sign" ? tokens.peek().text.replace("!=", "<>").replace("==", "=") : "";
    if (sign in MIRRORED) {
      tokens.next();
      const right = this.#operand(left.kind === "path");
      if (left.kind === "path") return conditions.compare(left, sign as Comparison, right);
      return conditions.compare(this.#path(right), MIRRORED[sign as Comparison], left);
    }
    const is = tokens.take("is");
    const negated = tokens.take("not");
    const condition = is ? this.#state(this.#path(left)) : this.#wordOperator(left, negated);
    return negated ? negate(condition) : condition;
  }

  #state(path: Path): Condition {
    if (this.#tokens.take("null")) return this.#conditions.isNull(path);
    if (this.#tokens.take("empty")) return this.#conditions.isEmpty(path);
    throw this.#tokens.unexpected('"null" or "empty"');
  }

  #wordOperator(left: Path | Argument, negated: boolean): Condition {
    const tokens = this.#tokens;
    const conditions = this.#conditions;
    if (tokens.take("member")) {
      tokens.take("of");
      return conditions.has(this.#path(this.#operand()), this.#argument(left));
    }
    const path = this.#path(left);
    if (tokens.take("like")) return conditions.like(path, this.#argument(this.#operand(true)), false);
    if (tokens.take("ilike")) return conditions.like(path, this.#argument(this.#operand(true)), true);
    if (tokens.take("in")) return this.#list(path);
    if (tokens.take("between")) {
      const low = this.#operand(true);
      tokens.expect("and");
      return conditions.between(path, low, this.#operand(true));
    }
    if (negated || path.field.type !== "boolean") throw tokens.unexpected("an operator");
    return conditions.compare(path, "=", { kind: "argument", source: { literal: true }, at: path.at });
  }

  /** `in ?1` and `in (?1)` take a list as the argument; `in (?1, 'a')` spells the list out. */
  #list(path: Path): Condition {
    const items: Argument[] = [];
    const parenthesised = this.#tokens.take("(");
    do items.push(this.#argument(this.#operand(true)));
    while (parenthesised && this.#tokens.take(","));
    if (parenthesised) this.#tokens.expect(")");
    if (items.length === 1 && "slot" in items[0].source) return this.#conditions.in(path, items[0]);
    const choices = items.map((item) => this.#conditions.compare(path, "=", item));
    return combine("or", choices);
  }

  /** `likelyValue` is true after a field and its operator, where an unknown word is seldom meant as a field. */
  #operand(likelyValue = false): Path | Argument {
    const tokens = this.#tokens;
    const token = tokens.peek();
    if (token.kind === "sign" || token.kind === "end") throw tokens.unexpected("a field or a value");
    if (token.kind === "word" && tokens.peek(1).text === "(" && tokens.peek(1).kind === "sign") {
      const fold = token.text.toLowerCase();
      if ((fold !== "lower" && fold !== "upper") || !tokens.take(fold, "(")) throw beyondQueries(token.at);
      const inner = this.#nested(() => this.#operand(likelyValue));
      tokens.expect(")");
      return inner.kind === "path" ? folded(inner, fold) : { ...inner, fold };
    }
    if (tokens.sees("select") && !fieldNamed(this.#model, token.text)) throw beyondQueries(token.at);
    tokens.next();
    const source = this.#source(token);
    if (source) return { kind: "argument", source, at: token.at };
    if (token.text === this.#alias && !fieldNamed(this.#model, token.text))
      return resolvePath(this.#model, "id", token.at);
    if (!fieldNamed(this.#model, token.text) && !token.text.includes(".")) this.#refuseValue(token, likelyValue);
    const skipped = this.#alias && token.text.startsWith(`${this.#alias}.`) ? this.#alias.length + 1 : 0;
    return resolvePath(this.#model, token.text.slice(skipped), token.at + skipped);
  }

  /** Throws for a word that is no field, if it looks like a parameter or a value as other languages write them. */
  #refuseValue({ kind, text, at }: Token, likelyValue: boolean): void {
    const names = fieldNames(this.#model);
    const near = closest(text, names);
    if (kind === "word" && /^\$.{1,100}$/.test(text) && !near?.startsWith("$")) {
      const parameter = (/^\$\d+$/.test(text) ? "?" : ":") + text.slice(1);
      throw new QueryProblem("syntax", `A parameter does not start with "$".`, `Write ${parameter} for ${text}.`, at);
    }
    if (!likelyValue || (near && kind === "word")) return;
    const remedy = /^current_(date|timestamp)$/i.test(text)
      ? "Write ?, and pass the date as an argument."
      : `Put text in single quotes, or write ? and pass it.${near ? ` ${suggest(text, names)}` : ""}`;
    throw unknownField(this.#model, text, at, remedy);
  }

  #source({ kind, text, at }: Token): Source | undefined {
    if (kind === "text") return { literal: text.replaceAll("''", "'") };
    if (kind === "number") return { literal: Number(text), digits: text };
    if (kind === "word" || kind === "quoted") {
      const literal = CONSTANTS.find((constant) => String(constant) === text.toLowerCase());
      return kind === "word" && literal !== undefined ? { literal } : undefined;
    }
    const style = kind === "name" ? ":name" : text === "" ? "?" : "?1";
    if ((this.#style ??= style) !== style) {
      throw new QueryProblem(
        "syntax",
        `The query mixes ${this.#style} and ${style}.`,
        "Use one style of parameter.",
        at,
      );
    }
    if (kind === "name") return { slot: text };
    if (text !== "" && Number(text) < 1) throw new QueryProblem("syntax", "Parameters count from 1.", "Write ?1.", at);
    return { slot: text === "" ? this.#position++ : Number(text) - 1 };
  }

  #path(operand: Path | Argument): Path {
    if (operand.kind === "path") return operand;
    throw new QueryProblem(
      "syntax",
      "Expected a field here, but found a value.",
      "Each condition needs a field.",
      operand.at,
    );
  }

  #argument(operand: Path | Argument): Argument {
    if (operand.kind === "argument") return operand;
    throw new QueryProblem(
      "syntax",
      "Expected a value here, but found a field.",
      "Write ? and pass an argument.",
      operand.at,
    );
  }
}
