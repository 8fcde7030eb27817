import type { Choice, FieldShape } from "./shape.js";

export const MAX_QUERY_LENGTH = 10_000;
export const MAX_QUERY_DEPTH = 32;
export const MAX_QUERY_TERMS = 500;
/** Spelled out in every case, a longer pattern could pass the 50,000 bytes that SQLite takes. */
export const MAX_PATTERN_LENGTH = 3000;

export type Fold = "lower" | "upper";
export type Comparison = "=" | "<>" | "<" | "<=" | ">" | ">=";

/** A field, reached through the to-one relations in `hops`. */
export interface Path {
  readonly kind: "path";
  readonly hops: readonly FieldShape[];
  readonly field: FieldShape;
  readonly fold?: Fold | undefined;
  /** Offset in the query's text. */
  readonly at: number;
}

export type Source = { readonly slot: number | string } | { readonly literal: Choice | null; readonly digits?: string };

/**
 * How a value is used: `equal` may be null, `bound` may not, `list` is an array, `pattern` is for `like`, and `member`
 * is one element of a to-many or a JSON array.
 */
export type Usage = "equal" | "bound" | "list" | "pattern" | "member";

/** An argument or a literal, with the field that gives it its type. */
export interface Value {
  readonly kind: "value";
  readonly source: Source;
  readonly field: FieldShape;
  readonly usage: Usage;
  readonly fold?: Fold | undefined;
  readonly at: number;
}

export type Condition =
  | { readonly kind: "and" | "or"; readonly items: readonly Condition[] }
  | { readonly kind: "not"; readonly item: Condition }
  | { readonly kind: "compare"; readonly path: Path; readonly operator: Comparison; readonly other: Path | Value }
  | { readonly kind: "like"; readonly path: Path; readonly value: Value; readonly blind: boolean }
  | { readonly kind: "in" | "has"; readonly path: Path; readonly value: Value }
  | { readonly kind: "null" | "empty"; readonly path: Path };

export interface Ordering {
  readonly path: Path;
  readonly descending: boolean;
}

export interface ParsedQuery {
  readonly where: Condition | undefined;
  readonly order: readonly Ordering[];
  readonly values: readonly Value[];
}

export type ProblemKind = "field" | "syntax" | "operator" | "arguments" | "value";

/** Why a query is refused. The build turns it into a diagnostic, the run time into a `QueryError`. */
export class QueryProblem extends Error {
  constructor(
    readonly kind: ProblemKind,
    readonly summary: string,
    readonly remedy: string,
    readonly at: number = 0,
    readonly field?: string,
  ) {
    super(`${summary} ${remedy}`);
  }
}

export function tooLarge(what: string, at = 0): QueryProblem {
  return new QueryProblem("syntax", `The query has more than ${what}.`, "Pass long lists as one argument of `in`.", at);
}
