import { SchemaError } from "../model/errors.js";
import type { Difference } from "./catalog.js";

function fieldsOf(difference: Difference): string[] {
  if ("column" in difference && difference.column) return [difference.column.field];
  if (difference.kind !== "missingIndex") return [];
  return difference.index.columns.map((name) => difference.table.columns.find((it) => it.name === name)!.field);
}

function complaint(difference: Difference, blocked: boolean): string {
  const table = `table "${difference.table.name}"`;
  const column = "existing" in difference && `column "${difference.existing.name}" of ${table}`;
  switch (difference.kind) {
    case "missingTable":
      return `${table} is missing.`;
    case "key":
      return `"${difference.table.primaryKey.join('", "')}" is not a usable key of ${table}. Name the key with ${difference.table.primaryKey.length > 1 ? "@JoinTable" : "@Entity({ key })"}.`;
    case "search":
      return `the full-text index of ${table} does not match the @Field fields.`;
    case "spelling":
      return `the database spells it "${difference.existing.name}". Give that name in ${difference.column ? "@Column({ name })" : "@Entity({ table })"}.`;
    case "missingColumn":
      return blocked
        ? `it is new and required, and ${table} has rows. Give it a literal initial value, or make it optional.`
        : `column "${difference.column.name}" of ${table} is missing.`;
    case "type":
      return `it is of type ${difference.column.type}, but ${column} is ${difference.existing.type}. Restore the type, or convert the column.`;
    case "target":
      return `${column} refers to "${difference.existing.references}". Use a new column, or move the foreign key.`;
    case "missingReference":
      return `${column} has no foreign key.`;
    case "nowOptional":
      return `it is optional, but ${column} is NOT NULL. Make the field required, or the column nullable.`;
    case "nowRequired":
      return `it is required, but ${column} ${blocked ? "holds nulls. Fill them, or make the field optional" : "is nullable"}.`;
    case "extraColumn":
      return `no field has ${column}.`;
    case "blockingColumn":
      return `no field has the required ${column}, which blocks inserts. Restore the field, or drop the column.`;
    case "extraIndex":
      return `no field asks for the index "${difference.index.name}".`;
    case "missingIndex":
      return blocked
        ? `it is unique, but rows of ${table} would share a value. Make them differ first.`
        : `the ${difference.index.unique ? "unique " : ""}index on ${table} is missing.`;
  }
}

/** One line that names the model and the field. `blocked` says that existing rows stand in the way. */
export function describeDifference(difference: Difference, blocked: boolean): string {
  const fields = fieldsOf(difference).join(" with ");
  return `${difference.table.model}${fields && `.${fields}`}: ${complaint(difference, blocked)}`;
}

export function mismatch(dialect: string, differences: readonly Difference[], blocked: boolean): SchemaError {
  const lines = differences.map((difference) => `- ${describeDifference(difference, blocked)}\n`).join("");
  const remedy = `"enhance schema --dialect ${dialect} --diff DATABASE" prints a migration.`;
  return new SchemaError(`The database does not fit the models, and was not changed.\n${lines}${remedy}`, {
    model: differences[0].table.model,
    field: fieldsOf(differences[0])[0],
  });
}
