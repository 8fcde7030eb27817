/** Finds TypeORM's decorators by what they were imported from, and reads their arguments. */
import { Node, SyntaxKind, type Decorator, type Symbol } from "ts-morph";
import { Unconvertible } from "./findings.js";

const TYPEORM = /^typeorm(?:\/|$)/;

export interface Use {
  readonly name: string;
  readonly node: Decorator;
  readonly args: readonly Node[];
}

function moduleOf(declaration: Node): string {
  const statement = declaration.getFirstAncestor((it) => Node.isImportDeclaration(it) || Node.isExportDeclaration(it));
  const imports = Node.isImportDeclaration(statement) || Node.isExportDeclaration(statement);
  return (imports && statement.getModuleSpecifierValue()) || "";
}

function nameBehind(symbol: Symbol | undefined): string | undefined {
  for (; symbol; symbol = symbol.isAlias() ? symbol.getImmediatelyAliasedSymbol() : undefined) {
    const [declaration] = symbol.getDeclarations();
    if (!declaration) return undefined;
    if (declaration.getSourceFile().getFilePath().includes("/node_modules/typeorm/")) return symbol.getName();
    if (!TYPEORM.test(moduleOf(declaration))) continue;
    return Node.isImportSpecifier(declaration) || Node.isExportSpecifier(declaration) ? declaration.getName() : "*";
  }
  return undefined;
}

/** The name under which TypeORM exports what an expression refers to. TypeORM need not be installed. */
export function typeormName(expression: Node): string | undefined {
  if (Node.isPropertyAccessExpression(expression) && nameBehind(expression.getExpression().getSymbol()) === "*")
    return expression.getName();
  return nameBehind(expression.getSymbol());
}

export function usesOn(node: Node): Use[] {
  return (Node.isDecoratable(node) ? node.getDecorators() : []).flatMap((decorator) => {
    const name = typeormName(decorator.getCallExpression()?.getExpression() ?? decorator.getExpression());
    return name ? [{ name, node: decorator, args: decorator.getArguments() }] : [];
  });
}

export function useNamed(uses: readonly Use[], ...names: string[]): Use | undefined {
  return uses.find(({ name }) => names.includes(name));
}

export function declarationOf(node: Node): Node | undefined {
  const symbol = node.getSymbol();
  return (symbol?.getAliasedSymbol() ?? symbol)?.getDeclarations().find((it) => !Node.isInterfaceDeclaration(it));
}

/** What an expression stands for, seen through parentheses, assertions, constants and their properties. */
export function resolved(node: Node, depth = 0): Node {
  if (Node.isParenthesizedExpression(node) || Node.isAsExpression(node) || Node.isSatisfiesExpression(node))
    return resolved(node.getExpression(), depth);
  const named = Node.isIdentifier(node) || Node.isPropertyAccessExpression(node);
  const declaration = named && depth < 20 ? declarationOf(node) : undefined;
  const constant =
    Node.isPropertyAssignment(declaration) ||
    Node.isEnumMember(declaration) ||
    (Node.isVariableDeclaration(declaration) && declaration.getVariableStatement()?.getDeclarationKind() === "const");
  const value = constant ? declaration.getInitializer() : undefined;
  return value ? resolved(value, depth + 1) : node;
}

export function literalOf(given: Node | undefined): string | number | boolean | null | undefined {
  const node = given && resolved(given);
  if (!node || node.getText() === "undefined") return undefined;
  if (Node.isStringLiteral(node) || Node.isNoSubstitutionTemplateLiteral(node) || Node.isNumericLiteral(node))
    return node.getLiteralValue();
  if (Node.isTrueLiteral(node) || Node.isFalseLiteral(node)) return node.getLiteralValue();
  if (Node.isNullLiteral(node)) return null;
  const value = node.getType().getLiteralValue();
  if (typeof value === "string" || typeof value === "number") return value;
  throw new Unconvertible(given!, `the value of ${given!.getText()} is known only at run time. Write it in place.`);
}

export function textOf(node: Node | undefined): string | undefined {
  return literalOf(node)?.toString();
}

export function listOf(given: Node | undefined): Node[] | undefined {
  return given && resolved(given).asKind(SyntaxKind.ArrayLiteralExpression)?.getElements();
}

/** What a one-expression function gives, as in `() => User`. */
export function resultOf(given: Node | undefined): Node | undefined {
  const node = given && resolved(given);
  if (!Node.isArrowFunction(node) && !Node.isFunctionExpression(node)) return undefined;
  const body = node.getBody();
  if (!Node.isBlock(body)) return body;
  const statements = body.getStatements();
  return statements.length === 1 ? statements[0].asKind(SyntaxKind.ReturnStatement)?.getExpression() : undefined;
}

export type Options = ReadonlyMap<string, Node>;

export function optionsIn(given: Node | undefined): Options {
  const options = new Map<string, Node>();
  if (!given) return options;
  const node = resolved(given);
  if (!Node.isObjectLiteralExpression(node))
    throw new Unconvertible(given, `the options ${given.getText()} are known only at run time. Write them in place.`);
  for (const property of node.getProperties()) {
    if (Node.isSpreadAssignment(property)) {
      for (const [name, value] of optionsIn(property.getExpression())) options.set(name, value);
    } else {
      const shorthand = Node.isShorthandPropertyAssignment(property) ? property.getValueSymbol() : undefined;
      const holder = shorthand?.getValueDeclaration() ?? property;
      const value = Node.isInitializerExpressionGetable(holder) ? holder.getInitializer() : undefined;
      options.set(property.getSymbol()?.getName() ?? property.getName(), value ?? property);
    }
  }
  return options;
}

/** Options come last, after any names, lists and functions. */
export function optionsOf(use: Use | undefined): Options {
  const last = use?.args.at(-1);
  if (!last) return new Map();
  const node = resolved(last);
  const type = node.getType();
  const callable = Node.isArrowFunction(node) || type.getCallSignatures().length > 0;
  const other = callable || Node.isArrayLiteralExpression(node) || type.isString() || type.isStringLiteral();
  return optionsIn(other ? undefined : last);
}

/** The first argument, unless that is the options. */
export function leadingArgument(use: Use): Node | undefined {
  const [first] = use.args;
  return first && !Node.isObjectLiteralExpression(resolved(first)) ? first : undefined;
}

/** Refuses each of the options that is set, with its reason. */
export function refuseOptions(options: Options, reasons: Record<string, string>): void {
  for (const [name, reason] of Object.entries(reasons)) {
    const value = options.get(name);
    if (value && !["false", "undefined"].includes(resolved(value).getText())) throw new Unconvertible(value, reason);
  }
}
