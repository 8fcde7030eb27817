import type ts from "typescript-6";
import { PACKAGE } from "../built-ins.js";
import type { TypeScript } from "../compiler/classic.js";

function bindingsOf(compiler: TypeScript, { importClause }: ts.ImportDeclaration): string[] {
  const { name, namedBindings: named } = importClause ?? {};
  const rest = !named ? [] : compiler.isNamespaceImport(named) ? [named] : named.elements;
  return [...(name ? [name.text] : []), ...rest.map((binding) => binding.name.text)];
}

/** Every name that the emitted code may use. With `metadata`, that includes the types on what is still decorated. */
function namesInUse(compiler: TypeScript, file: ts.SourceFile, metadata: boolean): Set<string> {
  const names = new Set<string>();
  const isDecorated = (node: ts.Node): boolean =>
    (compiler.canHaveDecorators(node) && compiler.getDecorators(node) !== undefined) ||
    (compiler.isFunctionLike(node) && node.parameters.some(isDecorated));
  const visit = (node: ts.Node, typesCount: boolean): void => {
    if (compiler.isIdentifier(node)) return void names.add(node.text);
    if (compiler.isImportDeclaration(node)) return;
    if (!typesCount && compiler.isTypeNode(node) && !compiler.isExpressionWithTypeArguments(node)) return;
    let counts = typesCount;
    if (metadata && compiler.isClassLike(node)) counts = isDecorated(node);
    else if (metadata && compiler.isClassElement(node))
      counts = isDecorated(node) || (counts && compiler.isConstructorDeclaration(node));
    compiler.forEachChild(node, (child) => visit(child, counts));
  };
  visit(file, false);
  return names;
}

/**
 * Drops the imports that only erased annotations used, as the compiler does when it is given the edited text. It has
 * checked the user's text, so it would keep them, and they could load a development dependency or close a cycle.
 */
export function withoutIdleImports(
  compiler: TypeScript,
  options: ts.CompilerOptions,
  file: ts.SourceFile,
  erased: readonly ts.Node[],
): readonly ts.Statement[] {
  if (options.verbatimModuleSyntax) return file.statements;
  const metadata = options.emitDecoratorMetadata === true;
  const text = erased.map((decorator) => (metadata ? decorator.parent : decorator).getText()).join(" ");
  const words = new Set(text.match(/[\p{ID_Continue}$]+/gu));
  let used: Set<string> | undefined;
  return file.statements.filter((statement) => {
    if (!compiler.isImportDeclaration(statement) || (statement.moduleSpecifier as ts.StringLiteral).text === PACKAGE)
      return true;
    const names = bindingsOf(compiler, statement);
    if (!names.some((name) => words.has(name))) return true;
    used ??= namesInUse(compiler, file, metadata);
    return names.some((name) => used!.has(name));
  });
}
