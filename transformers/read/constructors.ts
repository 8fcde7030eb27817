import type { Node } from "../compiler/compiler.js";
import type { ConstructorDescription, ConstructorPart } from "../description.js";
import { spanOf, textOf, type Syntax } from "./syntax.js";

export function isParameterProperty(syntax: Syntax, parameter: Node): boolean {
  return parameter.modifiers?.some(({ kind }) => kind !== syntax.kinds.Decorator) ?? false;
}

/** The constructor with a body, or in a declaration file the one that needs the fewest arguments. */
export function constructorOf(syntax: Syntax, node: Node): Node | undefined {
  const all = node.members.filter(({ kind }) => kind === syntax.kinds.Constructor);
  return all.find(({ body }) => body) ?? all.toSorted((a, b) => requiredCount(syntax, a) - requiredCount(syntax, b))[0];
}

export function requiredCount(syntax: Syntax, constructor: Node): number {
  const optional = (parameter: Node): unknown =>
    parameter.initializer ?? parameter.dotDotDotToken ?? syntax.tokenOf(parameter, syntax.kinds.QuestionToken);
  return constructor.parameters.filter((parameter) => !optional(parameter)).length;
}

/** A value that destructuring by `name` survives. */
function blankFor(syntax: Syntax, name: Node | undefined): string {
  const { ObjectBindingPattern, ArrayBindingPattern } = syntax.kinds;
  if (name?.kind === ArrayBindingPattern)
    return `[${name.elements.map((element) => blankFor(syntax, element.name)).join(", ")}]`;
  if (name?.kind !== ObjectBindingPattern) return "undefined";
  const nested = name.elements.filter(
    (element) => element.propertyName && blankFor(syntax, element.name) !== "undefined",
  );
  return `{${nested.map((element) => ` ${textOf(element.propertyName!)}: ${blankFor(syntax, element.name)} `).join(",")}}`;
}

/** The defaults and initialisers of a parameter or variable, and of the patterns in it. */
function partsOfBinding(syntax: Syntax, binding: Node, field?: string): ConstructorPart[] {
  const { name, initializer } = binding;
  const blank = blankFor(syntax, name);
  const inner = blank === "undefined" ? [] : name!.elements.flatMap((element) => partsOfBinding(syntax, element));
  if (initializer) return [{ kind: "expression", span: spanOf(initializer), blank, field }, ...inner];
  const needsDefault = binding.kind === syntax.kinds.Parameter && blank !== "undefined" && !binding.dotDotDotToken;
  return needsDefault ? [{ kind: "pattern", span: spanOf(binding), blank }, ...inner] : inner;
}

/** Finds everything that a constructor evaluates up to and in its `super()` call. */
export function describeConstructor(syntax: Syntax, constructor: Node): ConstructorDescription {
  const { kinds } = syntax;
  const place = syntax.placeOf(constructor);
  const parts = constructor.parameters.flatMap((parameter) =>
    partsOfBinding(syntax, parameter, isParameterProperty(syntax, parameter) ? parameter.name!.text : undefined),
  );
  const declarations = [
    kinds.FunctionDeclaration,
    kinds.ClassDeclaration,
    kinds.InterfaceDeclaration,
    kinds.TypeAliasDeclaration,
    kinds.EnumDeclaration,
  ];
  for (const statement of constructor.body!.statements) {
    const call = statement.kind === kinds.ExpressionStatement ? syntax.unwrap(statement.expression) : undefined;
    if (call?.kind === kinds.CallExpression && call.expression.kind === kinds.SuperKeyword) {
      const { arguments: args } = call;
      if (args.length > 0)
        parts.push({
          kind: "arguments",
          span: spanOf(call),
          inner: { start: args[0].getStart(), end: args[args.length - 1].end },
        });
      return { place, parts, superCall: spanOf(statement) };
    }
    if (statement.kind === kinds.VariableStatement) {
      parts.push(...statement.declarationList.declarations.flatMap((variable) => partsOfBinding(syntax, variable)));
    } else if (!declarations.includes(statement.kind)) parts.push({ kind: "statement", span: spanOf(statement) });
  }
  return { place, parts: [] };
}
