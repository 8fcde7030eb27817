/** A test on one field in an object query. Only the functions in this file make one, so parsed JSON never is. */
export interface Operator<T> {
  readonly "~operator": T;
}

/** Marks the operand of `has`: one element of a collection. */
export interface Member<T> {
  readonly "~member": T;
}

export type OperatorName = "not" | "<" | "<=" | ">" | ">=" | "between" | "in" | "like" | "ilike" | "has" | "and" | "or";

export class Operation {
  constructor(
    readonly name: OperatorName,
    readonly operands: readonly unknown[],
  ) {}
}

function operator<T>(name: OperatorName, ...operands: unknown[]): Operator<T> {
  return new Operation(name, operands) as unknown as Operator<T>;
}

/** `{ city: not("Oslo") }`, `{ city: not(null) }`, `{ age: not(between(13, 19)) }`. */
export function not<T>(value: T | Operator<T>): Operator<T> {
  return operator("not", value);
}

export function lt<T extends {}>(bound: T): Operator<T> {
  return operator("<", bound);
}

export function lte<T extends {}>(bound: T): Operator<T> {
  return operator("<=", bound);
}

export function gt<T extends {}>(bound: T): Operator<T> {
  return operator(">", bound);
}

export function gte<T extends {}>(bound: T): Operator<T> {
  return operator(">=", bound);
}

/** Both bounds are included. */
export function between<T extends {}>(low: T, high: T): Operator<T> {
  return operator("between", low, high);
}

/** Matches any value of a list of any length. An empty list matches nothing. */
export function oneOf<T>(values: readonly T[] | ReadonlySet<T>): Operator<T> {
  return operator("in", values);
}

/** `%` is any text, `_` one character, and a backslash escapes them. Respects case. */
export function like(pattern: string): Operator<string> {
  return operator("like", pattern);
}

/** As `like`, ignoring case. */
export function ilike(pattern: string): Operator<string> {
  return operator("ilike", pattern);
}

/** Matches a to-many relation or an array that holds `member`. */
export function has<T>(member: T): Operator<Member<T>> {
  return operator("has", member);
}
