/**
 * In text, injected code may name anything that the user's file has in scope. In a tree, the compiler must be told:
 * it drops imports that it has not seen used, rewrites imports and exports for CommonJS, and inlines const enums.
 */
import type ts from "typescript-6";
import type { TypeScript } from "../compiler/classic.js";

type Replace = (node: ts.Node, replacement: ts.Node, path: readonly ts.Node[]) => void;

function boundBy(compiler: TypeScript, name: ts.BindingName | undefined): string[] {
  if (!name) return [];
  if (compiler.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) =>
    compiler.isBindingElement(element) ? boundBy(compiler, element.name) : [],
  );
}

/** The names that `scope` itself declares. */
function declaredIn(compiler: TypeScript, scope: ts.Node): string[] {
  const { isFunctionDeclaration, isClassDeclaration, isVariableDeclarationList: isList } = compiler;
  const ofList = (list: ts.VariableDeclarationList): string[] =>
    list.declarations.flatMap(({ name }) => boundBy(compiler, name));
  const hoisted = (node: ts.Node): void => {
    if (isList(node) && !(node.flags & compiler.NodeFlags.BlockScoped)) names.push(...ofList(node));
    if (!compiler.isFunctionLike(node)) compiler.forEachChild(node, hoisted);
  };
  const names =
    compiler.isFunctionExpression(scope) || compiler.isClassExpression(scope) ? boundBy(compiler, scope.name) : [];
  if (compiler.isFunctionLike(scope)) compiler.forEachChild(scope, hoisted);
  for (const clause of compiler.isCaseBlock(scope) ? scope.clauses : [scope]) {
    compiler.forEachChild(clause, (child) => {
      if (isList(child)) names.push(...ofList(child));
      else if (compiler.isVariableStatement(child)) names.push(...ofList(child.declarationList));
      else if (
        compiler.isParameter(child) ||
        compiler.isVariableDeclaration(child) ||
        isFunctionDeclaration(child) ||
        isClassDeclaration(child)
      )
        names.push(...boundBy(compiler, child.name));
    });
  }
  return names;
}

/** A use of `name` that the checker takes for one written within `host`. */
function useAt(compiler: TypeScript, host: ts.Node, name: string): ts.Identifier {
  const use = compiler.factory.createIdentifier(name);
  const place = { pos: host.pos, end: host.end, flags: compiler.NodeFlags.None };
  const parent = Object.assign(compiler.factory.createExpressionStatement(use), place, { parent: host });
  return Object.assign(use, place, { parent });
}

function constantOf(
  compiler: TypeScript,
  checker: ts.TypeChecker,
  symbol: ts.Symbol,
  member: string,
): ts.Expression | undefined {
  const { factory, SymbolFlags } = compiler;
  const target = symbol.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  if (!(target.flags & SymbolFlags.ConstEnum)) return undefined;
  const declaration = target.exports?.get(compiler.escapeLeadingUnderscores(member))?.valueDeclaration;
  const value = declaration && checker.getConstantValue(declaration as ts.EnumMember);
  if (typeof value !== "number") return value === undefined ? undefined : factory.createStringLiteral(value);
  const size = factory.createNumericLiteral(Math.abs(value));
  return value < 0 ? factory.createPrefixUnaryExpression(compiler.SyntaxKind.MinusToken, size) : size;
}

/** Ties each name that `snippet` uses and does not declare to the user's declaration of it, if `host` sees one. */
export function linkFreeNames(
  compiler: TypeScript,
  checker: ts.TypeChecker,
  host: ts.Node,
  snippet: ts.SourceFile,
  names: Iterable<string>,
  replace: Replace,
): void {
  const { Value, Alias, ExportValue } = compiler.SymbolFlags;
  const symbols = new Map<string, ts.Symbol>();
  for (const name of names) {
    const symbol = checker.resolveName(name, host, Value | Alias | ExportValue, true);
    if (symbol) symbols.set(name, checker.getExportSymbolOfSymbol(symbol));
  }
  if (symbols.size === 0) return;
  const path: ts.Node[] = [];
  const link = (node: ts.Identifier, symbol: ts.Symbol): void => {
    const parent = path.at(-1)!;
    const isLabel = (parent as ts.NamedDeclaration).name === node && !compiler.isShorthandPropertyAssignment(parent);
    if (isLabel || path.some((scope) => declaredIn(compiler, scope).includes(node.text))) return;
    const constant =
      compiler.isPropertyAccessExpression(parent) && constantOf(compiler, checker, symbol, parent.name.text);
    if (constant) return replace(parent, constant, path);
    const use = useAt(compiler, host, node.text);
    compiler.setOriginalNode(node, use);
    // Checking a use is what keeps its import.
    if (symbol.flags & Alias && !path.some(compiler.isTypeNode)) checker.getTypeAtLocation(use);
  };
  const visit = (node: ts.Node): void => {
    if (compiler.isIdentifier(node) && symbols.has(node.text)) link(node, symbols.get(node.text)!);
    path.push(node);
    compiler.forEachChild(node, visit);
    path.pop();
  };
  visit(snippet);
}
