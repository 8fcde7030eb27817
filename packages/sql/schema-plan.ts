/** What each schema mode does about the differences. */
import { SchemaError } from "../model/errors.js";
import type { Steps } from "../model/steps.js";
import type { Catalog, Difference } from "./catalog.js";
import { CREATE_FORMAT, FORMAT, FORMAT_TABLE } from "./ddl.js";
import { quote } from "./identifiers.js";
import { differencesOf } from "./schema-diff.js";
import { mismatch } from "./schema-messages.js";
import type { Row, SchemaMode } from "./store.js";
import type { Table } from "./table.js";

const NEEDS_MIGRATION: Difference["kind"][] = ["key", "spelling", "type", "target", "nowOptional", "blockingColumn"];

/** Refuses a newer format, and tells whether one is recorded. */
export function* checkFormat(catalog: Catalog): Steps<boolean> {
  if (!(yield catalog.has(FORMAT_TABLE))) return false;
  const [[version]]: Row[] = yield catalog.rows(`SELECT max(version) FROM ${FORMAT_TABLE}`);
  if (Number(version) <= FORMAT) return version !== null;
  throw new SchemaError(
    `This database is in format ${version as number}, and this release reads format ${FORMAT}. Upgrade model-enhancer.`,
  );
}

/** What follows `FROM table` in a query for the rows that stand in the way of a change. */
function obstacle({ dialect, identity }: Catalog, difference: Difference): string | undefined {
  if (difference.kind === "nowRequired") return `WHERE ${quote(difference.column.name)} IS NULL LIMIT 1`;
  if (difference.kind === "missingColumn")
    return difference.column.nullable || difference.column.initial !== undefined ? undefined : "LIMIT 1";
  if (difference.kind !== "missingIndex" || !difference.index.unique) return undefined;
  const terms: string[] = [];
  for (const { name, type, initial } of difference.table.columns) {
    if (!difference.index.columns.includes(name)) continue;
    const exists = difference.found!.columns.some((column) => identity(column.name) === identity(name));
    if (exists) terms.push(dialect.sortKey(quote(name), type));
    // A new column starts as null, which never repeats, or as one value, which tells no rows apart.
    else if (initial === undefined) return undefined;
  }
  if (terms.length === 0) return "LIMIT 1 OFFSET 1";
  return `WHERE ${terms.join(" IS NOT NULL AND ")} IS NOT NULL GROUP BY ${terms.join()} HAVING count(*) > 1 LIMIT 1`;
}

/** The differences that adding cannot settle. */
export function* blockedAmong(catalog: Catalog, differences: readonly Difference[]): Steps<Difference[]> {
  const blocked: Difference[] = [];
  const retyped = new Set(differences.filter(({ kind }) => kind === "type").map(({ table }) => table));
  for (const difference of differences) {
    const { kind, table } = difference;
    // Values of another type may not even be comparable.
    const rest = kind === "missingIndex" && retyped.has(table) ? undefined : obstacle(catalog, difference);
    const rows: Row[] = rest ? yield catalog.rows(`SELECT 1 FROM ${quote(table.name)} ${rest}`) : [];
    if (rows.length > 0 || NEEDS_MIGRATION.includes(kind)) blocked.push(difference);
  }
  return blocked;
}

function isHarmless(difference: Difference): boolean {
  return difference.kind === "extraColumn" || (difference.kind === "extraIndex" && !difference.index.unique);
}

/** A store plans twice: once more under its lock. */
const warned = new Set<string>();

/** A renamed field gets a new column, and its values stay behind in the old one. */
function warnOfRenames(catalog: Catalog, differences: readonly Difference[]): void {
  for (const added of differences) {
    if (added.kind !== "missingColumn") continue;
    const { table, column, found } = added;
    for (const left of differences) {
      if (left.kind !== "extraColumn" || left.table !== table || !catalog.fits(column, left.existing, found!.own))
        continue;
      const { name } = left.existing;
      const problem = `${table.model}.${column.field} gets a new column, and no field has "${name}" any more.`;
      if (warned.has(problem)) continue;
      warned.add(problem);
      const remedy = `If it was renamed, its values are still there: keep them with @Column({ name: "${name}" }), and drop "${column.name}".`;
      process.emitWarning(`${problem} ${remedy}`, "ModelEnhancerWarning");
    }
  }
}

/** The statements that make `tables` ready for use. It writes nothing, and throws where they cannot be made ready. */
export function* planSchema(catalog: Catalog, tables: readonly Table[], mode: SchemaMode): Steps<string[]> {
  const recorded = yield* checkFormat(catalog);
  if (mode === "none") return [];
  const differences = yield* differencesOf(catalog, tables);
  if (mode === "check") {
    if (differences.every(isHarmless)) return [];
    throw mismatch(catalog.dialect.name, differences, false);
  }
  const blocked = yield* blockedAmong(catalog, differences);
  if (blocked.length > 0) throw mismatch(catalog.dialect.name, blocked, true);
  warnOfRenames(catalog, differences);
  return [...(recorded ? [] : CREATE_FORMAT), ...catalog.add(differences)];
}
