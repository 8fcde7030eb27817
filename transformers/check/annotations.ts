/** Checks that each built-in annotation stands where it means something, with arguments that the build can read. */
import { isPlainObject } from "../../packages/query/object-form.js";
import { suggest } from "../../packages/query/suggest.js";
import { builtIn, entityOf, isBuiltIn, isTransient, ownBuiltIn, PLACES, STORAGE } from "../built-ins.js";
import type { AnnotationDescription, ClassDescription, ModelDescription } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import { parseTemplate } from "../enhancers/to-string.js";
import type { Project } from "./project.js";

const isText = (value: unknown): boolean => typeof value === "string";

/** What each leading argument must be, for the annotations that the build itself obeys. */
const LITERALS: Record<string, [expected: string, test: (value: unknown) => boolean][]> = {
  Entity: [['an object of literals, such as { table: "books" },', isPlainObject]],
  Column: [['an object of literals, such as { name: "title" },', isPlainObject]],
  JoinTable: [["an object of literals", isPlainObject]],
  Inverse: [
    ["a string", isText],
    ["an object of literals", isPlainObject],
  ],
  ToString: [["a string", isText]],
  Equals: [["a string", isText]],
};

const SINGLE = ["Entity", "Column", "JoinTable", "Inverse", "ToString", "Unique"];

function misplaced({ name, place }: AnnotationDescription, where: string, remedy: string): Diagnostic {
  return diagnostic("misplaced", place, { annotation: name, place: where, remedy });
}

function written(annotations: readonly AnnotationDescription[]): AnnotationDescription[] {
  return annotations.filter((annotation) => !annotation.inherited && (isBuiltIn(annotation) || annotation.rule));
}

function* checkList(
  model: ModelDescription,
  annotations: readonly AnnotationDescription[],
  kind: keyof typeof PLACES,
): Generator<Diagnostic> {
  const own = written(annotations);
  for (const [at, annotation] of own.entries()) {
    const { name, args, rule, place } = annotation;
    const fitting = Object.entries(PLACES)
      .filter(([where, names]) => (rule ? where === "field" : names.includes(name)))
      .map(([where]) => where);
    if (!fitting.includes(kind)) yield misplaced(annotation, `a ${kind}`, `Put it on a ${fitting.join(" or a ")}.`);
    if (rule) continue;
    if (SINGLE.includes(name) && own.slice(0, at).some((other) => other.name === name))
      yield diagnostic("repeated", place, { model: model.name, annotation: name });
    for (const [index, argument] of args.entries()) {
      const isOptions = index === args.length - 1 && argument.text.startsWith("{");
      const [expected, test] =
        name === "Unique" && !isOptions
          ? ["a string", (value: unknown) => isText(value) || isPlainObject(value)]
          : (LITERALS[name]?.[index] ?? []);
      if (test && !test(argument.value))
        yield diagnostic("notLiteral", argument.place ?? place, { annotation: name, expected: expected! });
    }
    if (name !== "ToString" || args.length === (kind === "class" ? 1 : 0)) continue;
    yield misplaced(
      annotation,
      `a ${kind} in this form`,
      'Write @ToString("{name}") on the class, or a bare @ToString on fields.',
    );
  }
}

function* checkTemplate(project: Project, model: ModelDescription): Generator<Diagnostic> {
  const annotation = ownBuiltIn(model, "ToString");
  const text = annotation?.args[0]?.value;
  const paths = typeof text === "string" ? (parseTemplate(text) ?? []).filter((_, at) => at % 2 === 1) : [];
  for (const path of paths) {
    let owner: ModelDescription | undefined = model;
    for (const name of model.fields.some((field) => field.name === path) ? [] : path.split(".")) {
      if (!owner) break;
      const getters = owner.methods.filter((method) => method.kind === "getter" && !method.static);
      const names = ["id", ...[...owner.fields, ...getters].map((member) => member.name)];
      const field: ModelDescription["fields"][number] | undefined = owner.fields.find(
        (candidate) => candidate.name === name,
      );
      const deadEnd =
        field &&
        path.includes(`${name}.`) &&
        !path.endsWith(name) &&
        !["toOne", "json", "unknown"].includes(field.type);
      if (!names.includes(name) || deadEnd) {
        const remedy = deadEnd
          ? "Only a to-one relation or a JSON field can be followed by a dot."
          : suggest(name, names);
        yield diagnostic("annotationField", annotation!.args[0].place ?? annotation!.place, {
          annotation: "ToString",
          name: deadEnd ? path : name,
          model: owner.name,
          remedy,
        });
        break;
      }
      owner = project.model(field?.target?.id);
    }
  }
}

export function* checkAnnotations(project: Project, model: ModelDescription): Generator<Diagnostic> {
  yield* checkList(model, model.annotations, "class");
  const entity = ownBuiltIn(model, "Entity");
  if (entity && model.abstract && (entityOf(model).name ?? entityOf(model).table) !== undefined) {
    yield misplaced(entity, "an abstract class with a name or a table", "Give those to each concrete subclass.");
  }
  for (const field of model.fields) {
    yield* checkList(model, field.annotations, "field");
    const storage = isTransient(field)
      ? written(field.annotations).filter(({ name, rule }) => STORAGE.includes(name) && !rule)
      : [];
    for (const annotation of storage) yield misplaced(annotation, "a @Transient field", "Remove one of the two.");
    const label = ownBuiltIn(field, "ToString");
    if (label && ownBuiltIn(model, "ToString"))
      yield misplaced(label, "a field of a class that has a template", "Name the field in the template.");
    const joinTable = ownBuiltIn(field, "JoinTable");
    if (joinTable && builtIn(field, "Inverse"))
      yield misplaced(joinTable, "an inverse side", "Put it on the field that owns the relation.");
  }
  for (const method of model.methods) {
    yield* checkList(model, method.annotations, "method");
    if (method.kind === "method" && !method.static && !method.name.startsWith("#") && !method.name.startsWith("["))
      continue;
    const hooks = written(method.annotations).filter(({ name }) => PLACES.method.includes(name));
    for (const hook of hooks)
      yield misplaced(hook, "this kind of member", "Put it on an instance method with a plain name.");
  }
  yield* checkTemplate(project, model);
}

/** Built-in annotations do nothing outside a model. */
export function checkPlainClass(type: ClassDescription): Diagnostic[] {
  const all = written([type, ...type.fields, ...type.methods].flatMap(({ annotations }) => annotations));
  return all.map((annotation) =>
    misplaced(
      annotation,
      `${type.name || "a class"}, which is not a model`,
      "Make the class extend Model, or remove the annotation.",
    ),
  );
}
