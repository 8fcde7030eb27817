import {
  fieldNamed,
  type Choice,
  type Initial,
  type FieldShape,
  type ModelShape,
  type StorageType,
} from "../query/shape.js";
import { digest, shorten } from "./identifiers.js";

export interface Column {
  readonly name: string;
  /** The field behind the column, for messages. */
  readonly field: string;
  readonly type: StorageType;
  readonly nullable: boolean;
  readonly choices?: readonly Choice[] | undefined;
  /** What existing rows get when the column is added: the field's literal initial value. */
  readonly initial?: Initial | undefined;
  /** `cascade` is set where the row goes with the one it refers to: an owner's join rows. */
  readonly references?: { readonly table: string; readonly column: string; readonly cascade?: boolean } | undefined;
}

export interface Index {
  readonly name: string;
  readonly columns: readonly string[];
  readonly unique: boolean;
}

/** A table as the models want it, in no dialect. */
export interface Table {
  readonly name: string;
  /** The model behind the table, for messages. */
  readonly model: string;
  readonly columns: readonly Column[];
  /** One column for a model, two for a join table. */
  readonly primaryKey: readonly string[];
  /** Whether the store counts the key up. */
  readonly generated: boolean;
  readonly indexes: readonly Index[];
  /** The columns of the full-text index. */
  readonly search: readonly string[];
}

/** The digest keeps `a_b (c)` apart from `a (b_c)`: index names are shared by a whole schema. */
export function indexOn(table: string, columns: readonly string[], unique: boolean): Index {
  const name = `${table}_${columns.join("_")}_${digest([table, ...columns].join("\n")).slice(0, 4)}`;
  return { name: shorten(`${name}_${unique ? "key" : "idx"}`), columns, unique };
}

export function columnsNamed(model: ModelShape, fields: readonly string[]): string[] {
  return fields.map((name) => fieldNamed(model, name)!.column!);
}

function referenceTo(model: ModelShape): { table: string; column: string } {
  return { table: model.table, column: model.key.column! };
}

export function indexesOf(model: ModelShape): Index[] {
  const wanted: [readonly string[], boolean][] = [];
  for (const field of model.columns) if (field.unique) wanted.push([[field.name, ...field.unique], true]);
  for (const fields of model.indexes) wanted.push([fields, false]);
  for (const field of model.columns) if (field.index ?? field.type === "toOne") wanted.push([[field.name], false]);
  const indexes: Index[] = [];
  for (const [fields, unique] of wanted) {
    const index = indexOn(model.table, columnsNamed(model, fields), unique);
    const covers = (other: Index): boolean =>
      unique ? other.name === index.name : index.columns.every((column, at) => other.columns[at] === column);
    if (!indexes.some(covers)) indexes.push(index);
  }
  return indexes;
}

function joinTable(model: ModelShape, field: FieldShape): Table {
  const { name, ownerColumn, targetColumn } = field.joinTable!;
  const common = { field: field.name, nullable: false };
  return {
    name,
    model: model.name,
    columns: [
      { ...common, name: ownerColumn, type: model.key.storage, references: { ...referenceTo(model), cascade: true } },
      { ...common, name: targetColumn, type: field.storage, references: referenceTo(field.target!) },
    ],
    primaryKey: [ownerColumn, targetColumn],
    generated: false,
    indexes: [indexOn(name, [targetColumn], false)],
    search: [],
  };
}

/** A model's own table, then its join tables. */
export function tablesOf(model: ModelShape): Table[] {
  const own: Table = {
    name: model.table,
    model: model.name,
    columns: model.columns.map((field) => ({
      name: field.column!,
      field: field.name,
      type: field.storage,
      nullable: field.nullable,
      choices: field.choices,
      initial: field.version ? 0 : field.initial,
      references: field.target && referenceTo(field.target),
    })),
    primaryKey: [model.key.column!],
    generated: model.key.storage === "int",
    indexes: indexesOf(model),
    search: columnsNamed(model, model.indexedFields),
  };
  return [own, ...model.fields.filter((field) => field.joinTable).map((field) => joinTable(model, field))];
}
