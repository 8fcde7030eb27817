/** Compares the tables that the models want with those that a database has. */
import type { Steps } from "../model/steps.js";
import type { Catalog, Difference, FoundTable } from "./catalog.js";
import { indexOn, type Index, type Table } from "./table.js";

/** `firstName` and `first_name` are surely meant to be one column. */
function squashed(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

function* columnDifferences(catalog: Catalog, table: Table, found: FoundTable): Generator<Difference> {
  const { identity } = catalog;
  const place = { table, found };
  const unclaimed = new Map(found.columns.map((column) => [identity(column.name), column]));
  const pairs = table.columns.map((column) => [column, unclaimed.get(identity(column.name))] as const);
  for (const { name } of table.columns) unclaimed.delete(identity(name));

  for (const [column, existing] of pairs) {
    const key = table.primaryKey.includes(column.name);
    if (!existing) {
      const twin = [...unclaimed.values()].find(({ name }) => squashed(name) === squashed(column.name));
      if (twin) unclaimed.delete(identity(twin.name));
      if (twin) yield { ...place, kind: "spelling", column, existing: twin };
      else yield key ? { ...place, kind: "key" } : { ...place, kind: "missingColumn", column };
      continue;
    }
    const both = { ...place, column, existing };
    if (!catalog.fits(column, existing, found.own)) yield { ...both, kind: "type" };
    if (!key && column.nullable !== existing.nullable)
      yield { ...both, kind: column.nullable ? "nowOptional" : "nowRequired" };
    if (column.references && identity(column.references.table) !== identity(existing.references ?? ""))
      yield { ...both, kind: existing.references === null ? "missingReference" : "target" };
    if (!key || table.primaryKey.length > 1) continue;
    const unique = [found.primaryKey, ...found.indexes.filter((index) => index.unique).map((index) => index.columns)];
    const identifies = unique.some((columns) => columns.length === 1 && columns[0] === existing.name);
    // A key that is neither counted up nor required would be stored as null.
    if (!identifies || (table.generated && !existing.filled && existing.nullable)) yield { ...place, kind: "key" };
  }
  for (const existing of unclaimed.values())
    yield { ...place, kind: existing.nullable || existing.filled ? "extraColumn" : "blockingColumn", existing };
}

function* indexDifferences({ identity }: Catalog, table: Table, found: FoundTable): Generator<Difference> {
  const serves = (existing: Index, { name, columns, unique }: Index): boolean => {
    const held = existing.columns.map(identity);
    if (existing.name === name) return true;
    if (!unique) return columns.every((column, at) => held[at] === identity(column));
    return existing.unique && held.length === columns.length && columns.every((it) => held.includes(identity(it)));
  };
  const ours = ({ name, columns, unique }: Index): boolean =>
    /_[\da-f]{4}_(key|idx)$/.test(name) || name === indexOn(table.name, columns, unique).name;
  const kept: Index[] = [{ name: "", columns: found.primaryKey, unique: true }];
  for (const index of found.indexes) {
    const wanted = table.indexes.some((it) => it.unique === index.unique && serves(index, it));
    if (wanted || !ours(index)) kept.push(index);
    else yield { table, found, kind: "extraIndex", index };
  }
  for (const index of table.indexes)
    if (!kept.some((existing) => serves(existing, index))) yield { table, found, kind: "missingIndex", index };
}

export function* differencesOf(catalog: Catalog, tables: readonly Table[]): Steps<Difference[]> {
  const inspected: Awaited<ReturnType<Catalog["inspect"]>> = yield catalog.inspect(tables);
  return tables.flatMap((table, at): Difference[] => {
    const found = inspected[at];
    if (found === true) return [];
    if (!found) return [{ table, kind: "missingTable" }];
    if (catalog.identity(found.name) !== catalog.identity(table.name))
      return [{ table, found, kind: "spelling", existing: found }];
    const searches = table.search.length > 0 ? catalog.searches(table, found) : found.search === null;
    return [
      ...columnDifferences(catalog, table, found),
      ...indexDifferences(catalog, table, found),
      ...(searches ? [] : [{ table, found, kind: "search" } as const]),
    ];
  });
}
