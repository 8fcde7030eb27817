import type { StorageType } from "../query/shape.js";
import type { Catalog, FoundTable } from "../sql/catalog.js";
import { OWNER_MARK } from "../sql/ddl.js";
import type { Cell, Row } from "../sql/store.js";
import { arrayText } from "./cells.js";
import { additions, COLUMN_TYPES } from "./ddl.js";
import { postgresDialect } from "./dialect.js";
import { searchIndexName, WORDS_FUNCTION } from "./search.js";

/** The types, in other tools' tables, that hold each kind of value. */
const COMPATIBLE: Record<StorageType, RegExp> = {
  string: /^(text|character varying|citext|uuid|enum)\b(?!.*\[)/,
  number: /^(double precision|real|numeric|smallint|integer|bigint)\b(?!.*\[)/,
  int: /^(smallint|integer|bigint)$/,
  boolean: /^boolean$/,
  bigint: /^(smallint|integer|bigint)$/,
  date: /^timestamp\b(?!.*\[)/,
  dateOnly: /^date$/,
  decimal: /^numeric\b(?!.*\[)/,
  bytes: /^bytea$/,
  json: /^(jsonb?|text)$/,
};

/** The tables that an unqualified name can reach. */
export const VISIBLE_TABLES = `pg_class t WHERE t.relkind IN ('r', 'p', 'v', 'm', 'f')
  AND t.relnamespace <> 'pg_catalog'::regnamespace AND pg_table_is_visible(t.oid)`;

export const IS_OWN = `obj_description(t.oid, 'pg_class') IS NOT DISTINCT FROM '${OWNER_MARK}'`;

const INDEX_COLUMNS = `ARRAY(SELECT a.attname FROM unnest(i.indkey) WITH ORDINALITY k (number, place)
  JOIN pg_attribute a ON a.attrelid = t.oid AND a.attnum = k.number
  WHERE k.place <= i.indnkeyatts AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL ORDER BY k.place)`;

const INDEXES = "pg_index i JOIN pg_class x ON x.oid = i.indexrelid WHERE i.indrelid = t.oid";

const DESCRIBE = `SELECT json_build_object(
  'name', t.relname,
  'own', ${IS_OWN},
  'columns', ARRAY(SELECT json_build_object(
      'name', a.attname,
      'type', CASE y.typtype WHEN 'e' THEN 'enum' WHEN 'd' THEN format_type(y.typbasetype, y.typtypmod)
        ELSE format_type(a.atttypid, a.atttypmod) END,
      'nullable', NOT a.attnotnull,
      'filled', a.atthasdef OR a.attidentity <> '',
      'references', (SELECT r.relname FROM pg_constraint k JOIN pg_class r ON r.oid = k.confrelid
        WHERE k.conrelid = t.oid AND k.contype = 'f' AND k.conkey = ARRAY[a.attnum] ORDER BY k.oid LIMIT 1))
    FROM pg_attribute a JOIN pg_type y ON y.oid = a.atttypid
    WHERE a.attrelid = t.oid AND a.attnum > 0 AND NOT a.attisdropped ORDER BY a.attnum),
  'primaryKey', coalesce((SELECT ${INDEX_COLUMNS} FROM ${INDEXES} AND i.indisprimary), '{}'),
  'indexes', ARRAY(SELECT json_build_object('name', x.relname, 'unique', i.indisunique, 'columns', ${INDEX_COLUMNS})
    FROM ${INDEXES} ORDER BY x.relname),
  'search', (SELECT min(x.relname::text) FROM ${INDEXES} AND starts_with(x.relname, 'enhance_')
    AND strpos(pg_get_indexdef(x.oid), '${WORDS_FUNCTION}(') > 0))
FROM ${VISIBLE_TABLES} AND (t.relname = ANY($1::text[]) OR lower(t.relname) = ANY($1::text[]))`;

const HAS_WORDS_FUNCTION = `SELECT 1 FROM pg_proc WHERE proname = '${WORDS_FUNCTION}' AND pg_function_is_visible(oid)`;

export function postgresCatalog(select: (sql: string, params?: readonly Cell[]) => Promise<Row[]>): Catalog {
  let hasWordsFunction = false;
  return {
    dialect: postgresDialect,
    rows: select,
    has: async (table) => (await select(`SELECT 1 FROM ${VISIBLE_TABLES} AND t.relname = $1`, [table])).length > 0,
    async inspect(tables) {
      const names = tables.flatMap(({ name }) => [name, name.toLowerCase()]);
      const rows = await select(DESCRIBE, [arrayText(names, "string")]);
      hasWordsFunction = (await select(HAS_WORDS_FUNCTION)).length > 0;
      const described = rows.map(([text]) => JSON.parse(text as string) as FoundTable);
      const exact = new Map(described.map((found) => [found.name, found]));
      const blind = new Map(described.map((found) => [found.name.toLowerCase(), found]));
      return tables.map(({ name }) => exact.get(name) ?? blind.get(name.toLowerCase()));
    },
    identity: (name) => name,
    fits({ type }, existing, own) {
      const exact = own && Object.values(COLUMN_TYPES).includes(existing.type);
      return exact ? existing.type === COLUMN_TYPES[type] : COMPATIBLE[type].test(existing.type);
    },
    searches: (table, found) => found.search === searchIndexName(table),
    add: (differences) => additions(differences, hasWordsFunction),
  };
}
