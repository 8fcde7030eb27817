/** Checks that a model's fields and relations can be stored. */
import { codecOf } from "../../packages/model/codecs.js";
import { snakeCase } from "../../packages/sql/identifiers.js";
import { suggest } from "../../packages/query/suggest.js";
import { builtIn, entityOf, isTransient, ownBuiltIn } from "../built-ins.js";
import type { FieldDescription, ModelDescription } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import { isStored, type Project } from "./project.js";
import { checkNames, columnFields } from "./rules.js";

const MEMBERS_OF_MODEL = [
  "save",
  "delete",
  "refresh",
  "validate",
  "toJSON",
  "toString",
  "constructor",
  "__proto__",
  "$loading",
  "~model",
];
/** The types that take more values in TypeScript than in a column. */
const BRANDED = ["int", "decimal", "dateOnly"];
const INJECTED = /^static \$(?:fields|load|write|rules|index|tracking|label|register|model|bare|loading)$/;

function inverseProblem(
  project: Project,
  model: ModelDescription,
  field: FieldDescription,
  name: string,
): [reason: string, remedy: string] | undefined {
  const target = project.model(field.target!.id)!;
  const back = target.fields.find((candidate) => candidate.name === name);
  if (!back)
    return [
      `${target.name} has no such field`,
      suggest(
        name,
        target.fields.filter((it) => it.target).map((it) => it.name),
      ),
    ];
  if (!back.target || !isStored(back))
    return ["that is no stored relation", `Name the field of ${target.name} that refers to ${model.name}.`];
  if (builtIn(back, "Inverse"))
    return ["that is an inverse side too", "Remove @Inverse from the side that owns the relation."];
  if (!model.abstract && back.target.id !== model.id) {
    return [
      `that refers to ${back.target.className}, whose ids are not those of ${model.name}`,
      "Declare the field on the model that is referred to, and extend an abstract base in its place.",
    ];
  }
  if (field.type === "toMany") return undefined;
  if (back.type === "toMany")
    return ["that is a to-many", `Declare it as ${target.className}[] or Many<${target.className}>.`];
  if (field.lazy ?? !field.nullable)
    return ["an inverse to-one has no column, and may find no record", `Declare it as ${target.className} | null.`];
  const unique =
    project.isPartial(target) || builtIn(back, "Unique")?.args.every(({ value }) => typeof value !== "string");
  return unique
    ? undefined
    : ["several records could point back", `Mark ${target.name}.${name} @Unique, or declare a list here.`];
}

function* checkRelation(project: Project, model: ModelDescription, field: FieldDescription): Generator<Diagnostic> {
  const target = field.target!;
  const values = { model: model.name, field: field.name, target: target.className };
  const inverse = builtIn(field, "Inverse");
  const name = inverse?.args[0]?.value;
  if (target.abstract) yield diagnostic("abstractTarget", field.place, values);
  else if (
    !project.model(target.id) ||
    (target.external && !target.import && (field.origin === "own" || field.origin === "refined"))
  ) {
    yield diagnostic("unreachableTarget", field.place, values);
  } else if (typeof name === "string") {
    const [reason, remedy] = inverseProblem(project, model, field, name) ?? [];
    if (reason) yield diagnostic("badInverse", inverse!.place, { ...values, back: name, reason, remedy: remedy! });
  } else if (field.type === "toMany" && !inverse && !builtIn(field, "JoinTable")) {
    const claimed = (back: FieldDescription): boolean =>
      model.fields.some(
        (other) => other.target?.id === target.id && builtIn(other, "Inverse")?.args[0]?.value === back.name,
      );
    const pointsBack = (back: FieldDescription): boolean =>
      back.target?.id === model.id &&
      isStored(back) &&
      !builtIn(back, "Inverse") &&
      !claimed(back) &&
      !(target.id === model.id && back.name === field.name);
    const { fields } = project.model(target.id)!;
    const answered = fields.some(
      (back) => back.target?.id === model.id && builtIn(back, "Inverse")?.args[0]?.value === field.name,
    );
    const back = answered ? undefined : fields.find(pointsBack);
    if (back) yield diagnostic("ambiguousRelation", field.place, { ...values, back: back.name });
  }
}

export function* checkFields(project: Project, model: ModelDescription): Generator<Diagnostic> {
  const { name, place, constructorBody } = model;
  if (!model.abstract && name === "") yield diagnostic("anonymousModel", place);
  if (!model.abstract && model.keyType === "unknown") yield diagnostic("keyType", place, { model: name });
  if (constructorBody && !constructorBody.superCall)
    yield diagnostic("nestedSuper", constructorBody.place, { model: name });
  for (const member of model.members)
    if (INJECTED.test(member)) yield diagnostic("reservedMember", place, { model: name, member });
  const entity = ownBuiltIn(model, "Entity");
  if (entity) yield* checkNames(model, entity, entityOf(model).indexes?.flat() ?? [], columnFields(model));
  const versions = model.fields.flatMap((field) => builtIn(field, "Version") ?? []);
  if (versions.length > 1) yield diagnostic("repeated", versions[1].place, { model: name, annotation: "Version" });

  for (const field of model.fields) {
    const values = { model: name, field: field.name };
    if (field.origin === "external") continue;
    if (field.target && !isTransient(field)) yield* checkRelation(project, model, field);
    if (field.origin === "inherited") continue;
    if (field.name === "id") yield diagnostic("declaredKey", field.place, values);
    else if (MEMBERS_OF_MODEL.includes(field.name))
      yield diagnostic("reservedField", field.place, { ...values, column: snakeCase(field.name) });
    else if (isTransient(field)) continue;
    else if (field.optionalHandle) {
      const target = field.target!.className;
      const type = field.type === "toOne" ? `Ref<${target} | null>` : `Many<${target}>`;
      yield diagnostic("optionalHandle", field.place, { ...values, type });
    } else if (field.unsupported)
      yield diagnostic("unsupportedField", field.place, { ...values, reason: field.unsupported });
    else if (field.type === "unknown" && !(field.generic && model.abstract)) {
      yield diagnostic("unstorable", field.place, { ...values, type: field.typeText ?? "unknown" });
    } else if (field.initial !== undefined && BRANDED.includes(field.type) && !codecOf(field).accepts(field.initial))
      yield diagnostic("badInitial", field.place, { ...values, expected: codecOf(field).expected });
  }
}
