/** Rewrites what belongs to a class as a whole: its heading, indexes, key, constructor and listeners. */
import { Node, SyntaxKind, type ClassDeclaration } from "ts-morph";
import { tableName } from "../../packages/sql/naming.js";
import { isUniqueIndex } from "./columns.js";
import { listOf, optionsOf, textOf, usesOn, type Use } from "./decorators.js";
import { lineageOf, nameOf, propertiesOf, type Entity, type Key } from "./entities.js";
import type { FieldPlan } from "./field-plan.js";
import { attempt, findingAt, Unconvertible, type Finding } from "./findings.js";
import { refuse, type Plans } from "./members.js";
import { ours, type SourceEdits } from "./source-edits.js";

const LISTENERS: Record<string, string> = {
  BeforeInsert: "PrePersist",
  AfterInsert: "PostPersist",
  BeforeUpdate: "PreUpdate",
  AfterUpdate: "PostUpdate",
  BeforeRemove: "PreRemove",
  AfterRemove: "PostRemove",
  AfterLoad: "PostLoad",
};

export interface Conversion {
  readonly entities: readonly Entity[];
  readonly plans: Plans;
  readonly findings: Finding[];
}

/** Gives the fields of an index. A unique one goes on a field instead, and gives nothing. */
function planIndex(use: Use, entity: Entity, plans: Plans): string[][] {
  const unique = isUniqueIndex(use);
  const listed = use.args.map(listOf).find(Boolean);
  if (!listed) throw new Unconvertible(use.node, "write the fields of the index as a list of names.");
  const fields = listed.map(textOf).map((name): FieldPlan | undefined => {
    if (name === nameOf(entity.key?.property ?? entity.node)) return undefined;
    const property = propertiesOf(entity).findLast((it) => nameOf(it) === name);
    const plan = property && plans.get(property);
    if (!plan) throw new Unconvertible(use.node, `the index covers ${name}, which is not converted.`);
    return plan.shadows ?? plan;
  });
  const namesOf = (list: typeof fields): string[] => list.map((plan) => (plan ? nameOf(plan.property) : "id"));
  if (!unique) return [namesOf(fields)];
  // Whatever includes the key is unique already, and so is whatever includes a unique field.
  if (fields.some((plan) => !plan || plan.unique?.length === 0)) return [];
  const holder = fields.find((plan) => !plan!.unique && plan!.property.getParent() === entity.node);
  if (!holder) throw new Unconvertible(use.node, "none of its fields in this class is free to carry @Unique.");
  holder.unique = namesOf(fields.filter((plan) => plan !== holder));
  return [];
}

function rewriteDecorators(entity: Entity, { plans, findings }: Conversion, edits: SourceEdits): void {
  const converted: Use[] = [];
  const indexes: string[][] = [];
  for (const use of entity.uses) {
    attempt(entity.name, findings, () => {
      if (use.name === "Index" || use.name === "Unique") indexes.push(...planIndex(use, entity, plans));
      else if (use.name !== "Entity") refuse(use);
      else if (optionsOf(use).has("orderBy"))
        findings.push(findingAt("note", use.node, `${entity.name}: the default order is by id now. Use orderBy().`));
      converted.push(use);
    });
  }
  const { name, table, key } = entity;
  const list = (items: string[]): string => `[${items.join(", ")}]`;
  const options = [
    table && table !== tableName(name) && `table: ${JSON.stringify(table)}`,
    table && key!.column !== "id" && `key: ${JSON.stringify(key!.column)}`,
    indexes.length > 0 && `indexes: ${list(indexes.map((fields) => list(fields.map((it) => JSON.stringify(it)))))}`,
  ].filter(Boolean);
  const annotation = options.length > 0 ? `@${ours("Entity")}({ ${options.join(", ")} })` : "";
  edits.replaceDecorators(
    converted.map(({ node }) => node),
    annotation,
  );
}

function callSuper(node: ClassDeclaration, edits: SourceEdits): void {
  const [constructor] = node.getConstructors();
  const body = constructor?.getBody()?.asKind(SyntaxKind.Block);
  if (!body) return;
  const [head, call] = edits.block(constructor, "", "super();");
  const empty = /^\{\s*\}$/.test(body.getText());
  const lines = empty ? [head.trim(), call, "}"] : [head.trim(), call];
  edits.replace(body.getStart(), empty ? body.getEnd() : body.getStart() + 1, edits.lines(constructor, lines));
}

function rewriteHeading(entity: Entity, { entities, findings }: Conversion, edits: SourceEdits): void {
  const { node, name } = entity;
  if (!entity.table && !node.isAbstract())
    edits.insert(node.getFirstChildByKindOrThrow(SyntaxKind.ClassKeyword).getStart(), "abstract ");
  if (entity.base) return;
  const { key } = entities.find((it) => it.key && lineageOf(it).includes(entity))!;
  const model = ours("Model") + (key!.type === "string" ? "<string>" : "");
  const extended = node.getExtends();
  if (extended) {
    edits.replace(extended.getStart(), extended.getEnd(), model);
    const note = "BaseEntity's methods are Model's now. Finders take other arguments, and remove() is delete().";
    findings.push(findingAt("note", extended, `${name}: ${note}`));
    return;
  }
  const next = node.getHeritageClauses()[0] ?? node.getFirstChildByKindOrThrow(SyntaxKind.OpenBraceToken);
  edits.insert(next.getPos(), ` extends ${model}`);
  callSuper(node, edits);
}

/** A key that is not called `id` stays within reach under its old name. */
function rewriteKey({ name: owner }: Entity, { property, type }: Key, findings: Finding[], edits: SourceEdits): void {
  const name = property.getName();
  const dropped = usesOn(property).map(({ node }) => node);
  const note = (text: string): unknown => findings.push(findingAt("note", property, `${owner}.${name}: ${text}`));
  if (name === "id") {
    const others = property.getDecorators().filter((it) => !dropped.includes(it));
    const lost = [...others.map((it) => `@${it.getName()}`), ...(property.hasInitializer() ? ["initial value"] : [])];
    if (lost.length > 0) note(`Model declares id, so it has lost its ${lost.join(" and ")}.`);
    return edits.replaceMember(property, dropped, []);
  }
  note(`the key is id now. ${name} reads and sets it, but queries and create() must say id.`);
  const getter = edits.block(property, `get ${name}(): ${type}`, "return this.id;");
  const setter = edits.block(property, `set ${name}(value: ${type})`, "this.id = value;");
  edits.replaceMember(property, dropped, [...getter, "", ...setter]);
}

/** TypeORM stores only what is decorated, and a model stores all that is not `@Transient`. */
function markTransient(node: ClassDeclaration, edits: SourceEdits): void {
  const parameters = node
    .getConstructors()
    .flatMap((it) => it.getParameters().filter((it) => it.isParameterProperty()));
  const properties = node.getProperties().filter((it) => !it.isStatic() && !Node.isPrivateIdentifier(it.getNameNode()));
  for (const member of [...properties, ...parameters]) {
    // A subclass may redeclare a column, and a base may announce one.
    const inherited = node.getBaseClass()?.getType().getProperty(nameOf(member)) !== undefined;
    const announced = Node.isPropertyDeclaration(member) && member.isAbstract();
    if (usesOn(member).length === 0 && !inherited && !announced)
      edits.insert(member.getStart(), `@${ours("Transient")} `);
  }
}

function rewriteMethods({ node, name }: Entity, findings: Finding[], edits: SourceEdits): void {
  const explicit = node.getProject().getCompilerOptions().noImplicitOverride;
  for (const method of node.getMethods()) {
    for (const use of usesOn(method)) {
      attempt(`${name}.${method.getName()}`, findings, () =>
        edits.replaceDecorators([use.node], `@${ours(LISTENERS[use.name] ?? refuse(use))}`),
      );
    }
    if (explicit && ["toString", "toJSON"].includes(method.getName()) && !method.hasOverrideKeyword())
      edits.insert(method.getNameNode().getStart(), "override ");
  }
  for (const accessor of [...node.getGetAccessors(), ...node.getSetAccessors()]) {
    const message = `${name}.${accessor.getName()}: a model stores fields, not accessors. Declare a field.`;
    if (usesOn(accessor).length > 0) findings.push(findingAt("left", accessor, message));
  }
}

/** Runs before the fields are applied, because it may add `@Unique` to their plans. */
export function rewriteClass(entity: Entity, conversion: Conversion, edits: SourceEdits): void {
  rewriteDecorators(entity, conversion, edits);
  rewriteHeading(entity, conversion, edits);
  if (entity.key?.property.getParent() === entity.node) rewriteKey(entity, entity.key, conversion.findings, edits);
  markTransient(entity.node, edits);
  rewriteMethods(entity, conversion.findings, edits);
}
