import type ts from "typescript-6";
import type { TypeScript } from "../compiler/classic.js";
import type { Span } from "../description.js";
import type { Edit, FileEdits } from "./edits.js";
import { withoutIdleImports } from "./tree-imports.js";
import { Snippets } from "./tree-snippets.js";

type NodeEdit = Exclude<Edit, { kind: "import" }>;

class TreeEditor {
  /** The edits still to make, by the user's node. */
  readonly pending = new Map<ts.Node, NodeEdit[]>();
  readonly erased: ts.Node[] = [];
  readonly #edits = new Map<ts.Node, NodeEdit[]>();
  readonly #ancestors = new Set<ts.Node>();
  readonly #snippets: Snippets;

  constructor(
    readonly compiler: TypeScript,
    readonly context: ts.TransformationContext,
    checker: ts.TypeChecker,
    readonly original: ts.SourceFile,
    edits: readonly NodeEdit[],
  ) {
    this.#snippets = new Snippets(
      compiler,
      context,
      checker,
      (span) => this.visit(this.#find(span, compiler.isExpression)) as ts.Node,
    );
    for (const edit of edits) {
      const node = this.#find(edit.span, this.#testFor(edit));
      this.#edits.set(node, [...(this.#edits.get(node) ?? []), edit]);
      if (edit.kind === "erase") this.erased.push(node);
      if (!compiler.findAncestor(node.parent, compiler.isDecorator)) this.pending.set(node, this.#edits.get(node)!);
      for (let above = node.parent; above; above = above.parent) this.#ancestors.add(above);
    }
  }

  #testFor({ kind }: NodeEdit): (node: ts.Node) => boolean {
    const { compiler } = this;
    const tests = {
      erase: compiler.isDecorator,
      members: compiler.isClassLike,
      decorate: compiler.isClassLike,
      initialise: (node: ts.Node) => compiler.isPropertyDeclaration(node) || compiler.isParameter(node),
      expression: compiler.isExpression,
      statement: compiler.isStatement,
      body: compiler.isBlock,
      arguments: compiler.isCallExpression,
    };
    return tests[kind];
  }

  #find({ start, end }: Span, test: (node: ts.Node) => boolean): ts.Node {
    const holds = (child: ts.Node): ts.Node | undefined => (child.pos <= start && end <= child.end ? child : undefined);
    for (
      let node = this.compiler.forEachChild(this.original, holds);
      node;
      node = this.compiler.forEachChild(node, holds)
    ) {
      if (node.end === end && test(node) && node.getStart(this.original) === start) return node;
    }
    throw new RangeError(
      `An enhancer edits ${this.original.fileName} from ${start} to ${end}, which is not one syntax node.`,
    );
  }

  readonly visit = (node: ts.Node): ts.VisitResult<ts.Node | undefined> => {
    const { compiler } = this;
    // A transformer that ran earlier may have rebuilt the node, or put new ones around it.
    const original = compiler.getOriginalNode(node);
    const edits = original.kind === node.kind ? this.#edits.get(original) : undefined;
    if (edits) this.pending.delete(original);
    if (edits?.[0].kind === "erase") return undefined;
    const descends = this.#ancestors.has(original) || original.pos < 0;
    let nodes: readonly ts.Node[] = [descends ? compiler.visitEachChild(node, this.visit, this.context) : node];
    for (const edit of edits ?? []) nodes = this.#apply(edit, nodes, original);
    if (compiler.isClassDeclaration(original) && nodes[0] !== node)
      this.#forgetErased(nodes[0] as ts.ClassDeclaration, original);
    return nodes.length === 1 ? nodes[0] : nodes;
  };

  /**
   * Below ES2022, `this` in a static block becomes `undefined` if the class had experimental decorators. The compiler
   * asks the original node, so the class gets one that has the decorators it has now.
   */
  #forgetErased(node: ts.ClassDeclaration, original: ts.ClassDeclaration): void {
    if (!this.context.getCompilerOptions().experimentalDecorators) return;
    const { modifiers, members } = node;
    const copy = Object.assign(Object.create(Object.getPrototypeOf(original) as object) as ts.Node, original, {
      modifiers,
      members,
      modifierFlagsCache: 0,
    });
    this.compiler.setOriginalNode(node, copy);
  }

  #updateClass(
    node: ts.ClassLikeDeclaration,
    modifiers: readonly ts.ModifierLike[] | undefined,
    members: readonly ts.ClassElement[],
  ): ts.Node {
    const { factory } = this.context;
    const parts = [modifiers, node.name, node.typeParameters, node.heritageClauses, members] as const;
    return this.compiler.isClassDeclaration(node)
      ? factory.updateClassDeclaration(node, ...parts)
      : factory.updateClassExpression(node, ...parts);
  }

  #initialise(node: ts.PropertyDeclaration | ts.ParameterDeclaration, value: ts.Expression): ts.Node {
    const { factory } = this.context;
    return this.compiler.isParameter(node)
      ? factory.updateParameterDeclaration(
          node,
          node.modifiers,
          node.dotDotDotToken,
          node.name,
          undefined,
          node.type,
          value,
        )
      : factory.updatePropertyDeclaration(node, node.modifiers, node.name, node.questionToken, node.type, value);
  }

  /** `nodes` is one node, unless an earlier edit has turned a statement into several. */
  #apply(edit: NodeEdit, nodes: readonly ts.Node[], host: ts.Node): readonly ts.Node[] {
    const { factory } = this.context;
    const snippets = this.#snippets;
    switch (edit.kind) {
      case "members": {
        const node = nodes[0] as ts.ClassLikeDeclaration;
        const added = snippets.members(host, edit.code);
        const members = factory.createNodeArray(edit.first ? [...added, ...node.members] : [...node.members, ...added]);
        return [this.#updateClass(node, node.modifiers, this.compiler.setTextRange(members, node.members))];
      }
      case "decorate": {
        const node = nodes[0] as ts.ClassLikeDeclaration;
        const modifiers = [...(node.modifiers ?? [])];
        const decorator = factory.createDecorator(snippets.expression(host, edit.code));
        modifiers.splice(Math.max(0, modifiers.findIndex(this.compiler.isDecorator)), 0, decorator);
        return [this.#updateClass(node, modifiers, node.members)];
      }
      case "initialise":
        return [this.#initialise(nodes[0] as ts.PropertyDeclaration, snippets.expression(host, edit.code))];
      case "expression":
        return [snippets.expression(host, edit.before, nodes, edit.after)];
      case "statement":
        return snippets
          .statements(host, edit.before, nodes, ";", edit.after)
          .filter((node) => !this.compiler.isEmptyStatement(node));
      case "body": {
        const node = nodes[0] as ts.Block;
        const owner = host.parent as ts.FunctionLikeDeclaration;
        return [factory.updateBlock(node, snippets.body(owner, edit.before, "\n", node.statements, ";", edit.after))];
      }
      case "arguments": {
        const node = nodes[0] as ts.CallExpression;
        const list = snippets.arguments(host, edit.before, node.arguments, edit.after);
        return [factory.updateCallExpression(node, node.expression, node.typeArguments, list)];
      }
      case "erase":
        return [];
    }
  }
}

/** Makes a file's edits in its tree. Undefined if an earlier transformer has replaced a node that needs one. */
export function applyToTree(
  compiler: TypeScript,
  program: ts.Program,
  context: ts.TransformationContext,
  file: ts.SourceFile,
  { edits }: FileEdits,
): ts.SourceFile | undefined {
  const { factory } = context;
  const original = program.getSourceFile(file.fileName)!;
  const nodeEdits = edits.filter((edit) => edit.kind !== "import");
  const editor = new TreeEditor(compiler, context, program.getTypeChecker(), original, nodeEdits);
  const edited = compiler.visitEachChild(file, editor.visit, context);
  if (editor.pending.size > 0) return undefined;
  const imports = edits
    .filter((edit) => edit.kind === "import")
    .map(({ local, specifier }) => {
      const clause = factory.createImportClause(
        false,
        undefined,
        factory.createNamespaceImport(factory.createIdentifier(local)),
      );
      return factory.createImportDeclaration(undefined, clause, factory.createStringLiteral(specifier));
    });
  const statements = [...withoutIdleImports(compiler, program.getCompilerOptions(), edited, editor.erased)];
  const isDirective = (node: ts.Node): boolean =>
    compiler.isExpressionStatement(node) && compiler.isStringLiteral(node.expression);
  statements.splice(
    statements.findIndex((statement) => !isDirective(statement)),
    0,
    ...imports,
  );
  return factory.updateSourceFile(edited, compiler.setTextRange(factory.createNodeArray(statements), file.statements));
}
