/** What a property becomes, and the edits that make it so. */
import { Node, SyntaxKind, type PropertyDeclaration } from "ts-morph";
import { columnName } from "../../packages/sql/naming.js";
import type { Use } from "./decorators.js";
import { ours, type SourceEdits } from "./source-edits.js";

export interface FieldPlan {
  readonly property: PropertyDeclaration;
  readonly uses: readonly Use[];
  readonly annotations: string[];
  readonly notes: string[];
  column?: string | undefined;
  /** Without `null`. Undefined where the declared type stays. */
  type?: string | undefined;
  /** `Ref` or `Many`, for a relation that loads on demand. */
  handle?: string | undefined;
  /** For a to-one with a column: the type of its target's key. */
  reference?: string | undefined;
  nullable: boolean;
  initial?: string | undefined;
  index?: boolean | undefined;
  /** The other fields that it is unique with. */
  unique?: string[] | undefined;
  onDelete?: string | undefined;
  comment?: string | undefined;
  /** Whether each update sets it to the present time. */
  touched?: boolean | undefined;
  /** For a column that a relation has too, as `authorId` and `author` do: that relation. */
  shadows?: FieldPlan | undefined;
}

export function accessOf(property: PropertyDeclaration): string {
  const name = property.getName();
  return Node.isIdentifier(property.getNameNode()) ? `this.${name}` : `this[${name}]`;
}

function annotationsOf({ property, column, reference, index, unique, annotations }: FieldPlan): string[] {
  const usual = columnName({ name: property.getSymbolOrThrow().getName(), type: reference ? "toOne" : "string" });
  const options = [
    ...(column !== undefined && column !== usual ? [`name: ${JSON.stringify(column)}`] : []),
    ...(index && !reference ? ["index: true"] : []),
  ];
  const others = unique?.map((name) => JSON.stringify(name)).join(", ");
  return [
    ...(options.length > 0 ? [`@${ours("Column")}({ ${options.join(", ")} })`] : []),
    ...(unique ? [`@${ours("Unique")}${others ? `(${others})` : ""}`] : []),
    ...annotations,
  ];
}

/** Whatever follows the name: the mark, the type, and an initial value if the property has none. */
function signatureOf({ property, type, handle, nullable, initial }: FieldPlan): string {
  const node = property.getTypeNode();
  const parts = (node?.asKind(SyntaxKind.UnionType)?.getTypeNodes() ?? (node ? [node] : [])).map((it) => it.getText());
  const absent: string[] = parts.filter((part) => part === "null" || part === "undefined");
  const declared = parts.filter((part) => !absent.includes(part)).join(" | ");
  const optional = nullable && !handle && property.hasQuestionToken();
  const tail = !nullable ? [] : handle || (absent.length === 0 && !optional) ? ["null"] : absent;
  const inferred = (): string => (tail.length > 0 ? property.getType().getText(property) : "");
  const inner = [type ?? (declared || inferred()), ...tail].filter(Boolean).join(" | ");
  const added = property.hasInitializer() ? undefined : initial;
  const valued = added !== undefined || property.hasInitializer();
  const definite = !valued && (property.hasExclamationToken() || property.hasQuestionToken());
  const mark = optional ? "?" : definite && !property.hasDeclareKeyword() ? "!" : "";
  return `${mark}${inner && `: ${handle ? `${handle}<${inner}>` : inner}`}${added ? ` = ${added}` : ""}`;
}

function shadowGetter({ property }: FieldPlan, relation: FieldPlan): string[] {
  const access = accessOf(relation.property);
  const value = relation.nullable && !relation.handle ? `${access}?.id ?? null` : `${access}.id`;
  return [
    `get ${property.getName()}(): ${relation.reference}${relation.nullable ? " | null" : ""}`,
    `return ${value};`,
  ];
}

export function applyField(plan: FieldPlan, edits: SourceEdits): void {
  const { property, uses, shadows } = plan;
  const decorators = uses.map(({ node }) => node);
  if (shadows) {
    const [head, body] = shadowGetter(plan, shadows);
    return edits.replaceMember(property, decorators, edits.block(property, head, body));
  }
  edits.replaceDecorators(decorators, annotationsOf(plan).join(" "), plan.comment);
  const name = property.getNameNode();
  const last = property.getTypeNode() ?? property.getQuestionTokenNode() ?? property.getExclamationTokenNode() ?? name;
  edits.replace(name.getEnd(), last.getEnd(), signatureOf(plan));
  if (!plan.touched) return;
  const method = `touch${property
    .getName()
    .replace(/^./, (it) => it.toUpperCase())
    .replace(/[^\p{ID_Continue}$]/gu, "")}`;
  // A readonly stamp is still ours to set.
  const body = property.isReadonly()
    ? `Object.assign(this, { ${property.getName()}: new Date() });`
    : `${accessOf(property)} = new Date();`;
  edits.appendMember(property, edits.block(property, `@${ours("PreUpdate")} ${method}(): void`, body));
}
