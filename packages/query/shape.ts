/** How a value sits in a column. Enums and to-one relations borrow one of these. */
export type StorageType =
  | "string"
  | "number"
  | "int"
  | "boolean"
  | "bigint"
  | "date"
  | "dateOnly"
  | "decimal"
  | "bytes"
  | "json";

/** `unknown` is a `@Transient` field of any other type, or a type parameter that a subclass fills in. */
export type FieldType = StorageType | "enum" | "toOne" | "toMany" | "unknown";

export type Choice = string | number | boolean;

/** A literal initial value: a `bigint` as its digits, an array or an object as JSON data. */
export type Initial = Choice | object;

export interface JoinTable {
  readonly name: string;
  readonly ownerColumn: string;
  readonly targetColumn: string;
}

/** What queries and SQL need to know of a field. The build and the run time each supply these. */
export interface FieldShape {
  readonly name: string;
  readonly type: FieldType;
  readonly storage: StorageType;
  readonly nullable: boolean;
  /** Absent for to-many relations and inverse sides. */
  readonly column: string | undefined;
  readonly choices?: readonly Choice[] | undefined;
  /** A JSON field that holds an array. */
  readonly list?: boolean | undefined;
  readonly target?: ModelShape | undefined;
  /** The field of `target` that owns this relation. */
  readonly inverse?: string | undefined;
  readonly joinTable?: JoinTable | undefined;
  readonly index?: boolean | undefined;
  /** Present on a unique field: the other fields of its index. */
  readonly unique?: readonly string[] | undefined;
  /** The field's initial value where that is a literal. */
  readonly initial?: Initial | undefined;
  readonly version?: boolean | undefined;
}

export interface ModelShape {
  readonly name: string;
  readonly table: string;
  readonly key: FieldShape;
  /** Stored fields and relations in declaration order, bases first, without the key. */
  readonly fields: readonly FieldShape[];
  /** The key, then each field that has a column: the order of cells in a row. */
  readonly columns: readonly FieldShape[];
  readonly indexes: readonly (readonly string[])[];
  readonly indexedFields: readonly string[];
}

export function fieldNamed(model: ModelShape, name: string): FieldShape | undefined {
  return name === "id" ? model.key : model.fields.find((field) => field.name === name);
}

export function fieldNames(model: ModelShape): string[] {
  return ["id", ...model.fields.map((field) => field.name)];
}

/** Enums of one kind of value use that kind's column; mixed ones are JSON, which tells `1` from `"1"`. */
export function storageOf(type: FieldType, choices: readonly Choice[] = [], keyType: StorageType = "int"): StorageType {
  if (type === "toOne" || type === "toMany") return keyType;
  if (type === "unknown") return "json";
  if (type !== "enum") return type;
  if (choices.every((choice) => typeof choice === "string")) return "string";
  if (choices.every((choice) => Number.isSafeInteger(choice))) return "int";
  return choices.every((choice) => typeof choice === "number") ? "number" : "json";
}
