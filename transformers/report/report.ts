import { indexesOf } from "../../packages/sql/table.js";
import { builtIn, isTransient } from "../built-ins.js";
import type { AnnotationDescription, ModelDescription, Place } from "../description.js";
import { compareText, hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { EnhancedModel } from "../enhance/enhance.js";
import { relativePath } from "../paths.js";
import type { Analysis } from "../pipeline.js";
import type { Located, Report, ReportedDiagnostic, ReportedModel } from "./format.js";

export const REPORT_NAME = "enhancement-report.json";

/** The members that a built-in enhancer would add, had the user not written them. */
const REPLACEABLE =
  /^(?:static (?:findById|findAll|find|count|build|create|delete|isIndexed|getIndexedFields)|save|delete|toString)$/;

function names(annotations: readonly AnnotationDescription[]): string[] {
  return [...new Set(annotations.map(({ name }) => name))];
}

function modelOf(analysis: Analysis, { description: model, injections }: EnhancedModel): ReportedModel {
  const { project, host } = analysis;
  // An index of a model with errors may name a field that is not there.
  const sound = !hasErrors(analysis.diagnostics);
  const shape = project.shapeOf(model);
  const fields = model.fields.map(({ name, type, nullable, annotations, choices, list, items }) => {
    const stored = shape.fields.find((field) => field.name === name);
    return {
      name,
      type,
      nullable,
      annotations: names(annotations),
      column: stored?.column,
      joinTable: stored?.joinTable?.name,
      joinColumns: stored?.joinTable && [stored.joinTable.ownerColumn, stored.joinTable.targetColumn],
      inverse: stored?.inverse,
      list,
      items,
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
    indexes: sound ? indexesOf(shape).map(({ columns, unique }) => ({ columns, unique })) : [],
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

export function reportedDiagnostic(
  { code, severity, message, remedy, place }: Diagnostic,
  root: string,
): ReportedDiagnostic {
  const file = place?.file && relativePath(root, place.file);
  return { code, severity, message, remedy, file, line: place?.line, column: place?.column };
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
      .map(({ model, method, query, sql, indexed, place: { file, line, column } }) => {
        return { model, method, query, sql, indexed, file: relativePath(root, file), line, column };
      })
      .toSorted(byPlace),
    skipped: analysis.project.models
      .flatMap(skippedIn)
      .map(([name, place, reason]) => ({ name, ...located(place), reason }))
      .toSorted(byPlace),
    diagnostics: analysis.diagnostics.map((item) => reportedDiagnostic(item, root)),
  };
}
