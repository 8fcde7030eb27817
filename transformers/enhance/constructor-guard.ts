import type { Edit } from "../apply/edits.js";
import { code, raw, type Code } from "../code.js";
import type { ConstructorPart, Span } from "../description.js";

/** The edits that make a constructor do nothing but call `super()` while `holds` is true. */
export function constructorGuard(
  parts: readonly ConstructorPart[],
  superCall: Span,
  holds: Code,
  skipsDefault: (field: string) => string | Code | undefined,
): Edit[] {
  const nothing = raw("");
  const edits: Edit[] = [];
  for (const part of parts) {
    const { span } = part;
    if (part.kind === "statement")
      edits.push({ kind: "statement", span, before: code`if (!(${holds})) { `, after: raw(" }") });
    else if (part.kind === "arguments")
      edits.push({
        kind: "arguments",
        span,
        inner: part.inner,
        before: code`...(${holds} ? [] : [`,
        after: raw("])"),
      });
    else if (part.kind === "pattern")
      edits.push({ kind: "initialise", span, at: span.end, code: code`${holds} ? ${raw(part.blank)} : undefined` });
    else {
      const when = part.field === undefined ? holds : skipsDefault(part.field);
      if (when !== undefined)
        edits.push({ kind: "expression", span, before: code`${raw(when)} ? ${raw(part.blank)} : `, after: nothing });
    }
  }
  edits.push({ kind: "statement", span: superCall, before: nothing, after: code`; if (${holds}) return;` });
  return edits;
}
