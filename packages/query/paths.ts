import { fieldNamed, fieldNames, type FieldShape, type ModelShape } from "./shape.js";
import { suggest } from "./suggest.js";
import { MAX_QUERY_DEPTH, QueryProblem, tooLarge, type Path } from "./syntax.js";

export function unknownField(
  model: ModelShape,
  name: string,
  at: number,
  remedy = suggest(name, fieldNames(model)),
): QueryProblem {
  const summary = `${model.name} has no field ${JSON.stringify(name.slice(0, 100))}.`;
  return new QueryProblem("field", summary, remedy, at, name);
}

/** Follows a dotted name, letting `check` refuse a field; `last` is true for the final one. */
function walk(
  model: ModelShape,
  text: string,
  at: number,
  check: (field: FieldShape, last: boolean, at: number) => void,
): FieldShape[] {
  const names = fieldNamed(model, text) ? [text] : text.split(".");
  if (names.length > MAX_QUERY_DEPTH) throw tooLarge(`${MAX_QUERY_DEPTH} steps in one path`, at);
  return names.map((name, index) => {
    const field = fieldNamed(model, name);
    if (!field) throw unknownField(model, name, at);
    check(field, index === names.length - 1, at);
    model = field.target ?? model;
    at += name.length + 1;
    return field;
  });
}

export function pathOf(fields: readonly FieldShape[], at: number): Path {
  const hops = fields.slice(0, -1);
  const field = fields[fields.length - 1];
  // `author.id` is the column author_id, and needs no join.
  if (hops.length > 0 && field === hops[hops.length - 1].target?.key) return pathOf(hops, at);
  return { kind: "path", hops, field, at };
}

export function resolvePath(model: ModelShape, text: string, start: number): Path {
  const fields = walk(model, text, start, (field, last, at) => {
    if (last || (field.target && field.column)) return;
    const remedy = field.target
      ? `Use "?1 member of ${field.name}", query ${field.target.name} instead, or write the join with sql\`…\`.`
      : "Only a to-one relation can be followed by a dot.";
    throw new QueryProblem("field", `A path cannot go through "${field.name}".`, remedy, at, field.name);
  });
  return pathOf(fields, start);
}

/** The relations that `include("comments.author, tags")` names, one list for each path. */
export function parseInclude(model: ModelShape, text: string): FieldShape[][] {
  let start = 0;
  return text.split(",").map((part) => {
    const from = start + part.length - part.trimStart().length;
    start += part.length + 1;
    return walk(model, part.trim(), from, (field, _last, at) => {
      if (field.target) return;
      throw new QueryProblem("field", `"${field.name}" is not a relation.`, "include() takes relations only.", at);
    });
  });
}
