import { builtIn, isTransient } from "../built-ins.js";
import type { AnnotationDescription, ModelDescription, Place } from "../description.js";
import { compareText } from "../diagnostics/diagnostic.js";
import type { EnhancedModel } from "../enhance/enhance.js";
import { relativePath } from "../paths.js";
import type { Analysis } from "../pipeline.js";

export const REPORT_NAME = "enhancement-report.json";

export interface ReportedField {
  name: string;
  /** A storage type, `enum`, `toOne`, `toMany` or `unknown`. */
  type: string;
  nullable: boolean;
  /** The names of its annotations, inherited ones too. */
  annotations: string[];
  column?: string | undefined;
  joinTable?: string | undefined;
  target?: string | undefined;
  choices?: readonly (string | number | boolean)[] | undefined;
}

export interface ReportedModel {
  name: string;
  file: string;
  line: number;
  table: string;
  key: { column: string; type: string };
  fields: ReportedField[];
  indexedFields: readonly string[];
  tracked: boolean;
  injected: { member: string; enhancer: string; static: boolean }[];
}

interface Located {
  file: string;
  line: number;
}

/** What the build did. It holds no time and no absolute path, so equal input gives equal bytes. */
export interface Report {
  version: 1;
  models: ReportedModel[];
  queries: (Located & {
    column: number;
    model: string;
    method: string;
    query: string;
    sql?: string | undefined;
    indexed: boolean;
  })[];
  /** What the build saw and left alone, and why. */
  skipped: (Located & { name: string; reason: string })[];
  diagnostics: (Partial<Located> & {
    column?: number | undefined;
    code: string;
    severity: string;
    message: string;
    remedy?: string | undefined;
  })[];
}

/** The members that a built-in enhancer would add, had the user not written them. */
const REPLACEABLE =
  /^(?:static (?:findById|findAll|find|count|build|create|delete|isIndexed|getIndexedFields)|save|delete|toString)$/;

function names(annotations: readonly AnnotationDescription[]): string[] {
  return [...new Set(annotations.map(({ name }) => name))];
}

function modelOf({ project, host }: Analysis, { description: model, injections }: EnhancedModel): ReportedModel {
  const shape = project.shapeOf(model);
  const fields = model.fields.map(({ name, type, nullable, annotations, choices }) => {
    const stored = shape.fields.find((field) => field.name === name);
    return {
      name,
      type,
      nullable,
      annotations: names(annotations),
      column: stored?.column,
      joinTable: stored?.joinTable?.name,
      target: stored?.target?.name,
      choices,
    };
  });
  return {
    name: model.name,
    file: relativePath(host.root, model.file),
    line: model.place.line,
    table: shape.table,
    key: { column: shape.key.column!, type: shape.key.type },
    fields,
    indexedFields: shape.indexedFields,
    tracked: !builtIn(model, "NoTracking"),
    injected: injections.map(({ member, enhancer, static: isStatic }) => ({ member, enhancer, static: isStatic })),
  };
}

function skippedIn(model: ModelDescription): [name: string, place: Place, reason: string][] {
  const name = model.name || "(mixin)";
  const transient = model.fields.filter((field) => isTransient(field) && field.origin === "own");
  const skipped = transient.map((field): [string, Place, string] => [
    `${name}.${field.name}`,
    field.place,
    "is @Transient, and not stored",
  ]);
  if (model.abstract)
    return [[name, model.place, "is abstract or a mixin: it lends its fields, and has no table"], ...skipped];
  for (const member of model.members.filter((candidate) => REPLACEABLE.test(candidate))) {
    skipped.push([`${name}.${member.replace("static ", "")}`, model.place, "is the user's own, and was not replaced"]);
  }
  return skipped;
}

export function reportOf(analysis: Analysis): Report {
  const { root } = analysis.host;
  const located = ({ file, line }: Place): Located => ({ file: relativePath(root, file), line });
  const byPlace = (a: Located & { column?: number }, b: Located & { column?: number }): number =>
    compareText(a.file, b.file) || a.line - b.line || (a.column ?? 0) - (b.column ?? 0);
  const concrete = analysis.models.filter(({ description }) => !description.abstract);
  return {
    version: 1,
    models: concrete.map((model) => modelOf(analysis, model)).toSorted((a, b) => compareText(a.name, b.name)),
    queries: analysis.queries
      .map(({ place, ...query }) => ({ ...query, ...located(place), column: place.column }))
      .toSorted(byPlace),
    skipped: analysis.project.models
      .flatMap(skippedIn)
      .map(([name, place, reason]) => ({ name, ...located(place), reason }))
      .toSorted(byPlace),
    diagnostics: analysis.diagnostics.map(({ code, severity, message, remedy, place }) => ({
      code,
      severity,
      message,
      remedy,
      file: place?.file && relativePath(root, place.file),
      line: place?.line,
      column: place?.column,
    })),
  };
}
