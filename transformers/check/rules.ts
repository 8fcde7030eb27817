/** Checks that rules fit their fields, and that some value can pass them. */
import { compareNumbers } from "../../packages/model/decimals.js";
import type { FieldType } from "../../packages/query/shape.js";
import { suggest } from "../../packages/query/suggest.js";
import { isBuiltIn, isTransient, namesIn, specOf, typeInWords } from "../built-ins.js";
import type { AnnotationDescription, FieldDescription, ModelDescription } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import { isStored } from "./project.js";

type Fit = [expected: string, test: (field: FieldDescription) => boolean];

/** An enum counts as the kind of its values. */
function kindOf({ type, choices }: FieldDescription): FieldType {
  if (type !== "enum") return type;
  return choices!.every((choice) => typeof choice === "number")
    ? "number"
    : choices!.every((choice) => typeof choice === "string")
      ? "string"
      : type;
}

const oneOf = (expected: string, ...types: FieldType[]): Fit => [expected, (field) => types.includes(kindOf(field))];
const inMemory = (field: FieldDescription): boolean => !(field.type === "toMany" && field.lazy);
const hasColumn = (field: FieldDescription): boolean => field.type !== "toMany" && specOf(field).inverse === undefined;

const TEXT = oneOf("text", "string");
const NUMBER = oneOf("a number, a bigint or a Decimal", "number", "int", "bigint", "decimal");
const TIME = oneOf("a Date or a DateOnly", "date", "dateOnly");
const SIZED: Fit = [
  "text, bytes or an array",
  (field) => inMemory(field) && (field.list ?? ["string", "bytes", "toMany"].includes(kindOf(field))),
];

const FITS: Record<string, Fit> = {
  Required: ["a field that is always loaded", inMemory],
  Min: NUMBER,
  Max: NUMBER,
  Range: NUMBER,
  MinSize: SIZED,
  MaxSize: SIZED,
  Match: oneOf("text", "string", "decimal", "dateOnly"),
  Email: TEXT,
  Url: TEXT,
  Phone: TEXT,
  IPv4Address: TEXT,
  IPv6Address: TEXT,
  Uuid: TEXT,
  IsTrue: oneOf("a boolean", "boolean"),
  InFuture: TIME,
  InPast: TIME,
  Equals: ["a simple value", (field) => !["toOne", "toMany", "json", "bytes"].includes(field.type)],
  Unique: ["a field with a column that is not JSON", (field) => hasColumn(field) && field.type !== "json"],
  Valid: oneOf("a relation", "toOne", "toMany"),
  Version: ["a number that is not optional", (field) => ["number", "int"].includes(field.type) && !field.nullable],
  Column: ["a field with a column", hasColumn],
  JoinTable: oneOf("a to-many relation", "toMany"),
  Inverse: oneOf("a relation", "toOne", "toMany"),
};

function* checkBounds(
  model: ModelDescription,
  field: FieldDescription,
  rules: readonly AnnotationDescription[],
): Generator<Diagnostic> {
  const bounds = (name: string, at: number): [AnnotationDescription, unknown][] =>
    rules
      .filter((rule) => rule.name === name && rule.args[at]?.value !== undefined)
      .map((rule) => [rule, rule.args[at].value]);
  const pairs = [
    [
      [...bounds("Min", 0), ...bounds("Range", 0)],
      [...bounds("Max", 0), ...bounds("Range", 1)],
    ],
    [bounds("MinSize", 0), bounds("MaxSize", 0)],
  ];
  for (const [lows, highs] of pairs) {
    for (const [low, min] of lows) {
      const [high, max] = highs.find(([, bound]) => compareNumbers(min, bound) > 0) ?? [];
      if (!high || (low.inherited && high.inherited)) continue;
      yield diagnostic("emptyRange", (low.inherited ? high : low).place, {
        model: model.name,
        field: field.name,
        min: String(min),
        max: String(max),
      });
    }
  }
}

/** Reports each of `names` that is not among `fields`. */
export function* checkNames(
  model: ModelDescription,
  annotation: AnnotationDescription,
  names: readonly string[],
  fields: readonly FieldDescription[],
): Generator<Diagnostic> {
  const known = ["id", ...fields.map(({ name }) => name)];
  for (const name of names.filter((candidate) => !known.includes(candidate))) {
    const remedy = model.fields.some((field) => field.name === name)
      ? "That field has no column."
      : suggest(name, known);
    const place = annotation.args.find(({ value }) => value === name)?.place ?? annotation.place;
    yield diagnostic("annotationField", place, { annotation: annotation.name, name, model: model.name, remedy });
  }
}

export function columnFields(model: ModelDescription): FieldDescription[] {
  return model.fields.filter((field) => (isStored(field) || field.generic) && hasColumn(field));
}

export function* checkRules(model: ModelDescription): Generator<Diagnostic> {
  for (const field of model.fields) {
    const rules = field.annotations.filter(isBuiltIn);
    yield* checkBounds(model, field, rules);
    for (const rule of rules) {
      if (rule.inherited && field.origin !== "refined") continue;
      const [expected, fits] = FITS[rule.name] ?? [];
      const unclear =
        field.type === "unknown" &&
        (field.generic === true || !isTransient(field) || ["Required", "Valid", "Equals"].includes(rule.name));
      if (fits && !unclear && !fits(field)) {
        yield diagnostic("misfit", rule.place, {
          annotation: rule.name,
          model: model.name,
          field: field.name,
          type: typeInWords(field),
          expected,
        });
      }
      if (rule.name === "Equals") yield* checkNames(model, rule, namesIn(rule), model.fields);
      if (rule.name === "Unique") yield* checkNames(model, rule, namesIn(rule), columnFields(model));
    }
  }
}
