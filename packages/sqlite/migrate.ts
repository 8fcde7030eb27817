import type { SchemaMode } from "../sql/store.js";
import type { Table } from "../sql/table.js";
import { createTable } from "./ddl.js";
import type { Engine } from "./engine.js";

/** The statements that bring the database up to `tables`. */
export function planMigration(engine: Engine, tables: readonly Table[], mode: SchemaMode): string[] {
  if (mode !== "create") return [];
  const present = new Set(engine.prepare("SELECT lower(name) FROM sqlite_master").all([]).flat());
  return tables.filter((table) => !present.has(table.name.toLowerCase())).flatMap(createTable);
}
