import { drive } from "../model/steps.js";
import { planSchema } from "../sql/schema-plan.js";
import type { SchemaMode } from "../sql/store.js";
import type { Table } from "../sql/table.js";
import { sqliteCatalog } from "./catalog.js";
import type { Engine } from "./engine.js";

/** The statements that bring the database up to `tables`. SQLite answers at once, so the plan is no promise. */
export function planMigration(engine: Engine, tables: readonly Table[], mode: SchemaMode): string[] {
  return drive(planSchema(sqliteCatalog(engine), tables, mode)) as string[];
}
