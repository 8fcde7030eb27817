/** What one class declaration says by itself, before types and bases come in. */
import type { Node } from "../compiler/compiler.js";
import type { AnnotationDescription, FieldDescription, MethodDescription } from "../description.js";
import type { Annotations } from "./annotations.js";
import { constructorOf, isParameterProperty } from "./constructors.js";
import { spanOf, textOf, type Syntax } from "./syntax.js";

export interface DeclaredField extends Pick<
  FieldDescription,
  "name" | "place" | "annotations" | "decorated" | "declaration" | "unsupported"
> {
  readonly node: Node;
  readonly optional: boolean;
}

export interface Members {
  readonly fields: DeclaredField[];
  readonly methods: MethodDescription[];
  /** Every member, as `name` or `static name`. */
  readonly names: string[];
  /** Annotations in places where none has a meaning. */
  readonly strays: { annotation: AnnotationDescription; place: string }[];
  needsConstruction: boolean;
}

/** Every decorator in a class, outside nested ones. */
export function decoratorsIn(syntax: Syntax, node: Node): Node[] {
  return [node, ...node.members.flatMap((member) => [member, ...(member.parameters ?? [])])].flatMap((owner) =>
    syntax.decoratorsOf(owner),
  );
}

function fieldOf(syntax: Syntax, annotations: Annotations, node: Node): DeclaredField {
  const { kinds } = syntax;
  const computed = syntax.nameOf(node.name) === undefined;
  const constant = computed ? annotations.valueOf(node.name!.expression) : syntax.nameOf(node.name);
  const emitted =
    node.kind === kinds.PropertyDeclaration &&
    !syntax.has(node, kinds.DeclareKeyword) &&
    !syntax.has(node, kinds.AbstractKeyword);
  const optional = syntax.tokenOf(node, kinds.QuestionToken);
  const bang = syntax.tokenOf(node, kinds.ExclamationToken);
  const insertAt = (node.type ?? optional ?? bang ?? node.name!).end;
  let unsupported: string | undefined;
  if (syntax.has(node, kinds.AccessorKeyword)) unsupported = "is declared with accessor";
  else if (typeof constant !== "string") unsupported = "has a computed name";
  return {
    node,
    name: typeof constant === "string" ? constant : textOf(node.name!),
    place: syntax.placeOf(node.name!),
    annotations: annotations.on(node),
    decorated: annotations.hasForeign(node),
    optional: optional !== undefined && !(node.kind === kinds.Parameter && node.initializer),
    declaration: emitted
      ? {
          span: spanOf(node),
          initializer: node.initializer && spanOf(node.initializer),
          insertAt,
          bang: bang?.getStart(),
        }
      : undefined,
    unsupported,
  };
}

function methodOf(syntax: Syntax, annotations: Annotations, node: Node, name: string): MethodDescription {
  const { kinds } = syntax;
  const accessor = node.kind === kinds.GetAccessor ? "getter" : node.kind === kinds.SetAccessor ? "setter" : undefined;
  return {
    name,
    kind: accessor ?? (node.asteriskToken ? "generator" : "method"),
    static: syntax.has(node, kinds.StaticKeyword),
    async: syntax.has(node, kinds.AsyncKeyword),
    inherited: false,
    annotations: annotations.on(node),
    place: syntax.placeOf(node.name!),
    body: node.body && spanOf(node.body),
  };
}

export function membersOf(syntax: Syntax, annotations: Annotations, node: Node): Members {
  const { kinds } = syntax;
  const members: Members = { fields: [], methods: [], names: [], strays: [], needsConstruction: false };
  const stray = (owner: Node, place: string): void => {
    for (const annotation of annotations.on(owner)) members.strays.push({ annotation, place });
  };
  annotations.prepare(decoratorsIn(syntax, node));
  const constructor = constructorOf(syntax, node);
  for (const member of node.members) {
    for (const parameter of member.parameters ?? []) {
      if (member !== constructor || !isParameterProperty(syntax, parameter)) stray(parameter, "a parameter");
      else {
        members.fields.push(fieldOf(syntax, annotations, parameter));
        members.names.push(parameter.name!.text);
      }
    }
    if (!member.name) continue;
    const isStatic = syntax.has(member, kinds.StaticKeyword);
    const isPrivate = member.name.kind === kinds.PrivateIdentifier;
    const name = syntax.nameOf(member.name) ?? textOf(member.name);
    // `declare` on a static or a function gives a type to what an enhancer injects, and must not keep it out.
    const typeOnly = syntax.has(member, kinds.DeclareKeyword) && (isStatic || member.type?.kind === kinds.FunctionType);
    if (!typeOnly) members.names.push(isStatic ? `static ${name}` : name);
    members.needsConstruction ||= !isStatic && (isPrivate || annotations.hasForeign(member));
    if (member.kind !== kinds.PropertyDeclaration) {
      const method = methodOf(syntax, annotations, member, name);
      // Overloads come before their implementation.
      const last = members.methods.at(-1);
      if (
        last?.name === name &&
        last.static === isStatic &&
        !last.body &&
        last.kind !== "getter" &&
        last.kind !== "setter"
      )
        members.methods.pop();
      members.methods.push(method);
    } else if (isStatic || isPrivate) stray(member, isStatic ? "a static field" : "a #private field");
    else members.fields.push(fieldOf(syntax, annotations, member));
  }
  return members;
}
