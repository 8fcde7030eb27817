import { Operation } from "../query/operators.js";
import type { Combination, Filter } from "./field-types.js";

/**
 * Matches the records that fit at least one filter.
 *
 * @example User.find(anyOf({ city: "Oslo" }, { age: gte(65) }))
 */
// oxlint-disable-next-line typescript/no-explicit-any -- away from a finder call there is no model to check against
export function anyOf<M = any>(...filters: NoInfer<Filter<M>>[]): Combination<M> {
  return new Operation("or", filters) as unknown as Combination<M>;
}

/** Matches the records that fit every filter. */
// oxlint-disable-next-line typescript/no-explicit-any -- as for anyOf
export function allOf<M = any>(...filters: NoInfer<Filter<M>>[]): Combination<M> {
  return new Operation("and", filters) as unknown as Combination<M>;
}
