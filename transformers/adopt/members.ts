/** Plans every property of every entity. Owning sides come first, since an inverse side depends on its owner. */
import type { PropertyDeclaration } from "ts-morph";
import { COLUMNS, planColumn } from "./columns.js";
import { useNamed, usesOn, type Use } from "./decorators.js";
import { lineageOf, nameOf, propertiesOf, type Entity } from "./entities.js";
import type { FieldPlan } from "./field-plan.js";
import { attempt, Unconvertible, type Finding } from "./findings.js";
import { ownerOf, ownsRelation, planInverse, planOwner, readRelation, RELATIONS } from "./relations.js";

export type Plans = Map<PropertyDeclaration, FieldPlan>;

const UNDERSTOOD = [...COLUMNS, ...RELATIONS, "JoinColumn", "JoinTable", "Index", "Unique", "Generated"];
const REMEDIES: Record<string, string> = {
  DeleteDateColumn: "Models have no soft delete: make it a nullable Date, and filter on it in your queries.",
  RelationId: "Use a getter that reads the relation's id.",
  VirtualColumn: "Use a getter, or a method that runs the query.",
  ForeignKey: "Declare a relation.",
};
const MEMBERS_OF_MODEL = ["save", "delete", "refresh", "validate"];

export function refuse({ name, node }: Use): never {
  throw new Unconvertible(node, `@${name} has no counterpart. ${REMEDIES[name] ?? "Remove it to go on."}`);
}

function planProperty(property: PropertyDeclaration, entity: Entity, all: readonly Entity[], plans: Plans): FieldPlan {
  const uses = usesOn(property);
  const unknown = uses.find(({ name }) => !UNDERSTOOD.includes(name));
  if (unknown) refuse(unknown);
  if (MEMBERS_OF_MODEL.includes(nameOf(property)))
    throw new Unconvertible(property, "every model has a method of that name. Rename it, and keep its column name.");
  if (!useNamed(uses, ...RELATIONS)) {
    if (useNamed(uses, ...COLUMNS)) return planColumn(property, uses);
    throw new Unconvertible(property, "it is neither a column nor a relation.");
  }
  if (useNamed(uses, ...COLUMNS)) throw new Unconvertible(property, "it is both a column and a relation. Keep one.");
  const relation = readRelation(property, all);
  if (relation.owns) {
    const family = all.filter((it) => lineageOf(it).includes(entity));
    const plan = planOwner(relation, family);
    if (!family.some(({ key }) => plan.column !== undefined && key?.column === plan.column)) return plan;
    throw new Unconvertible(property, "its column is also the key. Load the related record with findById(this.id).");
  }
  const owner = plans.get(ownerOf(relation));
  if (owner) return planInverse(relation, owner);
  throw new Unconvertible(property, `the other side, in ${relation.target.name}, is left.`);
}

/** Where a column and a relation share their column, TypeORM takes its definition from the column. */
function mergeShadows(entity: Entity, plans: Plans): void {
  const fields = propertiesOf(entity).flatMap((property) => plans.get(property) ?? []);
  for (const plan of fields.filter(({ reference, column, shadows }) => !reference && column && !shadows)) {
    const relation = fields.find(({ reference, column }) => reference && column === plan.column);
    if (!relation) continue;
    plan.shadows = relation;
    relation.nullable = plan.nullable;
    relation.unique ??= plan.unique;
    plan.notes.push(`it is a getter now. Set and query ${nameOf(relation.property)}, which has its column.`);
  }
}

export function planProperties(entities: readonly Entity[], findings: Finding[]): Plans {
  const plans: Plans = new Map();
  const keys = new Set(entities.map(({ key }) => key?.property));
  const stored = entities.flatMap((entity) =>
    entity.node.getProperties().flatMap((property) => {
      const uses = usesOn(property);
      const inverse = useNamed(uses, ...RELATIONS) !== undefined && !ownsRelation(uses);
      return uses.length > 0 && !keys.has(property) ? [{ entity, property, inverse }] : [];
    }),
  );
  for (const { entity, property } of stored.toSorted((a, b) => Number(a.inverse) - Number(b.inverse))) {
    const subject = `${entity.name}.${nameOf(property)}`;
    const plan = attempt(subject, findings, () => planProperty(property, entity, entities, plans));
    if (plan) plans.set(property, plan);
  }
  for (const entity of entities) mergeShadows(entity, plans);
  for (const { onDelete, notes } of plans.values()) {
    if (onDelete !== "CASCADE" && onDelete !== "SET NULL") continue;
    notes.push(
      `onDelete: "${onDelete}" lives on only in the existing database, where it acts without hooks or tracking.`,
    );
  }
  return plans;
}
