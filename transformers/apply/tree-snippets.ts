import type ts from "typescript-6";
import type { Code } from "../code.js";
import type { TypeScript } from "../compiler/classic.js";
import type { Span } from "../description.js";
import { linkFreeNames } from "./tree-names.js";

/** Text around a snippet's code, injected code, or the user's own nodes. */
export type Piece = string | Code | readonly ts.Node[];

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

const HOLE = "$enhance$hole";

/** Parses injected code into nodes that the compiler prints from the tree, since they have no place in the file's text. */
export class Snippets {
  constructor(
    readonly compiler: TypeScript,
    readonly context: ts.TransformationContext,
    readonly checker: ts.TypeChecker,
    /** The user's expression at a span, with its own edits made. */
    readonly excerpt: (span: Span) => ts.Node,
  ) {}

  /** `host` is the user's node in whose scope the code will stand. */
  statements(host: ts.Node, ...pieces: Piece[]): readonly ts.Statement[] {
    const { compiler } = this;
    const holes = new Map<string, readonly ts.Node[]>();
    const hole = (nodes: readonly ts.Node[]): string => {
      const name = HOLE + holes.size;
      holes.set(name, nodes);
      return ` ${name} `;
    };
    const textOf = (piece: Piece): string => {
      if (typeof piece === "string") return piece;
      if (!("parts" in piece)) return hole(piece);
      return piece.parts.map((part) => (typeof part === "string" ? part : hole([this.excerpt(part)]))).join("");
    };
    const options = {
      languageVersion: compiler.ScriptTarget.Latest,
      jsDocParsingMode: compiler.JSDocParsingMode.ParseNone,
    };
    const file = compiler.createSourceFile("snippet.mts", pieces.map(textOf).join(""), options);
    const { replacements, ancestors, names } = this.#detach(file, holes);
    linkFreeNames(compiler, this.checker, host, file, names, (node, replacement, path) => {
      replacements.set(node, [replacement]);
      for (const above of path) ancestors.add(above);
    });
    const fill = (node: ts.Node): ts.VisitResult<ts.Node> => {
      const nodes = replacements.get(node);
      if (nodes) return nodes.length === 1 ? nodes[0] : nodes;
      return ancestors.has(node) ? compiler.visitEachChild(node, fill, this.context) : node;
    };
    return compiler.visitNodes(file.statements, fill, compiler.isStatement);
  }

  /** Marks every node as synthesized, and notes the holes, the nodes above them, and the names in use. */
  #detach(file: ts.SourceFile, holes: ReadonlyMap<string, readonly ts.Node[]>) {
    const { compiler } = this;
    const { Synthesized, OptionalChain } = compiler.NodeFlags;
    const { Identifier, PropertyAccessExpression, PropertyAssignment } = compiler.SyntaxKind;
    const replacements = new Map<ts.Node, readonly ts.Node[]>();
    const ancestors = new Set<ts.Node>();
    const names = new Set<string>();
    const path: Writable<ts.Node>[] = [];
    const open = (node: ts.Node, nodes: readonly ts.Node[]): void => {
      const parent = path.at(-1)!;
      const isStatements = compiler.isExpressionStatement(parent) && nodes.every((item) => compiler.isStatement(item));
      replacements.set(isStatements ? parent : node, nodes);
      for (const above of path) ancestors.add(above);
      // `a?.b` followed by `.c()` is one chain in text. In a tree it would get parentheses, and throw.
      if (nodes.length !== 1 || !compiler.isOptionalChain(nodes[0])) return;
      for (
        let at = path.length - 1, inner = node;
        (path[at] as ts.CallExpression).expression === inner;
        inner = path[at--]
      ) {
        const link = path[at];
        if (
          !compiler.isPropertyAccessExpression(link) &&
          !compiler.isElementAccessExpression(link) &&
          !compiler.isCallExpression(link)
        )
          return;
        path[at].flags |= OptionalChain;
      }
    };
    const detachAll = (nodes: ts.NodeArray<ts.Node>): void => {
      (nodes as Writable<ts.NodeArray<ts.Node>>).pos = (nodes as Writable<ts.NodeArray<ts.Node>>).end = -1;
      for (const node of nodes) detach(node);
    };
    const detach = (node: Writable<ts.Node>): void => {
      node.pos = node.end = -1;
      node.flags |= Synthesized;
      if (node.kind !== Identifier) {
        path.push(node);
        compiler.forEachChild(node, detach, detachAll);
        return void path.pop();
      }
      const parent = path[path.length - 1] as ts.PropertyAssignment | ts.PropertyAccessExpression;
      if ((parent.kind === PropertyAccessExpression || parent.kind === PropertyAssignment) && parent.name === node)
        return;
      const name = (node as ts.Identifier).text;
      if (holes.has(name)) open(node, holes.get(name)!);
      else names.add(name);
    };
    detachAll(file.statements);
    return { replacements, ancestors, names };
  }

  expression(host: ts.Node, ...pieces: Piece[]): ts.Expression {
    const [statement] = this.statements(host, "(", ...pieces, "\n)");
    return ((statement as ts.ExpressionStatement).expression as ts.ParenthesizedExpression).expression;
  }

  members(host: ts.Node, code: Code): readonly ts.ClassElement[] {
    return (this.expression(host, "class {", code, "\n}") as ts.ClassExpression).members;
  }

  arguments(host: ts.Node, ...pieces: Piece[]): readonly ts.Expression[] {
    return (this.expression(host, "[", ...pieces, "\n]") as ts.ArrayLiteralExpression).elements;
  }

  /** The body of a function like `owner`, so that `await` and `yield` mean what they do there. */
  body(owner: ts.FunctionLikeDeclaration, ...pieces: Piece[]): readonly ts.Statement[] {
    const { compiler } = this;
    const async = compiler.getCombinedModifierFlags(owner) & compiler.ModifierFlags.Async ? "async " : "";
    const head = `${async}function${owner.asteriskToken ? "*" : ""} () {`;
    return (this.expression(owner.body!, head, ...pieces, "\n}") as ts.FunctionExpression).body.statements;
  }
}
