/** Drops the imports that a conversion made needless, and adds the one that it needs. */
import { Node, Project, SyntaxKind, type ImportDeclaration, type SourceFile } from "ts-morph";
import { resolveOurs, SourceEdits } from "./source-edits.js";

const TYPES = ["DateOnly", "Decimal", "Int", "Many", "Ref"];

/** The names that the file's code declares or refers to, apart from its imports and from property names. */
function namesIn(file: SourceFile): Set<string> {
  const code = file.getStatements().filter((statement) => !Node.isImportDeclaration(statement));
  const identifiers = code.flatMap((statement) => statement.getDescendantsOfKind(SyntaxKind.Identifier));
  const free = identifiers.filter(
    (it) => it.getParentIfKind(SyntaxKind.PropertyAccessExpression)?.getNameNode() !== it,
  );
  return new Set(free.map((it) => it.getText()));
}

function bindingsOf(declaration: ImportDeclaration): string[] {
  const named = declaration.getNamedImports().map((it) => it.getAliasNode() ?? it.getNameNode());
  return [declaration.getDefaultImport(), declaration.getNamespaceImport(), ...named].flatMap(
    (it) => it?.getText() ?? [],
  );
}

function dropSpecifiers(declaration: ImportDeclaration, needless: (name: string) => boolean, edits: SourceEdits): void {
  const specifiers = declaration.getNamedImports();
  const goes = specifiers.map((it) => needless((it.getAliasNode() ?? it.getNameNode()).getText()));
  const lastKept = goes.lastIndexOf(false);
  for (const [at, specifier] of specifiers.entries()) {
    if (!goes[at]) continue;
    if (at < lastKept) edits.replace(specifier.getStart(), specifiers[at + 1].getStart(), "");
    else if (at > 0) edits.replace(specifiers[at - 1].getEnd(), specifier.getEnd(), "");
    else edits.replace(specifier.getStart(), specifier.getEnd(), "");
  }
}

/** `converted` is the text of `original` after its classes were rewritten. */
export function finishImports(original: SourceFile, converted: string, lineEnd: string): string {
  const file = new Project({ useInMemoryFileSystem: true }).createSourceFile(original.getBaseName(), converted);
  const [before, after] = [namesIn(original), namesIn(file)];
  const edits = new SourceEdits(converted, lineEnd);
  const declarations = file.getImportDeclarations();
  const fromTypeorm = declarations.filter((it) => /^typeorm(?:\/|$)/.test(it.getModuleSpecifierValue()));
  const unused = new Set(fromTypeorm.flatMap(bindingsOf));
  const needless = (name: string): boolean => (before.has(name) || unused.has(name)) && !after.has(name);
  const taken = new Set([...after, ...declarations.flatMap(bindingsOf).filter((name) => !needless(name))]);
  const local = (name: string): string => (taken.has(name) ? local(`Model${name === "Model" ? "Base" : name}`) : name);

  const wanted = new Set<string>();
  resolveOurs(converted, (name) => (wanted.add(name), name));
  const specifiers = [...wanted]
    .toSorted((a, b) => Number(TYPES.includes(a)) - Number(TYPES.includes(b)) || (a < b ? -1 : 1))
    .map((name) => `${TYPES.includes(name) ? "type " : ""}${name}${local(name) === name ? "" : ` as ${local(name)}`}`);
  const anchor = fromTypeorm[0] ?? declarations[0];
  const quote = anchor?.getModuleSpecifier().getText()[0] ?? '"';
  const end = anchor?.getText().endsWith(";") === false ? "" : ";";
  const line = `import { ${specifiers.join(", ")} } from ${quote}model-enhancer${quote}${end}${lineEnd}`;
  if (wanted.size > 0) edits.insert((anchor ?? file.getStatements()[0]).getStart(), line);

  for (const declaration of declarations) {
    const bindings = bindingsOf(declaration);
    if (bindings.length === 0 || !bindings.every(needless)) dropSpecifiers(declaration, needless, edits);
    else {
      const rest = /^[ \t]*(?:\r\n?|\n)?/.exec(converted.slice(declaration.getEnd()))![0];
      edits.replace(declaration.getStart(), declaration.getEnd() + rest.length, "");
    }
  }
  return resolveOurs(edits.toString(), local);
}
