import type { FieldShape, StorageType } from "./shape.js";
import { MAX_QUERY_TERMS, QueryProblem, tooLarge } from "./syntax.js";
import type { Comparison, Condition, Fold, Ordering, Path, Source, Usage, Value } from "./syntax.js";

/** A value whose field is not known yet. */
export interface Argument {
  readonly kind: "argument";
  readonly source: Source;
  readonly fold?: Fold | undefined;
  readonly at: number;
}

const NUMERIC: readonly StorageType[] = ["int", "number", "bigint"];

export function typeName(field: FieldShape): string {
  if (field.target) return `a relation to ${field.type === "toMany" ? "many " : ""}${field.target.name}`;
  return `of type ${field.type}`;
}

function misfit({ field, at }: Path, operator: string, remedy: string): QueryProblem {
  const summary = `${operator} does not fit "${field.name}", which is ${typeName(field)}.`;
  return new QueryProblem("operator", summary, remedy, at, field.name);
}

function requireColumn(path: Path, operator: string): void {
  const { column, name, target } = path.field;
  if (column === undefined)
    throw misfit(path, operator, `Use "?1 member of ${name}" or has(), or query ${target?.name}.`);
}

function requireText(path: Path, operator: string): void {
  if (path.field.storage !== "string" || path.field.target) throw misfit(path, operator, "It applies to text only.");
}

function requireCollection(path: Path, operator: string): void {
  if (path.field.column === undefined || path.field.list) return;
  throw misfit(path, operator, "It applies to to-many relations and arrays only.");
}

export function folded(path: Path, fold: Fold): Path {
  requireText(path, `${fold}()`);
  return { ...path, fold };
}

export function ordering(path: Path, descending: boolean): Ordering {
  const { column, storage } = path.field;
  if (column === undefined || storage === "json" || storage === "bytes") {
    throw misfit(path, "Ordering", "Order by a number, a date or text.");
  }
  return { path, descending };
}

export function negate(item: Condition): Condition {
  return { kind: "not", item };
}

export function combine(kind: "and" | "or", items: readonly Condition[]): Condition {
  return items.length === 1 ? items[0] : { kind, items };
}

/** Builds conditions for all four query forms, so that each refuses the same misuse. Collects their values in order. */
export class Conditions {
  readonly values: Value[] = [];
  #terms = 0;

  #count(at: number): void {
    if (++this.#terms > MAX_QUERY_TERMS) throw tooLarge(`${MAX_QUERY_TERMS} conditions`, at);
  }

  #value({ field }: Path, { source, fold, at }: Argument, usage: Usage): Value {
    this.#count(at);
    const value: Value = { kind: "value", source, field, usage, fold, at };
    this.values.push(value);
    return value;
  }

  compare(path: Path, operator: Comparison, other: Path | Argument): Condition {
    requireColumn(path, `"${operator}"`);
    const equality = operator === "=" || operator === "<>";
    const { storage, target } = path.field;
    if (!equality && (storage === "boolean" || storage === "json" || storage === "bytes")) {
      throw misfit(path, `"${operator}"`, "Compare it with = or <>.");
    }
    if (other.kind === "argument") {
      if (other.fold) requireText(path, `${other.fold}()`);
      return { kind: "compare", path, operator, other: this.#value(path, other, equality ? "equal" : "bound") };
    }
    this.#count(other.at);
    requireColumn(other, `"${operator}"`);
    const alike =
      storage === other.field.storage || (NUMERIC.includes(storage) && NUMERIC.includes(other.field.storage));
    if (!alike || (target && other.field.target && target.name !== other.field.target.name)) {
      throw misfit(other, `Comparing with "${path.field.name}"`, "Compare fields of one type.");
    }
    return { kind: "compare", path, operator, other };
  }

  between(path: Path, low: Path | Argument, high: Path | Argument): Condition {
    return { kind: "and", items: [this.compare(path, ">=", low), this.compare(path, "<=", high)] };
  }

  like(path: Path, pattern: Argument, blind: boolean): Condition {
    requireText(path, '"like"');
    return { kind: "like", path, value: this.#value(path, pattern, "pattern"), blind };
  }

  in(path: Path, list: Argument): Condition {
    requireColumn(path, '"in"');
    return { kind: "in", path, value: this.#value(path, list, "list") };
  }

  has(path: Path, member: Argument): Condition {
    requireCollection(path, '"member of"');
    return { kind: "has", path, value: this.#value(path, member, "member") };
  }

  isNull(path: Path): Condition {
    this.#count(path.at);
    if (path.field.type === "toMany") throw misfit(path, '"is null"', `Write "${path.field.name} is empty".`);
    return { kind: path.field.column === undefined ? "empty" : "null", path };
  }

  isEmpty(path: Path): Condition {
    this.#count(path.at);
    requireCollection(path, '"is empty"');
    return { kind: "empty", path };
  }
}
