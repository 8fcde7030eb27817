/** What the author of a store needs: the contract, the parts that stores share, and the suite that judges the result. */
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
  RawValue,
  Row,
  SchemaMode,
  Store,
  Transaction,
  Violation,
} from "../sql/store.js";
export type { Column, Index, Table } from "../sql/table.js";
export { storeConformance, type ConformanceCase, type ConformanceOptions } from "./conformance.js";

/** The statements for a driver's `migrate` to run, all or none. Throws the `SchemaError` that `mode` calls for. */
export function schemaStatements(catalog: Catalog, tables: readonly Table[], mode: SchemaMode): Maybe<string[]> {
  return drive(planSchema(catalog, tables, mode));
}
