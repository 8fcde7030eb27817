import { combine, Conditions, negate, type Argument } from "./conditions.js";
import { remedyForOption } from "./habits.js";
import { Operation } from "./operators.js";
import { resolvePath, unknownField } from "./paths.js";
import { fieldNamed, type ModelShape } from "./shape.js";
import { MAX_QUERY_DEPTH, QueryProblem, tooLarge, type Condition, type ParsedQuery, type Path } from "./syntax.js";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A filter without its values. Filters with equal outlines share one parsed query. */
type Test = [operator: string, inner?: Test];
export type Outline = { join: "and" | "or"; filters: Outline[] } | [field: string, test: Test][];

function limitDepth(depth: number): void {
  if (depth > MAX_QUERY_DEPTH) throw tooLarge(`${MAX_QUERY_DEPTH} levels of nesting`);
}

function testOf(value: unknown, values: unknown[], depth: number): Test {
  limitDepth(depth);
  if (!(value instanceof Operation)) {
    values.push(value);
    return ["="];
  }
  if (value.name === "not") return ["not", testOf(value.operands[0], values, depth + 1)];
  values.push(...value.operands);
  return [value.name];
}

/** Splits an object query into its outline and, appended to `values`, its arguments. */
export function outlineOf(filter: unknown, values: unknown[], depth = 0): Outline {
  limitDepth(depth);
  if (filter instanceof Operation && (filter.name === "and" || filter.name === "or")) {
    return { join: filter.name, filters: filter.operands.map((inner) => outlineOf(inner, values, depth + 1)) };
  }
  if (!isPlainObject(filter)) {
    const summary = filter === undefined ? "The query is undefined." : "A query is a string or a plain object.";
    throw new QueryProblem("value", summary, "To match every record, pass no argument.");
  }
  return Object.keys(filter).map((name) => [name, testOf(filter[name], values, depth)]);
}

function pathOfKey(model: ModelShape, name: string): Path {
  const remedy = !fieldNamed(model, name) && remedyForOption(name);
  if (remedy) throw unknownField(model, name, 0, remedy);
  return resolvePath(model, name, 0);
}

export function parseOutline(model: ModelShape, outline: Outline): ParsedQuery {
  const conditions = new Conditions();
  const argument = (ahead = 0): Argument => ({
    kind: "argument",
    source: { slot: conditions.values.length + ahead },
    at: 0,
  });
  const test = (path: Path, [name, inner]: Test): Condition => {
    if (inner) return negate(test(path, inner));
    if (name === "between") return conditions.between(path, argument(), argument(1));
    if (name === "in" || name === "has") return conditions[name](path, argument());
    if (name === "like" || name === "ilike") return conditions.like(path, argument(), name === "ilike");
    if (name !== "and" && name !== "or") return conditions.compare(path, name as "=", argument());
    throw new QueryProblem("operator", "anyOf() and allOf() join whole filters.", "For one field, use oneOf().");
  };
  const filter = (part: Outline): Condition => {
    if (!Array.isArray(part)) return combine(part.join, part.filters.map(filter));
    const tests = part.map(([name, inner]) => test(pathOfKey(model, name), inner));
    return combine("and", tests);
  };
  const where = filter(outline);
  return { where: isVacuous(where) ? undefined : where, order: [], values: conditions.values };
}

/** True for `{}` and whatever else matches every row without naming a field, such as `anyOf({}, …)`. */
function isVacuous(condition: Condition): boolean {
  if (condition.kind === "and") return condition.items.every(isVacuous);
  return condition.kind === "or" && condition.items.some(isVacuous);
}
