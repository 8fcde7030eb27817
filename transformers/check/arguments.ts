/** Compares what a query's arguments may be with what its conditions need. */
import type { Typed } from "../../packages/model/codecs.js";
import { codecFor, expectedFor, wrongValue } from "../../packages/model/query-values.js";
import type { FieldType, ModelShape } from "../../packages/query/shape.js";
import { QueryProblem, type Value } from "../../packages/query/syntax.js";
import type { Alternative } from "../description.js";

const KINDS: Partial<Record<FieldType, Alternative["kind"]>> = {
  string: "string",
  decimal: "string",
  dateOnly: "string",
  number: "number",
  int: "number",
  boolean: "boolean",
  bigint: "bigint",
  date: "date",
  bytes: "bytes",
};

/** Whether a record of the class with this id may be one of the target's. */
export type MayBe = (id: string | undefined, target: ModelShape) => boolean;

function fitsOne(value: Value, alternative: Alternative, mayBe: MayBe): boolean {
  const { field, usage } = value;
  if (alternative.kind === "any") return true;
  if (alternative.kind === "null") return usage === "equal" || usage === "list";
  if (alternative.kind === "record") return field.target !== undefined && mayBe(alternative.id, field.target);
  if ("value" in alternative && alternative.value !== undefined) return codecFor(value).accepts(alternative.value);
  let type = usage === "pattern" ? "string" : (field.target?.key.type ?? field.type);
  if (usage === "member" && !field.target) type = (field as Typed).items ?? "json";
  if (type === "enum") return field.choices!.some((choice) => typeof choice === alternative.kind);
  if (type !== "json") return KINDS[type] === alternative.kind;
  return field.list && usage !== "member"
    ? alternative.kind === "list"
    : ["string", "number", "boolean", "list", "object"].includes(alternative.kind);
}

function inWords(alternative: Alternative): string {
  if ("value" in alternative && alternative.kind !== "boolean")
    return `the ${alternative.kind} ${JSON.stringify(alternative.value)}`;
  if (alternative.kind === "record") return `a record of ${alternative.name}`;
  if (alternative.kind === "list")
    return `a list that holds ${[...new Set(alternative.items.map(inWords))].join(" or ") || "nothing"}`;
  const words = {
    null: "null",
    undefined: "undefined",
    date: "a Date",
    bytes: "a Uint8Array",
    object: "an object",
    function: "a function or a promise",
  };
  return words[alternative.kind as keyof typeof words] ?? `a ${alternative.kind}`;
}

/** A problem only if nothing that the argument may be would fit. */
export function argumentProblem(
  value: Value,
  alternatives: readonly Alternative[],
  mayBe: MayBe,
): QueryProblem | undefined {
  const fits = (alternative: Alternative): boolean => {
    if (value.usage !== "list" || alternative.kind === "any") return fitsOne(value, alternative, mayBe);
    return (
      alternative.kind === "list" &&
      (alternative.items.length === 0 || alternative.items.some((item) => fitsOne(value, item, mayBe)))
    );
  };
  if (alternatives.length === 0 || alternatives.some(fits)) return undefined;
  const expected = value.usage === "list" ? `a list in which each value is ${expectedFor(value)}` : expectedFor(value);
  return wrongValue(value.field, expected, [...new Set(alternatives.map(inWords))].join(" or "));
}

/** What the property `name` of the one argument of a query with :name parameters may be. */
export function namedArgument(
  alternatives: readonly Alternative[],
  name: string,
): readonly Alternative[] | QueryProblem {
  const found = alternatives.flatMap((alternative): readonly Alternative[] => {
    if (alternative.kind === "object" && alternative.properties)
      return Object.hasOwn(alternative.properties, name) ? alternative.properties[name] : [];
    return ["any", "object", "record"].includes(alternative.kind) ? [{ kind: "any" }] : [];
  });
  return found.length > 0
    ? found
    : new QueryProblem("arguments", `No value for :${name}.`, "Pass one object that has each :name.");
}
