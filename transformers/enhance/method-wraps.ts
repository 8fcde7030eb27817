import { code, property, raw, type Code } from "../code.js";
import type { MethodDescription } from "../description.js";

export interface Wrap {
  readonly before: Code;
  readonly after: Code;
}

/**
 * The code that goes round a method's statements. They run in an arrow function, so that a returned promise can be
 * waited for, and so that their names cannot clash with those of `before`.
 */
export function aroundBody({ kind, async }: Pick<MethodDescription, "kind" | "async">, { before, after }: Wrap): Wrap {
  if (String(after).trim() === "") return { before: code` ${before}\n;{`, after: raw("}") };
  if (kind === "generator") return { before: code` ${before}\n;try {`, after: code`} finally { ${after}\n}` };
  if (async)
    return { before: code` ${before}\n;try { return await (async () => {`, after: code`})(); } finally { ${after}\n}` };
  return {
    before: code` ${before}\n;const $after = () => { ${after}\n}; let $result; try { $result = (() => {`,
    after: raw(
      "})(); } catch ($error) { $after(); throw $error; } if ($result instanceof globalThis.Promise) return $result.finally($after); $after(); return $result;",
    ),
  };
}

/** A static block that wraps a method which the class inherits, or gets from an enhancer. */
export function wrapInherited(name: string, isStatic: boolean, async: boolean, wrap: Wrap): Code {
  const { before, after } = aroundBody({ kind: "method", async }, wrap);
  const method = code`${raw(async ? "async " : "")}function (...$args) {${before} return $inner.apply(this, $args); ${after}}`;
  return code`static {
  const $owner = ${raw(isStatic ? "this" : "this.prototype")}, $inner = $owner${property(name)};
  globalThis.Object.defineProperty($owner, ${name}, { configurable: true, writable: true, value: ${method} });
}`;
}
