/** Edits a file in place, so that its comments, layout and line ends stay as they are. */
import MagicString from "magic-string";
import type { Node } from "ts-morph";

const OURS = "$modelEnhancer$";

/** Stands for an export of this package, until the file's imports show whether its name is free. */
export function ours(name: string): string {
  return OURS + name;
}

export function resolveOurs(text: string, localName: (name: string) => string): string {
  return text.replace(/\$modelEnhancer\$(\w+)/g, (_, name: string) => localName(name));
}

function commentsIn(node: Node, from: number, to: number): string[] {
  const ranges = node
    .getDescendants()
    .flatMap((it) => [...it.getLeadingCommentRanges(), ...it.getTrailingCommentRanges()]);
  const inside = ranges.filter((range) => range.getPos() >= from && range.getEnd() <= to);
  const byPosition = new Map(inside.map((range) => [range.getPos(), range.getText()]));
  return [...byPosition].toSorted(([a], [b]) => a - b).map(([, text]) => text);
}

export class SourceEdits {
  readonly #result: MagicString;

  constructor(
    readonly text: string,
    readonly lineEnd: string,
  ) {
    this.#result = new MagicString(text);
  }

  replace(start: number, end: number, text: string): void {
    if (start === end) this.#result.appendLeft(start, text);
    else this.#result.update(start, end, text);
  }

  insert(position: number, text: string): void {
    this.#result.appendLeft(position, text);
  }

  indentOf(node: Node): string {
    const before = this.text.slice(0, node.getStart());
    return /^[ \t]*/.exec(before.slice(Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1))![0];
  }

  /** Lines for the place where `node` starts. */
  lines(node: Node, lines: readonly string[]): string {
    const indent = this.indentOf(node);
    return lines.map((line, at) => (at > 0 && line ? indent + line : line)).join(this.lineEnd);
  }

  /** The lines of a method with one statement, indented as `member` is within its class. */
  block(member: Node, head: string, body: string): string[] {
    const step = this.indentOf(member).slice(this.indentOf(member.getParentOrThrow()).length) || "  ";
    return [`${head} {`, step + body, "}"];
  }

  /** The end of the white space that follows a position. */
  after(position: number): number {
    return position + /^\s*/.exec(this.text.slice(position))![0].length;
  }

  /** Puts `text` in the place of the first decorator, and removes the others. Comments in them move above. */
  replaceDecorators(decorators: readonly Node[], text: string, remark?: string): void {
    for (const [at, node] of decorators.entries()) {
      const own = at === 0 ? text : "";
      const remarks = at === 0 && remark ? remark.split(/\r\n|[\r\n\u2028\u2029]/).map((line) => `// ${line}`) : [];
      const comments = [...remarks, ...commentsIn(node, node.getStart(), node.getEnd())];
      const above = comments.map((comment) => comment + this.lineEnd + this.indentOf(node)).join("");
      this.replace(node.getStart(), own ? node.getEnd() : this.after(node.getEnd()), above + own);
    }
  }

  /** Replaces a member. Its comments stay, and so do its decorators other than `dropped`. */
  replaceMember(member: Node, dropped: readonly Node[], lines: readonly string[]): void {
    const [start, end] = [member.getStart(), member.getEnd()];
    const decorators = member
      .getChildren()
      .flatMap((it) => it.getChildren().filter((it) => it.getKindName() === "Decorator"));
    const kept = lines.length > 0 ? decorators.filter((it) => !dropped.includes(it)).map((it) => it.getText()) : [];
    const comments = commentsIn(member, start, end);
    const commented = [comments, member.getLeadingCommentRanges(), member.getTrailingCommentRanges()].flat().length > 0;
    if (lines.length === 0 && !commented) {
      const next = this.after(end);
      const last = this.text[next] === "}";
      return this.replace(last ? member.getPos() : start, last ? end : next, "");
    }
    const body = lines.length > 0 ? lines : ["/* id comes from Model. */"];
    this.replace(start, end, this.lines(member, [...comments, ...kept, ...body]));
  }

  /** Adds a member at the end of the class that `sibling` is in. */
  appendMember(sibling: Node, lines: readonly string[]): void {
    const end = this.text.slice(0, sibling.getParentOrThrow().getEnd() - 1).trimEnd().length;
    this.#result.appendRight(end, this.lines(sibling, ["", "", ...lines]));
  }

  toString(): string {
    return this.#result.toString();
  }
}
