import type { StorageType } from "../query/shape.js";
import type { Catalog, FoundColumn, FoundTable } from "../sql/catalog.js";
import { OWNER_MARK } from "../sql/ddl.js";
import type { Table } from "../sql/table.js";
import { additions, COLUMN_TYPES, createTable } from "./ddl.js";
import { sqliteDialect } from "./dialect.js";
import type { Engine } from "./engine.js";
import { createSearch, searchTableName } from "./search.js";

/** The declared types, in other tools' tables, whose affinity keeps each kind of value. */
const COMPATIBLE: Record<StorageType, RegExp> = {
  string: /char|clob|text|uuid|^$/i,
  number: /real|floa|doub|num|dec(?!imal_text)|int|^$/i,
  int: /int|^$/i,
  boolean: /bool|int|bit|^$/i,
  bigint: /int/i,
  date: /datetime|timestamp|char|text/i,
  dateOnly: /^date$|char|text/i,
  decimal: /dec|num|char|text/i,
  bytes: /blob|binary|^$/i,
  json: /json|char|clob|text/i,
};

/** A lone INTEGER key is the rowid, which SQLite fills in; any other key has an index of its own. */
const DESCRIBE = `SELECT json_group_array(json_object(
'columns', json((SELECT json_group_array(json_object('name', c.name, 'type', c.type, 'nullable', NOT c."notnull",
'filled', upper(ifnull(c.dflt_value, 'NULL')) <> 'NULL' OR c.hidden,
'rowid', c.pk AND 'pk' NOT IN (SELECT origin FROM pragma_index_list(t.value)),
'references', (SELECT "table" FROM pragma_foreign_key_list(t.value) WHERE "from" = c.name))) FROM pragma_table_xinfo(t.value) c)),
'primaryKey', json((SELECT json_group_array(name) FROM (SELECT name FROM pragma_table_info(t.value) WHERE pk ORDER BY pk))),
'indexes', json((SELECT json_group_array(json_object('name', i.name, 'unique', i."unique",
'columns', json((SELECT iif(i.partial OR count(name) < count(*), '[]', json_group_array(name)) FROM pragma_index_info(i.name)))))
FROM pragma_index_list(t.value) i)))) FROM json_each(?) t`;

/** SQLite has no booleans, and no other numbers come from the catalogue. */
const flags = (_key: string, value: unknown): unknown => (typeof value === "number" ? value !== 0 : value);

/** SQLite ignores case in names, for ASCII alone. */
function identity(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

type DescribedColumn = FoundColumn & { readonly rowid: boolean };
type Described = Omit<FoundTable, "columns"> & { readonly columns: readonly DescribedColumn[] };

/** An insert reports the rowid alone, so a generated key that a default fills is as unusable as one left null. */
function foundColumn({ generated, primaryKey }: Table, { rowid, ...column }: DescribedColumn): FoundColumn {
  if (rowid) return { ...column, filled: true };
  const unreported = generated && column.filled && identity(column.name) === identity(primaryKey[0]);
  return unreported ? { ...column, filled: false, nullable: true } : column;
}

/** The schema as it stands now. Reading it takes one statement, and one more if any table is not as we would write it. */
export function sqliteCatalog(engine: Engine): Catalog {
  const json = (sql: string, ...params: string[]): string => engine.prepare(sql).all(params)[0][0] as string;
  const stored = JSON.parse(
    json("SELECT json_group_array(json_array(lower(tbl_name), sql)) FROM sqlite_master WHERE sql NOT NULL"),
  ) as [table: string, sql: string][];
  const texts = new Set<string>();
  const byTable = new Map<string, string[]>();
  for (const [table, sql] of stored) {
    texts.add(sql);
    byTable.set(table, [...(byTable.get(table) ?? []), sql]);
  }
  const has = (table: string): boolean => byTable.has(identity(table));
  const holds = (statements: string[]): boolean =>
    statements.every((sql) => texts.has(sql) || sql.startsWith("INSERT"));
  const verbatim = (table: Table): boolean =>
    byTable.get(identity(table.name))!.length === 1 + table.indexes.length + (table.search.length > 0 ? 3 : 0) &&
    holds(createTable(table));

  return {
    dialect: sqliteDialect,
    rows: (sql) => engine.prepare(sql).all([]),
    has,
    inspect(tables) {
      const names = tables.filter((table) => has(table.name) && !verbatim(table)).map(({ name }) => name);
      const described =
        names.length > 0 ? (JSON.parse(json(DESCRIBE, JSON.stringify(names)), flags) as Described[]) : [];
      return tables.map((table) => {
        const { name } = table;
        const found = described[names.indexOf(name)];
        if (!found) return has(name) || undefined;
        const own = byTable.get(identity(name))!.some((sql) => sql.includes(`/* ${OWNER_MARK} */`));
        const columns = found.columns.map((column) => foundColumn(table, column));
        return { ...found, name, own, columns, search: has(searchTableName(name)) ? searchTableName(name) : null };
      });
    },
    identity,
    fits({ type }, existing, own) {
      const declared = existing.type.toUpperCase();
      // A column that someone added to our table by hand is judged like another tool's.
      const exact = own && Object.values(COLUMN_TYPES).includes(declared);
      return exact ? declared === COLUMN_TYPES[type] : COMPATIBLE[type].test(declared);
    },
    searches: (table) => holds(createSearch(table)),
    add: additions,
  };
}
