/** Decides which classes become models, and reads their tables and keys. */
import { Node, type ClassDeclaration, type PropertyDeclaration, type SourceFile } from "ts-morph";
import { columnNameOf, columnOptions, kindOf } from "./column-types.js";
import {
  declarationOf,
  leadingArgument,
  optionsOf,
  refuseOptions,
  textOf,
  typeormName,
  useNamed,
  usesOn,
  type Use,
} from "./decorators.js";
import { attempt, findingAt, Unconvertible, type Finding } from "./findings.js";
import { tableNameOf, usable } from "./naming.js";

export interface Key {
  readonly property: PropertyDeclaration;
  readonly column: string;
  readonly type: "number" | "string";
}

/** An entity, or a class that lends columns to entities. */
export interface Entity {
  readonly node: ClassDeclaration;
  readonly name: string;
  readonly uses: readonly Use[];
  readonly base: Entity | undefined;
  /** Undefined for a class that only lends. */
  readonly table: string | undefined;
  readonly key: Key | undefined;
}

const SHARED_TABLE = "each model has a table of its own, so single-table inheritance has no counterpart.";
const REFUSED: Record<string, string> = {
  TableInheritance: SHARED_TABLE,
  ChildEntity: SHARED_TABLE,
  ViewEntity: "a model cannot stand on a view. Read the view with db.sql.",
  Tree: "tree tables have no counterpart. Use a relation of the model to itself.",
  EventSubscriber: "write a subscriber as a run-time plugin with onEvent.",
};

export function lineageOf(entity: Entity): Entity[] {
  return entity.base ? [...lineageOf(entity.base), entity] : [entity];
}

export function propertiesOf(entity: Entity): PropertyDeclaration[] {
  return lineageOf(entity).flatMap(({ node }) => node.getProperties().filter((it) => !it.isStatic()));
}

/** The name without the quotes that it may be written in. */
export function nameOf(member: Node): string {
  return member.getSymbol()?.getName() ?? member.getText();
}

function keyUse(property: PropertyDeclaration): Use | undefined {
  return usesOn(property).find(
    (use) =>
      ["PrimaryGeneratedColumn", "PrimaryColumn", "ObjectIdColumn"].includes(use.name) ||
      (use.name === "Column" && /\bprimary"?\s*:\s*true/.test(use.node.getText())),
  );
}

function keyOf(properties: PropertyDeclaration[]): Key | undefined {
  const [property, second] = properties.filter(keyUse);
  if (second) throw new Unconvertible(second, "a model has one key column. Add one, and make these @Unique together.");
  if (!property) return undefined;
  const use = keyUse(property)!;
  const { options, type: columnType } = columnOptions(use);
  refuseOptions(options, { transformer: "a key cannot have a transformer." });
  const counted = use.name === "PrimaryGeneratedColumn" && columnType !== "uuid";
  const declared = kindOf(property);
  const type = declared === "any" && use.name === "PrimaryGeneratedColumn" ? (counted ? "number" : "string") : declared;
  if (type !== "number" && type !== "string") throw new Unconvertible(property, "a key is a number or a string.");
  if (type === "string" && (counted || /int/.test(columnType ?? "")))
    throw new Unconvertible(property, "its key is an integer column declared as a string. Declare it as a number.");
  const rival = properties.find((it) => it !== property && nameOf(it) === "id");
  if (rival) throw new Unconvertible(rival, "id is the key of every model. Rename this property.");
  return { property, column: columnNameOf(property, options), type };
}

function tableOf(node: ClassDeclaration, use: Use): string {
  const options = optionsOf(use);
  const reason = "a model's table is in the connection's own database and schema.";
  refuseOptions(options, { schema: reason, database: reason });
  const chosen = textOf(leadingArgument(use) ?? options.get("name"));
  if (!chosen && !node.getName()) throw new Unconvertible(node, "a model needs a name.");
  return usable(chosen ?? tableNameOf(node.getName()!), use.node);
}

function baseNodeOf(node: ClassDeclaration): Node | undefined {
  const expression = node.getExtends()?.getExpression();
  return expression && typeormName(expression) !== "BaseEntity" ? (declarationOf(expression) ?? expression) : undefined;
}

class EntityReader {
  readonly #known = new Map<Node, Entity | undefined>();
  /** The root of a family names the key's type for all of it. */
  readonly #keyTypes = new Map<Node, Key["type"]>();

  constructor(
    readonly classes: readonly ClassDeclaration[],
    readonly findings: Finding[],
  ) {}

  read(node: ClassDeclaration): Entity | undefined {
    if (this.#known.has(node)) return this.#known.get(node);
    // A class that extends itself then finds no base.
    this.#known.set(node, undefined);
    const name = node.getName() ?? "The default export";
    const entity = attempt(name, this.findings, () => this.#describe(node, name));
    this.#known.set(node, entity);
    return entity;
  }

  #baseOf(node: ClassDeclaration): Entity | undefined {
    const baseNode = baseNodeOf(node);
    if (!baseNode) return undefined;
    const matched = this.classes.find((it) => it === baseNode);
    const base = matched && this.read(matched);
    if (base) return base;
    const why = matched ? "which is left" : "which is no TypeORM class in the files given. Add its file to the globs";
    throw new Unconvertible(node.getExtends()!, `it extends ${node.getExtends()!.getText()}, ${why}.`);
  }

  #describe(node: ClassDeclaration, name: string): Entity {
    const uses = usesOn(node);
    const refused = useNamed(uses, ...Object.keys(REFUSED));
    if (refused) throw new Unconvertible(refused.node, REFUSED[refused.name]);
    const use = useNamed(uses, "Entity");
    const draft = { node, name, uses, base: this.#baseOf(node), table: use && tableOf(node, use), key: undefined };
    const key = keyOf(propertiesOf(draft));
    if (use && !key) throw new Unconvertible(use.node, "it has no primary column.");
    const [root] = lineageOf(draft);
    if (key && key.type !== (this.#keyTypes.get(root.node) ?? key.type))
      throw new Unconvertible(key.property, `other entities below ${root.name} have keys of another type.`);
    if (key) this.#keyTypes.set(root.node, key.type);
    return { ...draft, key };
  }
}

/** The classes to convert: the entities that can be, and their bases. The other TypeORM classes are listed. */
export function readEntities(files: readonly SourceFile[], findings: Finding[]): Entity[] {
  const all = files.flatMap((file) => file.getDescendants().filter(Node.isClassDeclaration));
  const isModel = (node: ClassDeclaration): boolean => node.getType().getProperty("~model") !== undefined;
  const classes = all.filter((node) => !isModel(node));
  const reader = new EntityReader(classes, findings);
  const marked = classes.filter((node) => useNamed(usesOn(node), "Entity", ...Object.keys(REFUSED)));
  const entities = new Set(marked.flatMap((node) => reader.read(node) ?? []).flatMap(lineageOf));
  const converted = new Set([...entities].map(({ node }) => node));
  for (const node of all) {
    if (converted.has(node) || marked.includes(node) || !node.getMembers().some((it) => usesOn(it).length > 0))
      continue;
    const why = isModel(node)
      ? "this model still has TypeORM decorators. Convert them by hand."
      : "it has TypeORM decorators, but is neither an entity nor the base of one that is converted.";
    findings.push(findingAt("left", node, `${node.getName()}: ${why}`));
  }
  for (const node of files.flatMap((file) => file.getDescendants().filter(Node.isNewExpression))) {
    if (typeormName(node.getExpression()) !== "EntitySchema") continue;
    findings.push(findingAt("left", node, "EntitySchema: only decorated classes are converted. Write it as a class."));
  }
  return [...entities];
}
