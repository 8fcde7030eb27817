/** The JSON report. Later releases add keys to version 1, and change none. */

export interface Located {
  /** Relative to the tsconfig, with forward slashes. */
  file: string;
  line: number;
}

export interface ReportedField {
  name: string;
  /** A storage type, `enum`, `toOne`, `toMany` or `unknown`. */
  type: string;
  nullable: boolean;
  /** The names of its annotations, inherited ones too. */
  annotations: string[];
  column?: string | undefined;
  joinTable?: string | undefined;
  /** The owner's column, then the target's. */
  joinColumns?: readonly string[] | undefined;
  /** The target's field that owns the relation. */
  inverse?: string | undefined;
  /** For JSON: whether it is an array, and of what. */
  list?: boolean | undefined;
  items?: string | undefined;
  target?: string | undefined;
  choices?: readonly (string | number | boolean)[] | undefined;
}

export interface ReportedModel extends Located {
  name: string;
  table: string;
  key: { column: string; type: string };
  fields: ReportedField[];
  indexes: { columns: readonly string[]; unique: boolean }[];
  /** The fields of the full-text index. */
  indexedFields: readonly string[];
  tracked: boolean;
  injected: { member: string; enhancer: string; static: boolean }[];
}

export interface ReportedQuery extends Located {
  column: number;
  model: string;
  method: string;
  query: string;
  /** For SQLite. Absent where a package may have named the table or its columns. */
  sql?: string | undefined;
  /** False if it filters, and on no column that starts an index. */
  indexed: boolean;
}

export interface ReportedDiagnostic {
  code: string;
  severity: string;
  message: string;
  remedy?: string | undefined;
  file?: string | undefined;
  line?: number | undefined;
  column?: number | undefined;
}

/** What the build did. It holds no time and no absolute path, so equal input gives equal bytes. */
export interface Report {
  version: 1;
  models: ReportedModel[];
  queries: ReportedQuery[];
  /** What the build saw and left alone, and why. */
  skipped: (Located & { name: string; reason: string })[];
  diagnostics: ReportedDiagnostic[];
}
