import { Node, type PropertyDeclaration } from "ts-morph";
import { planIndexes } from "./columns.js";
import {
  declarationOf,
  listOf,
  literalOf,
  optionsIn,
  optionsOf,
  resultOf,
  textOf,
  useNamed,
  usesOn,
  type Options,
  type Use,
} from "./decorators.js";
import { nameOf, propertiesOf, type Entity } from "./entities.js";
import type { FieldPlan } from "./field-plan.js";
import { Unconvertible } from "./findings.js";
import { joinTableNameOf, referenceNameOf, usable } from "./naming.js";
import { ours } from "./source-edits.js";

export const RELATIONS = ["ManyToOne", "OneToOne", "OneToMany", "ManyToMany"];

export interface Relation {
  readonly property: PropertyDeclaration;
  readonly uses: readonly Use[];
  readonly use: Use;
  readonly options: Options;
  readonly target: Entity;
  readonly toMany: boolean;
  /** Whether the column or the join table is on this side. */
  readonly owns: boolean;
}

export function ownsRelation(uses: readonly Use[]): boolean {
  return useNamed(uses, "ManyToOne", "JoinColumn", "JoinTable") !== undefined && !useNamed(uses, "OneToMany");
}

export function readRelation(property: PropertyDeclaration, entities: readonly Entity[]): Relation {
  const uses = usesOn(property);
  const use = useNamed(uses, ...RELATIONS)!;
  const named = resultOf(use.args[0]);
  const name = named?.getText() ?? textOf(use.args[0]);
  const target = entities.find((it) =>
    named ? it.node === declarationOf(named) : it.name === name || it.table === name,
  );
  if (!target?.table) throw new Unconvertible(use.node, `it refers to ${name}, which this run does not convert.`);
  const options = optionsOf(use);
  if (literalOf(options.get("persistence")) === false)
    throw new Unconvertible(use.node, "persistence: false has no counterpart, since save() writes every relation.");
  return { property, uses, use, options, target, toMany: use.name.endsWith("Many"), owns: ownsRelation(uses) };
}

/** The other side that a relation names, as `(post) => post.author` or as `"author"`. */
function otherSideOf(use: Use): string | undefined {
  const [, second] = use.args;
  const result = resultOf(second);
  if (result) return Node.isPropertyAccessExpression(result) ? result.getName() : undefined;
  return second?.getType().isStringLiteral() ? textOf(second) : undefined;
}

/** The target's property that owns an inverse side. */
export function ownerOf({ use, target }: Relation): PropertyDeclaration {
  const name = otherSideOf(use);
  const owner = propertiesOf(target).findLast((it) => nameOf(it) === name);
  if (owner && ownsRelation(usesOn(owner))) return owner;
  throw new Unconvertible(use.node, `it names no relation of ${target.name} that has a column or a join table.`);
}

function cascades({ options }: Relation, action: string): boolean {
  const value = options.get("cascade");
  return listOf(value)?.map(textOf).includes(action) ?? literalOf(value) === true;
}

/** The name that a join column chooses. It must refer to the key. */
function chosenColumn(given: Node | undefined, { key }: Entity): string | undefined {
  const [first, second] = listOf(given) ?? [given];
  const options = optionsIn(first);
  const referenced = textOf(options.get("referencedColumnName")) ?? nameOf(key!.property);
  if (second || referenced !== nameOf(key!.property))
    throw new Unconvertible(given!, "a relation can refer only to the key of its target.");
  return textOf(options.get("name"));
}

function joinTableAnnotation({ property, uses, target }: Relation, owner: Entity): string {
  const use = useNamed(uses, "JoinTable")!;
  const options = optionsOf(use);
  if (options.has("schema") || options.has("database"))
    throw new Unconvertible(use.node, "a join table is in the connection's own database and schema.");
  const columnFor = (side: Entity, option: string): string =>
    chosenColumn(options.get(option) ?? options.get(`${option}s`), side) ??
    referenceNameOf(side.table!, side.key!.column);
  const columns = [columnFor(owner, "joinColumn"), columnFor(target, "inverseJoinColumn")];
  const [name, ownerColumn, targetColumn] = [
    textOf(options.get("name")) ?? joinTableNameOf(owner.table!, nameOf(property), target.table!),
    ...(columns[0] === columns[1] ? columns.map((column, at) => `${column}_${at + 1}`) : columns),
  ].map((text) => JSON.stringify(usable(text, use.node)));
  return `@${ours("JoinTable")}({ name: ${name}, ownerColumn: ${ownerColumn}, targetColumn: ${targetColumn} })`;
}

/** What both sides share. The declared form stays, so that methods which use the relation still compile. */
function basicPlan({ property, uses, use, options, target, toMany }: Relation): FieldPlan {
  const declared = property.getTypeNode()?.getText() ?? "";
  const name = resultOf(use.args[0])?.getText() ?? target.name;
  const lazy = /\bPromise</.test(declared) || literalOf(options.get("lazy")) === true;
  const notes: string[] = [];
  if (lazy) notes.push(`a lazy relation is a handle now. Read it with await record.${nameOf(property)}.load().`);
  else if (toMany && literalOf(options.get("eager")) !== true)
    notes.push(`a list now loads with its owner. To load it on demand, declare it as Many<${name}>.`);
  const handle = lazy ? ours(toMany ? "Many" : "Ref") : undefined;
  return {
    property,
    uses,
    type: toMany && !lazy ? `${name}[]` : name,
    handle,
    nullable: false,
    annotations: [],
    notes,
  };
}

function noteCascades(relation: Relation, plan: FieldPlan): void {
  const lost = ["update", "remove"].filter((action) => cascades(relation, action));
  if (lost.length === 0) return;
  const calls = lost.map((action) => (action === "update" ? "save()" : "delete()")).join(" and ");
  plan.notes.push(`only new records are saved with their owner here. Call ${calls} on the others yourself.`);
}

/** `family` holds the entity that declares the relation, and those below it. */
export function planOwner(relation: Relation, family: readonly Entity[]): FieldPlan {
  const { property, uses, use, options, target } = relation;
  const plan = basicPlan(relation);
  noteCascades(relation, plan);
  if (relation.toMany) {
    const [owner, ...others] = family.filter(({ table }) => table);
    if (others.length > 0)
      throw new Unconvertible(use.node, "each entity that inherits it has its own join table. Declare it on each.");
    plan.annotations.push(joinTableAnnotation(relation, owner));
    return plan;
  }
  const chosen = chosenColumn(useNamed(uses, "JoinColumn")?.args[0], target);
  plan.column = usable(chosen ?? referenceNameOf(nameOf(property), nameOf(target.key!.property)), property);
  plan.reference = target.key!.type;
  plan.nullable = literalOf(options.get("nullable")) !== false;
  plan.onDelete = textOf(options.get("onDelete"));
  if (use.name === "OneToOne") plan.unique = [];
  planIndexes(plan, uses);
  return plan;
}

export function planInverse(relation: Relation, owner: FieldPlan): FieldPlan {
  const plan = basicPlan(relation);
  plan.nullable = !relation.toMany;
  // Between many and many, deleting one side's records with the other's would take them from other owners too.
  const cascade = relation.use.name !== "ManyToMany" && (cascades(relation, "remove") || owner.onDelete === "CASCADE");
  if (cascade && owner.onDelete === "CASCADE") owner.onDelete = undefined;
  if (!cascade) noteCascades(relation, plan);
  const name = JSON.stringify(nameOf(owner.property));
  plan.annotations.push(`@${ours("Inverse")}(${name}${cascade ? ", { cascade: true }" : ""})`);
  return plan;
}
