/** The migration steps that PostgreSQL needs beyond adding. Only the command line imports this. */
import type { Catalog, Difference } from "../sql/catalog.js";
import { quote } from "../sql/identifiers.js";
import { fillNulls, stepFor, type MigrationStep, type Migrator } from "../sql/migration.js";
import { IS_OWN, VISIBLE_TABLES } from "./catalog.js";
import { addReference, COLUMN_TYPES, columnType } from "./ddl.js";

const FOREIGN_KEYS = `SELECT t.relname, a.attname, k.conname FROM pg_constraint k
  JOIN pg_attribute a ON a.attrelid = k.conrelid AND k.conkey = ARRAY[a.attnum], ${VISIBLE_TABLES}
  AND t.oid = k.conrelid AND k.contype = 'f'`;

function alteration(change: Difference, blocked: boolean, foreignKeys: readonly string[][]): MigrationStep[] {
  if (!("existing" in change) || change.kind === "spelling") return [];
  const table = `ALTER TABLE ${quote(change.table.name)}`;
  const name = quote(change.existing.name);
  const alter = `${table} ALTER COLUMN ${name}`;
  switch (change.kind) {
    case "type": {
      const retype = `TYPE ${columnType(change.column)} USING ${name}::text::${COLUMN_TYPES[change.column.type]}`;
      const dropDefault = change.existing.filled && !change.table.primaryKey.includes(change.column.name);
      return [stepFor(change, true, [`${alter} ${dropDefault ? `DROP DEFAULT, ALTER COLUMN ${name} ` : ""}${retype}`])];
    }
    case "target": {
      const old = foreignKeys.filter(([owner, column]) => owner === change.table.name && column === change.column.name);
      const drops = old.map(([, , constraint]) => `${table} DROP CONSTRAINT ${quote(constraint)}`);
      return [stepFor(change, true, [...drops, ...addReference(change.table, change.column)])];
    }
    case "missingReference":
      return [stepFor(change, false, addReference(change.table, change.column), false)];
    case "nowRequired":
      return [stepFor(change, blocked, [...(blocked ? [fillNulls(change)] : []), `${alter} SET NOT NULL`], blocked)];
    default:
      return [stepFor(change, false, [`${alter} DROP NOT NULL`], false)];
  }
}

export async function postgresMigrator(catalog: Catalog): Promise<Migrator> {
  const foreignKeys = (await catalog.rows(FOREIGN_KEYS)) as string[][];
  const own = `SELECT t.relname FROM ${VISIBLE_TABLES} AND ${IS_OWN} AND t.relnamespace::regnamespace::text = quote_ident(current_schema()) ORDER BY 1`;
  return {
    catalog,
    alter: ({ changes, blocked }) => changes.flatMap((change) => alteration(change, blocked.has(change), foreignKeys)),
    ownTables: (await catalog.rows(own)).flat() as string[],
    drop: (table) => [`DROP TABLE ${quote(table)} CASCADE`],
  };
}
