/** What a database holds, in no dialect. Each store fills these in from its own system tables. */
import type { Dialect } from "./dialect.js";
import type { Maybe, Row } from "./store.js";
import type { Column, Index, Table } from "./table.js";

export interface FoundColumn {
  readonly name: string;
  /** The type as the database spells it. */
  readonly type: string;
  readonly nullable: boolean;
  /** Whether the database supplies a value where an insert has none. */
  readonly filled: boolean;
  /** The table that its foreign key points to. */
  readonly references: string | null;
}

export interface FoundTable {
  readonly name: string;
  /** Whether model-enhancer created it. Its column types then tell the fields' types exactly. */
  readonly own: boolean;
  readonly columns: readonly FoundColumn[];
  readonly primaryKey: readonly string[];
  /** An index that is partial, or on an expression, has no columns. */
  readonly indexes: readonly Index[];
  /** The name of its full-text index. */
  readonly search: string | null;
}

/** One way in which a table is not as the models want it. */
export type Difference = { readonly table: Table; readonly found?: FoundTable } & (
  | { readonly kind: "missingTable" | "key" | "search" }
  | { readonly kind: "missingColumn"; readonly column: Column }
  | { readonly kind: "spelling"; readonly column?: Column; readonly existing: { readonly name: string } }
  | {
      readonly kind: "type" | "target" | "missingReference" | "nowOptional" | "nowRequired";
      readonly column: Column;
      readonly existing: FoundColumn;
    }
  | { readonly kind: "extraColumn" | "blockingColumn"; readonly existing: FoundColumn }
  | { readonly kind: "missingIndex" | "extraIndex"; readonly index: Index }
);

/** One database's schema, as the shared comparison reads and extends it. */
export interface Catalog {
  readonly dialect: Dialect;
  rows(sql: string): Maybe<Row[]>;
  has(table: string): Maybe<boolean>;
  /**
   * For each table: what stands under its name, in any letter case, or undefined for nothing. `true` is a short cut for
   * a table that is known to match.
   */
  inspect(tables: readonly Table[]): Maybe<(FoundTable | true | undefined)[]>;
  /** The form in which the database compares names. */
  identity(name: string): string;
  fits(column: Column, existing: FoundColumn, own: boolean): boolean;
  /** Whether the full-text index is the one that the table needs. */
  searches(table: Table, found: FoundTable): boolean;
  /** The statements that add missing tables, columns and indexes, and renew full-text indexes. Other kinds give none. */
  add(differences: readonly Difference[]): string[];
}
