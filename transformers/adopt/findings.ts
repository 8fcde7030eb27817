import type { Node } from "ts-morph";

/** `left` was not converted. A `note` is about something that was, but behaves differently now. */
export interface Finding {
  readonly kind: "left" | "note";
  readonly file: string;
  readonly line: number;
  readonly message: string;
}

/** Thrown where the meaning cannot be kept. Whoever catches it leaves the member or the class as it was. */
export class Unconvertible extends Error {
  constructor(
    readonly node: Node,
    reason: string,
  ) {
    super(reason);
  }
}

export function findingAt(kind: Finding["kind"], node: Node, message: string): Finding {
  return { kind, file: node.getSourceFile().getFilePath(), line: node.getStartLineNumber(), message };
}

/** Gives what `convert` gives, or else lists why `subject` is left. */
export function attempt<T>(subject: string, findings: Finding[], convert: () => T): T | undefined {
  try {
    return convert();
  } catch (error) {
    if (!(error instanceof Unconvertible)) throw error;
    findings.push(findingAt("left", error.node, `${subject}: ${error.message}`));
    return undefined;
  }
}
