import type { Node, Program, SourceFile } from "../compiler/compiler.js";
import type { Place, Span } from "../description.js";

export function spanOf(node: Node): Span {
  return { start: node.getStart(), end: node.end };
}

export function textOf(node: Node): string {
  return node.getSourceFile().text.slice(node.getStart(), node.end);
}

/** Questions about syntax that need no checker. */
export class Syntax {
  readonly kinds: Program["kinds"];
  readonly #lineStarts = new Map<string, number[]>();

  constructor({ kinds }: Program) {
    this.kinds = kinds;
  }

  #linesOf({ fileName, text }: SourceFile): number[] {
    let starts = this.#lineStarts.get(fileName);
    if (!starts) {
      starts = [0];
      for (const match of text.matchAll(/\r\n|[\n\r\u2028\u2029]/g)) starts.push(match.index + match[0].length);
      this.#lineStarts.set(fileName, starts);
    }
    return starts;
  }

  placeOf(node: Node): Place {
    const file = node.getSourceFile();
    const starts = this.#linesOf(file);
    const start = node.getStart();
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= start) low = middle;
      else high = middle - 1;
    }
    return { file: file.fileName, start, end: node.end, line: low + 1, column: start - starts[low] + 1 };
  }

  isClass({ kind }: { kind: number }): boolean {
    return kind === this.kinds.ClassDeclaration || kind === this.kinds.ClassExpression;
  }

  isString({ kind }: Node): boolean {
    return kind === this.kinds.StringLiteral || kind === this.kinds.NoSubstitutionTemplateLiteral;
  }

  has(node: Node, modifier: number): boolean {
    return node.modifiers?.some(({ kind }) => kind === modifier) ?? false;
  }

  decoratorsOf(node: Node): Node[] {
    return node.modifiers?.filter(({ kind }) => kind === this.kinds.Decorator) ?? [];
  }

  /** Whether a node only adds parentheses or a type to its expression. */
  isWrapper({ kind }: Node): boolean {
    const { ParenthesizedExpression, AsExpression, SatisfiesExpression, NonNullExpression, TypeAssertionExpression } =
      this.kinds;
    return (
      kind === ParenthesizedExpression ||
      kind === AsExpression ||
      kind === SatisfiesExpression ||
      kind === NonNullExpression ||
      kind === TypeAssertionExpression
    );
  }

  unwrap(node: Node): Node {
    while (this.isWrapper(node)) node = node.expression;
    return node;
  }

  /** The expression after `extends`. */
  baseOf(node: Node): Node | undefined {
    return node.heritageClauses?.find(({ token }) => token === this.kinds.ExtendsKeyword)?.types[0]?.expression;
  }

  /** A member's name, unless it is computed from something other than a literal. */
  nameOf(name: Node | undefined): string | undefined {
    if (name?.kind !== this.kinds.ComputedPropertyName) return name?.text;
    return this.isString(name.expression) ? name.expression.text : undefined;
  }

  /** A property's or parameter's `?` or `!`. */
  tokenOf(node: Node, kind: number): Node | undefined {
    const token = node.postfixToken ?? node.questionToken ?? node.exclamationToken;
    return token?.kind === kind ? token : undefined;
  }

  /** A string, number, boolean or null that is written out. Undefined for anything else. */
  literalOf(wrapped: Node): string | number | boolean | null | undefined {
    const { kinds } = this;
    const node = this.unwrap(wrapped);
    if (this.isString(node)) return node.text;
    if (node.kind === kinds.NumericLiteral) return Number(node.text);
    if (node.kind === kinds.TrueKeyword || node.kind === kinds.FalseKeyword) return node.kind === kinds.TrueKeyword;
    if (node.kind === kinds.NullKeyword) return null;
    const negative = node.kind === kinds.PrefixUnaryExpression && node.operator === kinds.MinusToken;
    return negative && node.operand.kind === kinds.NumericLiteral ? -Number(node.operand.text) : undefined;
  }

  /** Visits, outermost first, the nodes that hold one of the sorted `offsets`, and skips the rest of the tree. */
  visitAt(file: SourceFile, offsets: readonly number[], visit: (node: Node) => void): void {
    let next = 0;
    const stack: Node[] = [file];
    while (stack.length > 0) {
      const node = stack.pop()!;
      while (next < offsets.length && offsets[next] < node.pos) next++;
      if (next === offsets.length) return;
      if (offsets[next] >= node.end) continue;
      visit(node);
      const children: Node[] = [];
      node.forEachChild((child) => void children.push(child));
      for (let index = children.length - 1; index >= 0; index--) stack.push(children[index]);
    }
  }
}
