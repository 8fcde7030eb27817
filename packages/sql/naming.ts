import type { FieldType, JoinTable } from "../query/shape.js";
import { shorten, snakeCase } from "./identifiers.js";

interface NamedField {
  readonly name: string;
  readonly type: FieldType;
  readonly column?: string | undefined;
  readonly inverse?: string | undefined;
  readonly transient?: boolean | undefined;
  readonly joinTable?: Partial<JoinTable> | undefined;
}

export function tableName(model: string, chosen?: string): string {
  return shorten(chosen ?? snakeCase(model));
}

export function columnName(field: NamedField): string | undefined {
  if (field.transient || field.type === "toMany" || field.inverse !== undefined) return undefined;
  return shorten(field.column ?? snakeCase(field.name) + (field.type === "toOne" ? "_id" : ""));
}

/** `Post.tags` is kept in `post_tags (post_id, tags_id)`. */
export function joinTableOf(ownerTable: string, field: NamedField): JoinTable | undefined {
  if (field.transient || field.type !== "toMany" || field.inverse !== undefined) return undefined;
  const name = snakeCase(field.name);
  return {
    name: shorten(field.joinTable?.name ?? `${ownerTable}_${name}`),
    ownerColumn: shorten(field.joinTable?.ownerColumn ?? `${ownerTable}_id`),
    targetColumn: shorten(field.joinTable?.targetColumn ?? `${name}${name === ownerTable ? "_target" : ""}_id`),
  };
}
