/** Checks that models, tables and columns each have a name of their own. Databases ignore the case of names. */
import type { ModelDescription, Place } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import { relativePath } from "../paths.js";
import type { Project } from "./project.js";

function* checkName(name: string, place: Place, isTable: boolean): Generator<Diagnostic> {
  if (name === "" || /\p{Cc}/u.test(name) || (isTable && /^(?:sqlite|enhance)_/i.test(name))) {
    yield diagnostic("badName", place, { name: JSON.stringify(name) });
  }
}

export function* checkNames(
  project: Project,
  concrete: readonly ModelDescription[],
  root: string,
): Generator<Diagnostic> {
  const models = new Map<string, ModelDescription>();
  const tables = new Map<string, string>();
  for (const model of concrete) {
    if (model.name === "") continue;
    const other = models.get(model.name);
    if (other) {
      yield diagnostic("sameName", model.place, {
        model: model.name,
        other: `${relativePath(root, other.file)}:${other.place.line}`,
      });
      continue;
    }
    models.set(model.name, model);
    const shape = project.shapeOf(model);
    const placeOf = (name: string): Place =>
      model.fields.find((field) => field.name === name && field.origin !== "external")?.place ?? model.place;
    const joins = shape.fields.flatMap(({ name, joinTable }) =>
      joinTable ? [[joinTable.name, `${model.name}.${name}`, placeOf(name)] as const] : [],
    );
    for (const [table, user, place] of [[shape.table, model.name, model.place] as const, ...joins]) {
      yield* checkName(table, place, true);
      const first = tables.get(table.toLowerCase());
      if (first === undefined) tables.set(table.toLowerCase(), user);
      else yield diagnostic("sameTable", place, { first, second: user, table });
    }
    const columns = new Map<string, string>();
    for (const { name, column } of shape.columns) {
      yield* checkName(column!, placeOf(name), false);
      const first = columns.get(column!.toLowerCase());
      if (first === undefined) columns.set(column!.toLowerCase(), name);
      else yield diagnostic("sameColumn", placeOf(name), { model: model.name, first, second: name, column: column! });
    }
  }
}
