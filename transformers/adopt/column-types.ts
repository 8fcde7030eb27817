/** Chooses the field type and initial value that read and write a TypeORM column unchanged. */
import { Node, type PropertyDeclaration, type Type } from "ts-morph";
import {
  leadingArgument,
  listOf,
  literalOf,
  optionsOf,
  resultOf,
  textOf,
  type Options,
  type Use,
} from "./decorators.js";
import { Unconvertible } from "./findings.js";
import { usable } from "./naming.js";
import { ours } from "./source-edits.js";

export type Kind = "string" | "number" | "boolean" | "bigint" | "Date" | "bytes" | "object" | "any";

export interface FieldType {
  /** What the field holds afterwards. */
  readonly kind: Kind;
  /** Undefined where the declared type stays. */
  readonly text?: string | undefined;
  readonly note?: string | undefined;
}

type Family = "integer" | "float" | "decimal" | "text" | "enum" | "boolean" | "instant" | "day" | "json" | "binary";

const FAMILIES: [Family, RegExp][] = [
  ["integer", /^(?:(?:tiny|small|medium|big|unsigned big )?int(?:eger|2|4|8|64)?|number)$/],
  ["float", /^(?:float[48]?|double(?: precision)?|real)$/],
  ["decimal", /^(?:dec|decimal|numeric)$/],
  ["text", /^(?:n?(?:var)?char2?|(?:varying |native )?character(?: varying)?|\w*text|clob|uuid|string)$/],
  ["enum", /^(?:simple-)?enum$/],
  ["boolean", /^bool(?:ean)?$/],
  ["instant", /^(?:datetime2?|timestamp(?:tz| with(?:out)? time zone)?)$/],
  ["day", /^date$/],
  ["json", /^(?:simple-json|jsonb?)$/],
  ["binary", /^(?:\w*blob|bytea|(?:var)?binary)$/],
];

/** What TypeORM takes a property without a column type for. */
const INFERRED: Partial<Record<Kind, string>> = {
  string: "varchar",
  number: "integer",
  boolean: "boolean",
  Date: "datetime",
  bytes: "blob",
};

function kindOfType(type: Type): Kind {
  const parts = type.isUnion() ? type.getUnionTypes() : [type];
  const kinds = new Set(
    parts.map((part): Kind => {
      const apparent = part.getApparentType().getSymbol()?.getName() ?? "";
      if (["String", "Number", "Boolean", "BigInt"].includes(apparent)) return apparent.toLowerCase() as Kind;
      if (apparent === "Date") return "Date";
      return part.isAny() || part.isUnknown() ? "any" : "object";
    }),
  );
  return kinds.size === 1 ? [...kinds][0] : "any";
}

export function kindOf(property: PropertyDeclaration): Kind {
  // By name, since Node's types may not be installed.
  if (/^(?:Buffer|Uint8Array)\b(?!\[)/.test(property.getTypeNode()?.getText() ?? "")) return "bytes";
  return kindOfType(property.getType().getNonNullableType());
}

function typeName(node: Node | undefined): string | undefined {
  const name = node?.getText() ?? "";
  if (name === "Date") return "datetime";
  return ["String", "Number", "Boolean"].includes(name) ? name.toLowerCase() : textOf(node);
}

export function columnOptions(use: Use): { options: Options; type: string | undefined } {
  const leading = leadingArgument(use);
  if (resultOf(leading))
    throw new Unconvertible(use.node, "an embedded class has no counterpart. Declare a field for each of its columns.");
  const options = leading && use.args.length === 1 && typeName(leading) ? new Map<string, Node>() : optionsOf(use);
  return { options, type: typeName(leading ?? options.get("type")) };
}

export function columnNameOf(property: PropertyDeclaration, options: Options): string {
  return usable(textOf(options.get("name")) || property.getSymbolOrThrow().getName(), property);
}

function enumType(property: PropertyDeclaration, options: Options): FieldType {
  if (!property.getType().getNonNullableType().isString()) return { kind: "string" };
  const choices = listOf(options.get("enum"))?.map((choice) => JSON.stringify(textOf(choice)));
  if (choices) return { kind: "string", text: choices.join(" | ") };
  return { kind: "string", note: "it is declared as a string, so any text passes. Declare it with its enum." };
}

export function fieldTypeOf(property: PropertyDeclaration, given: string | undefined, options: Options): FieldType {
  const kind = kindOf(property);
  const type = given ?? INFERRED[kind];
  if (type === "simple-array")
    throw new Unconvertible(
      property,
      "simple-array joins with commas, and a model stores JSON. Declare it as a string.",
    );
  const family = FAMILIES.find(([, pattern]) => pattern.test(type ?? ""))?.[0];
  switch (`${family} ${kind}`) {
    case "integer number":
      return { kind, text: property.getType().getNonNullableType().isNumber() ? ours("Int") : undefined };
    case "decimal string":
      return { kind, text: ours("Decimal") };
    case "day string":
      return { kind, text: ours("DateOnly") };
    case "day Date":
      return { kind: "string", text: ours("DateOnly"), note: "a date column gives text, so it is a DateOnly now." };
    case "binary bytes":
      return { kind, text: "Uint8Array" };
    case "enum string":
      return enumType(property, options);
    case "integer bigint":
    case "integer boolean":
    case "float number":
    case "decimal number":
    case "text string":
    case "boolean boolean":
    case "instant Date":
    case "json object":
      return { kind };
  }
  const declared = property.getTypeNode()?.getText() ?? property.getType().getText(property);
  const what = type ? `the column type ${type} with the property type ${declared}` : `the property type ${declared}`;
  throw new Unconvertible(property, `no field type stands for ${what}. Choose one from docs/models.md.`);
}

const NOW = /^(?:current_timestamp(?:\(\d?\))?|now\(\)|\(?datetime\('now'\)\)?)$/i;

/** A default that is SQL, or text for a column that holds none. */
function fromText(text: string, kind: Kind): string | undefined {
  if (kind === "string") return JSON.stringify(text);
  if (kind === "Date") return NOW.test(text) ? "new Date()" : undefined;
  if (kind === "boolean")
    return /^(?:1|true)$/i.test(text) ? "true" : /^(?:0|false)$/i.test(text) ? "false" : undefined;
  if (kind === "bigint") return /^-?\d+$/.test(text) ? `${BigInt(text)}n` : undefined;
  if (kind === "number") return /^-?\d+(?:\.\d+)?$/.test(text) ? String(Number(text)) : undefined;
  try {
    return kind === "object" ? JSON.stringify(JSON.parse(text)) : undefined;
  } catch {
    return undefined;
  }
}

function fromSql(sql: string, kind: Kind): string | undefined {
  const quoted = /^'((?:[^']|'')*)'(?:::\w+)?$/.exec(sql)?.[1].replaceAll("''", "'");
  if (quoted !== undefined) return fromText(quoted, kind);
  return kind === "string" && !/^-?[\d.]+$/.test(sql) ? undefined : fromText(sql, kind);
}

/** The initialiser that stands for a column's default. */
export function initialValueOf(property: PropertyDeclaration, value: Node, { kind }: FieldType): string | undefined {
  if (["null", "undefined"].includes(value.getText())) return undefined;
  const sql = resultOf(value);
  // Options that come from another file may name what this one does not import.
  const inScope = value.getSourceFile() === property.getSourceFile();
  if (!sql && inScope && kindOfType(value.getType()) === kind) return value.getText();
  const initial = sql ? fromSql(String(literalOf(sql)), kind) : fromText(String(literalOf(value)), kind);
  if (initial !== undefined) return initial;
  throw new Unconvertible(
    value,
    `the default ${value.getText()} is worked out by the database. Give an initial value.`,
  );
}
