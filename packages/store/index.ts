/** What a store needs at run time: the contract, and the parts that stores share. */
import { drive } from "../model/steps.js";
import type { Catalog } from "../sql/catalog.js";
import { planSchema } from "../sql/schema-plan.js";
import type { Maybe, SchemaMode } from "../sql/store.js";
import type { Table } from "../sql/table.js";

export type { StorageType } from "../query/shape.js";
export type { Catalog, Difference, FoundColumn, FoundTable } from "../sql/catalog.js";
export type { Dialect, PatternCase, SearchTarget } from "../sql/dialect.js";
export { caseVariants, foldCase } from "../sql/letter-case.js";
export type {
  Cell,
  Connection,
  Cursor,
  Driver,
  Maybe,
  RawResult,
  RawValue,
  Row,
  SchemaMode,
  Store,
  Transaction,
  Violation,
} from "../sql/store.js";
export type { Column, Index, Table } from "../sql/table.js";

/** The statements for a driver's `migrate` to run, all or none. Throws the `SchemaError` that `mode` calls for. */
export function schemaStatements(catalog: Catalog, tables: readonly Table[], mode: SchemaMode): Maybe<string[]> {
  return drive(planSchema(catalog, tables, mode));
}
