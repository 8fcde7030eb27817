/** Prints schemas and migrations for the command line. No store imports this. */
import type { Steps } from "../model/steps.js";
import type { Catalog, Difference, FoundTable } from "./catalog.js";
import { CREATE_FORMAT, initialLiteral } from "./ddl.js";
import { quote } from "./identifiers.js";
import { differencesOf } from "./schema-diff.js";
import { describeDifference } from "./schema-messages.js";
import { blockedAmong, checkFormat } from "./schema-plan.js";
import type { Table } from "./table.js";

/** Statements with their reasons. `manual` ones may lose data or need a decision, and are printed commented out. */
export interface MigrationStep {
  readonly notes: readonly string[];
  readonly statements: readonly string[];
  readonly manual: boolean;
}

/** One table's columns that exist but must change. `blocked` holds those where rows stand in the way. */
export interface ColumnChanges {
  readonly table: Table;
  readonly found: FoundTable;
  readonly changes: readonly Difference[];
  readonly blocked: ReadonlySet<Difference>;
}

export interface Migrator {
  readonly catalog: Catalog;
  alter(changes: ColumnChanges): MigrationStep[];
  /** The names of the tables that model-enhancer created. */
  readonly ownTables: readonly string[];
  drop(table: string): string[];
}

const ALTERED: Difference["kind"][] = [
  "type",
  "target",
  "missingReference",
  "nowOptional",
  "nowRequired",
  "blockingColumn",
];

export function printStatements(statements: readonly string[]): string {
  return statements.map((sql) => `${sql};\n`).join("");
}

/** Notes are block comments, so that taking `-- ` off the front of each line leaves valid SQL. */
function printStep({ notes, statements, manual }: MigrationStep): string {
  const head = notes.map((note) => `/* ${note.replace(/\*(?=\/)|\/(?=\*)/g, "$& ")} */\n`).join("");
  const body = printStatements(statements);
  return head + (manual ? body.replace(/^(?=[^])/gm, "-- ") : body);
}

export function stepFor(difference: Difference, blocked: boolean, statements: string[], manual = true): MigrationStep {
  return { notes: [describeDifference(difference, blocked)], statements, manual };
}

/** Gives rows that hold null the field's initial value, or a gap for the reader to fill. */
export function fillNulls({ table, column }: Extract<Difference, { kind: string; column: object }>): string {
  const name = quote(column.name);
  return `UPDATE ${quote(table.name)} SET ${name} = ${initialLiteral(column) ?? "<value>"} WHERE ${name} IS NULL`;
}

function renaming(difference: Difference): string[] {
  if (difference.kind !== "spelling") return [];
  const { table, column, existing } = difference;
  if (!column) return [`ALTER TABLE ${quote(existing.name)} RENAME TO ${quote(table.name)}`];
  return [`ALTER TABLE ${quote(table.name)} RENAME COLUMN ${quote(existing.name)} TO ${quote(column.name)}`];
}

function laterSteps(migrator: Migrator, differences: readonly Difference[], blocked: Set<Difference>): MigrationStep[] {
  const { table, found } = differences[0];
  const changes = differences.filter(({ kind }) => ALTERED.includes(kind));
  const indexes = differences.flatMap((difference) => {
    if (difference.kind === "extraIndex")
      return stepFor(difference, false, [`DROP INDEX ${quote(difference.index.name)}`]);
    if (difference.kind !== "missingIndex" || !blocked.has(difference)) return [];
    return stepFor(difference, true, migrator.catalog.add([difference]));
  });
  const drops = differences.flatMap((difference) => {
    if (difference.kind !== "extraColumn" && difference.kind !== "blockingColumn") return [];
    const sql = `ALTER TABLE ${quote(table.name)} DROP COLUMN ${quote(difference.existing.name)}`;
    return stepFor({ ...difference, kind: "extraColumn" }, false, [sql]);
  });
  return [
    ...indexes,
    ...(changes.length > 0 ? migrator.alter({ table, found: found!, changes, blocked }) : []),
    ...drops,
  ];
}

/** The SQL that brings a database up to `tables`, or no text at all. Tables named in `spared` are never dropped. */
export function* printMigration(
  migrator: Migrator,
  tables: readonly Table[],
  spared: readonly string[],
): Steps<string> {
  const { catalog } = migrator;
  const recorded = yield* checkFormat(catalog);
  const all = yield* differencesOf(catalog, tables);
  // Where a name is wrong, the table's other differences may only follow from that.
  const misnamed = all.filter(({ kind }) => kind === "key" || kind === "spelling");
  const differences = all.filter(({ table }) => !misnamed.some((other) => other.table === table));
  const blocked = new Set(yield* blockedAmong(catalog, differences));

  const added = differences.filter((difference) => !blocked.has(difference));
  for (const difference of differences) {
    if (difference.kind !== "missingColumn" || !blocked.has(difference)) continue;
    // It arrives nullable, and becomes required once the reader has filled it.
    const { column } = difference;
    added.unshift({ ...difference, column: { ...column, nullable: true } });
    const existing = { name: column.name, type: "", nullable: true, filled: false, references: null };
    const required: Difference = { ...difference, kind: "nowRequired", existing };
    differences.push(required);
    blocked.add(required);
  }

  const steps = misnamed.map((difference) => stepFor(difference, true, renaming(difference)));
  const additions = catalog.add(added);
  if (additions.length > 0)
    steps.push({
      notes: [],
      statements: ["BEGIN", ...(recorded ? [] : CREATE_FORMAT), ...additions, "COMMIT"],
      manual: false,
    });
  for (const table of tables) {
    const own = differences.filter((difference) => difference.table === table);
    if (own.length > 0) steps.push(...laterSteps(migrator, own, blocked));
  }
  const wanted = new Set([...tables.map(({ name }) => name), ...spared].map(catalog.identity));
  for (const name of migrator.ownTables.filter((it) => !wanted.has(catalog.identity(it))))
    steps.push({ notes: [`No model has the table "${name}".`], statements: migrator.drop(name), manual: true });
  return steps.map(printStep).join("\n");
}
