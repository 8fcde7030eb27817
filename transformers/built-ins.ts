/** The built-in annotations: where each may go, and what they say once read. */
import type { ColumnOptions, EntityOptions, JoinTableOptions } from "../packages/model/annotations.js";
import { HOOKS, type FieldSpec } from "../packages/model/contract.js";
import { isPlainObject } from "../packages/query/object-form.js";
import type { AnnotationDescription, FieldDescription } from "./description.js";

export const PACKAGE = "model-enhancer";

/** Each rule's annotation, with its name in messages and in injected code. */
export const RULES: Readonly<Record<string, string>> = {
  Required: "required",
  Min: "min",
  Max: "max",
  Range: "range",
  MinSize: "minSize",
  MaxSize: "maxSize",
  Match: "match",
  Email: "email",
  Url: "url",
  Phone: "phone",
  IPv4Address: "ipv4Address",
  IPv6Address: "ipv6Address",
  Uuid: "uuid",
  IsTrue: "isTrue",
  Equals: "equals",
  InFuture: "inFuture",
  InPast: "inPast",
  Unique: "unique",
  Valid: "valid",
  CheckWith: "checkWith",
};

/** These say how a field is stored, and mean nothing on a `@Transient` one. */
export const STORAGE = ["Column", "Version", "Inverse", "JoinTable", "Field", "Unique"];

export const PLACES: Readonly<Record<"class" | "field" | "method", readonly string[]>> = {
  class: ["Entity", "Indexed", "NoTracking", "ToString"],
  field: [...STORAGE, "Transient", "ToString", "Mask", "Hidden", "NoBinding", ...Object.keys(RULES)],
  method: HOOKS,
};

export function isBuiltInName(name: string): boolean {
  return Object.values(PLACES).some((names) => names.includes(name));
}

export interface Annotated {
  readonly annotations: readonly AnnotationDescription[];
}

export function isBuiltIn(annotation: AnnotationDescription): boolean {
  return annotation.module === PACKAGE && !annotation.rule;
}

/** The nearest use of a built-in annotation, here or on a base. */
export function builtIn({ annotations }: Annotated, name: string): AnnotationDescription | undefined {
  return annotations.findLast((annotation) => annotation.name === name && isBuiltIn(annotation));
}

/** The same, but written on this class. */
export function ownBuiltIn(subject: Annotated, name: string): AnnotationDescription | undefined {
  const found = builtIn(subject, name);
  return found?.inherited ? undefined : found;
}

function optionsOf<T>(annotation: AnnotationDescription | undefined, at = 0): Partial<T> {
  const value = annotation?.args[at]?.value;
  return isPlainObject(value) ? (value as Partial<T>) : {};
}

/** What `@Entity` says of this class. The key column alone carries over from a base. */
export function entityOf(subject: Annotated): EntityOptions {
  const all = subject.annotations.filter((annotation) => annotation.name === "Entity" && isBuiltIn(annotation));
  const key = all.map((annotation) => optionsOf<EntityOptions>(annotation).key).findLast(Boolean);
  return { ...optionsOf<EntityOptions>(ownBuiltIn(subject, "Entity")), key };
}

/** The leading arguments that are strings: the field names of `@Unique`. */
export function namesIn({ args }: AnnotationDescription): string[] {
  return args.map(({ value }) => value).filter((value) => typeof value === "string");
}

export function isTransient(field: FieldDescription): boolean {
  return builtIn(field, "Transient") !== undefined;
}

/** A field as the run time is told of it, but for how to reach its target. */
export function specOf(field: FieldDescription): Omit<FieldSpec, "target"> {
  const { name, absent, choices, list, object, items, lazy } = field;
  const flag = (annotation: string): true | undefined => builtIn(field, annotation) && true;
  const common = { name, absent, noBinding: flag("NoBinding") };
  if (isTransient(field) && field.target) return { ...common, type: "unknown", transient: true };
  const column = optionsOf<ColumnOptions>(builtIn(field, "Column"));
  const [inverse, joinTable, unique] = ["Inverse", "JoinTable", "Unique"].map((annotation) =>
    builtIn(field, annotation),
  );
  return {
    name,
    type: field.type,
    absent,
    choices,
    list,
    object,
    items,
    lazy,
    inverse: inverse && String(inverse.args[0]?.value),
    cascade: optionsOf<{ cascade: boolean }>(inverse, 1).cascade || undefined,
    joinTable: joinTable && optionsOf<JoinTableOptions>(joinTable),
    column: column.name,
    index: column.index,
    unique: unique && namesIn(unique),
    initial: field.initial,
    version: flag("Version"),
    transient: flag("Transient"),
    noBinding: common.noBinding,
  };
}

/** The fields that a class's `$fields()` speaks of: those it declares first, and those it says something new about. */
export function layerOf(fields: readonly FieldDescription[]): { own: FieldDescription[]; refined: FieldDescription[] } {
  const refines = (field: FieldDescription): boolean =>
    field.origin === "refined" || field.annotations.some(({ inherited }) => !inherited);
  return {
    own: fields.filter(({ origin }) => origin === "own"),
    refined: fields.filter((field) => field.origin !== "own" && refines(field)),
  };
}

/** A field's type in a message. */
export function typeInWords(field: FieldDescription): string {
  if (field.target)
    return field.type === "toOne"
      ? `a relation to ${field.target.className}`
      : `a${field.lazy ? "n on-demand" : ""} list of ${field.target.className} records`;
  return field.list ? "an array" : `of type ${field.typeText ?? field.type}`;
}
