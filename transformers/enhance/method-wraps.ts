/** The code that `wrapMethod` puts round a method. */
import { code, memberName, property, raw, type Code } from "../code.js";
import type { MethodDescription } from "../description.js";
import type { Member } from "./snippets.js";

export interface Wrap {
  readonly before: Code;
  readonly after: Code;
}

type Form = Pick<Member, "kind" | "async">;

function methods(names: string, prefix: string, async: boolean): Member[] {
  return names.split(" ").map((name) => ({ key: prefix + name, kind: "method", async }));
}

/** `Model`'s methods, which an enhancer may wrap though no description lists them. */
export const MODEL_METHODS: readonly Member[] = [
  ...methods("save delete refresh validate", "", true),
  ...methods("findById findAll count create delete deleteAll sql", "static ", true),
  ...methods("toJSON toString", "", false),
  ...methods("find search build isIndexed getIndexedFields", "static ", false),
];

export function keyOf(method: Pick<MethodDescription, "name" | "static">): string {
  return method.static ? `static ${method.name}` : method.name;
}

/** The words before a method's name: `async *`. */
export function modifiersOf({ kind, async }: Form): Code {
  return raw(`${async ? "async " : ""}${kind === "generator" ? "*" : ""}`);
}

/**
 * The code that goes round a method's statements. `before` has a block of its own, so that its variables can neither
 * clash with a parameter nor hide a name from the method. The statements run in an arrow function, so that their result
 * can be seen, and a returned promise waited for.
 */
export function aroundBody({ kind, async }: Form, { before, after }: Wrap): Wrap {
  if (String(after).trim() === "") return { before: code` { ${before}\n}`, after: raw("") };
  const [wait, mark] = async ? [raw("await "), raw("async ")] : [raw(""), raw("")];
  const start = code` let $after; { ${before}\n;$after = ${mark}($failed, $result, $error) => { ${after}\n}; }`;
  // A loop that leaves a generator early runs only its `finally`.
  if (kind === "generator")
    return {
      before: code`${start} let $thrown; try {`,
      after: code`} catch ($error) { $thrown = [$error]; throw $error; } finally { ${wait}$after(!!$thrown, undefined, $thrown?.[0]); }`,
    };
  const fail = code`{ ${wait}$after(true, undefined, $error); throw $error; }`;
  const promised = async
    ? raw("")
    : code`if ($result instanceof globalThis.Promise) return $result.then(($value) => { $after(false, $value); return $value; }, ($error) => ${fail}); `;
  return {
    before: code`${start} let $result; try { $result = ${wait}(${mark}() => {`,
    after: code`})(); } catch ($error) ${fail} ${promised}${wait}$after(false, $result); return $result;`,
  };
}

/** A block, run with `this` as the class, that wraps a method which the class inherits, or gets from an enhancer. */
export function wrapInherited(member: Member, wrap: Wrap): Code {
  const name = member.key.replace(/^static /, "");
  const { before, after } = aroundBody(member, wrap);
  const call = code`return ${raw(member.kind === "generator" ? "yield* " : "")}$inner.apply(this, $args);`;
  const method = code`${modifiersOf(member)}${memberName(name)}(...$args) {${before} ${call} ${after}}`;
  return code`{
  const $owner = ${raw(name === member.key ? "this.prototype" : "this")}, $inner = $owner${property(name)};
  globalThis.Object.defineProperty($owner, ${name}, { configurable: true, writable: true, value: { ${method} }${property(name)} });
}`;
}
