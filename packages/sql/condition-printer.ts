import type { ModelShape } from "../query/shape.js";
import { MAX_PATTERN_LENGTH, QueryProblem } from "../query/syntax.js";
import type { Condition, Ordering, Path, Value } from "../query/syntax.js";
import type { Dialect, PatternCase } from "./dialect.js";
import { quote } from "./identifiers.js";
import { linkOf } from "./links.js";
import { Parameters } from "./statement.js";

/** The alias of the queried table. */
export const ROOT = "t";

/** Databases limit the depth of an expression, and a flat chain of ORs is as deep as it is long. */
const CHAIN = 50;

function chain(parts: string[], joiner: string): string {
  if (parts.length <= CHAIN) return parts.join(joiner);
  const half = parts.length >> 1;
  return `(${chain(parts.slice(0, half), joiner)})${joiner}(${chain(parts.slice(half), joiner)})`;
}

function depthOf(condition: Condition): number {
  if (condition.kind === "not") return 1 + depthOf(condition.item);
  return "items" in condition ? 1 + condition.items.reduce((most, item) => Math.max(most, depthOf(item)), 0) : 0;
}

/** Older SQLite parses with a stack of 100, and a parenthesis takes least of it when nothing stands before it. */
function deepestFirst(items: readonly Condition[]): readonly Condition[] {
  return items.some((item) => depthOf(item) > 3) ? items.toSorted((a, b) => depthOf(b) - depthOf(a)) : items;
}

/** Prints conditions and orderings, and collects the joins that their paths need. Input `n` is `values[n]`. */
export class ConditionPrinter {
  readonly parameters: Parameters;
  readonly #aliases = new Map<string, string>();
  joins = "";

  /** `nulls` has an `n` at the index of each value that is null, or is a list with a null. */
  constructor(
    readonly dialect: Dialect,
    readonly model: ModelShape,
    readonly values: readonly Value[],
    readonly nulls: string,
  ) {
    this.parameters = new Parameters(dialect);
  }

  #alias({ hops }: Path): string {
    let alias = ROOT;
    for (const { name, column, target } of hops) {
      const [parent, route] = [alias, `${alias}.${name}`];
      const known = this.#aliases.get(route);
      alias = known ?? `${ROOT}${this.#aliases.size + 1}`;
      if (known) continue;
      this.#aliases.set(route, alias);
      const on = `${alias}.${quote(target!.key.column!)} = ${parent}.${quote(column!)}`;
      this.joins += ` LEFT JOIN ${quote(target!.table)} ${alias} ON ${on}`;
    }
    return alias;
  }

  #column(path: Path): string {
    return `${this.#alias(path)}.${quote(path.field.column!)}`;
  }

  #operand(operand: Path | Value): string {
    if (operand.kind === "value") return this.parameters.mark(this.values.indexOf(operand), operand.field.storage);
    return operand.fold ? this.dialect.fold(this.#column(operand), operand.fold) : this.#column(operand);
  }

  #isNull(operand: Path | Value): boolean {
    return operand.kind === "value" && this.nulls[this.values.indexOf(operand)] === "n";
  }

  #like(path: Path, value: Value, mode: PatternCase, whole: boolean): string {
    const { name } = path.field;
    const convert = (text: string): string => {
      if (text.length <= MAX_PATTERN_LENGTH)
        return this.dialect.pattern(whole ? text.replace(/[\\%_]/g, "\\$&") : text, mode);
      const summary = `The pattern for "${name}" has more than ${MAX_PATTERN_LENGTH} characters.`;
      throw new QueryProblem("value", summary, "Shorten it, or compare the field itself with =.", value.at, name);
    };
    return this.dialect.like(
      this.#column(path),
      this.parameters.mark(this.values.indexOf(value), "string", convert),
      mode,
    );
  }

  #compare({ path, operator, other }: Condition & { kind: "compare" }): string {
    const { dialect } = this;
    const type = path.field.storage;
    if (operator !== "=" && operator !== "<>") {
      return `${dialect.sortKey(this.#operand(path), type)} ${operator} ${dialect.sortKey(this.#operand(other), type)}`;
    }
    if (this.#isNull(other)) return `${this.#column(path)} IS ${operator === "=" ? "" : "NOT "}NULL`;
    const equal =
      path.fold && other.kind === "value"
        ? this.#like(path, other, path.fold, true)
        : dialect.equal(this.#operand(path), this.#operand(other), type);
    return operator === "=" ? equal : `NOT (${equal})`;
  }

  #linked(path: Path, member?: Value): string {
    const { table, near, far } = linkOf(path.field);
    const key = (path.hops.at(-1)?.target ?? this.model).key.column!;
    const owned = `l.${near} = ${this.#alias(path)}.${quote(key)}`;
    return `EXISTS (SELECT 1 FROM ${table} l WHERE ${owned}${member ? ` AND l.${far} = ${this.#operand(member)}` : ""})`;
  }

  condition(condition: Condition): string {
    switch (condition.kind) {
      case "and":
      case "or": {
        if (condition.items.length === 0) return condition.kind === "and" ? "1 = 1" : "1 = 0";
        const parts = deepestFirst(condition.items).map((item) =>
          "items" in item ? `(${this.condition(item)})` : this.condition(item),
        );
        return chain(parts, ` ${condition.kind.toUpperCase()} `);
      }
      case "not":
        return `NOT (${this.condition(condition.item)})`;
      case "compare":
        return this.#compare(condition);
      case "like":
        return this.#like(
          condition.path,
          condition.value,
          condition.blind ? "blind" : (condition.path.fold ?? "exact"),
          false,
        );
      case "in": {
        const { path, value } = condition;
        const listed = this.parameters.inList(this.#operand(path), this.values.indexOf(value), path.field.storage);
        return this.#isNull(value) ? `(${listed} OR ${this.#column(path)} IS NULL)` : listed;
      }
      case "has":
        if (condition.path.field.target) return this.#linked(condition.path, condition.value);
        return this.dialect.contains(this.#column(condition.path), this.#operand(condition.value));
      case "empty":
        if (condition.path.field.target) return `NOT ${this.#linked(condition.path)}`;
        return `coalesce(${this.dialect.arrayLength(this.#column(condition.path))}, 0) = 0`;
      case "null":
        return `${this.#column(condition.path)} IS NULL`;
    }
  }

  ordering({ path, descending }: Ordering): string {
    const nullable = path.field.nullable || path.hops.some((hop) => hop.nullable);
    return this.dialect.sortKey(this.#operand(path), path.field.storage) + this.dialect.direction(descending, nullable);
  }
}
