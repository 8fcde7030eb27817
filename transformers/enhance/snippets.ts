import type { TransformFailure } from "esbuild";
import type { MethodDescription } from "../description.js";
import { esbuild } from "../settings/resolution.js";

const MEMBER = /^(static )?(accessor |async |get |set )?(\*?)\s*("(?:[^"\\]|\\.)*"|\[.*?\]|[^\s(=;{<:]+)(\(?)/;

/** A class member in injected code. */
export interface Member {
  /** `name` or `static name`. */
  readonly key: string;
  readonly kind: MethodDescription["kind"] | "field";
  readonly async: boolean;
}

/** The member that a text starts with. A static block is none. */
export function leadingMember(text: string): Member | undefined {
  const match = /^static\s*\{/.test(text) ? null : MEMBER.exec(text);
  if (!match) return undefined;
  const [, place = "", modifier, star, name, call] = match;
  const accessor = modifier === "get " ? "getter" : modifier === "set " ? "setter" : undefined;
  return {
    key: place + (name.startsWith('"') ? (JSON.parse(name) as string) : name),
    kind: accessor ?? (star ? "generator" : call ? "method" : "field"),
    async: modifier === "async ",
  };
}

const parsed = new Map<string, Member[] | SyntaxError>();

/**
 * Parses class members and gives what they are, or the syntax error. esbuild does it, so that every host and compiler
 * gives the same answer; it prints each member at the start of a line, at a known depth.
 */
export function parseMembers(text: string): Member[] | SyntaxError {
  let result = parsed.get(text);
  if (result) return result;
  const privates = [...new Set(text.match(/#[\p{ID_Start}_$][\p{ID_Continue}$]*/gu))]
    .map((name) => `${name};`)
    .join("");
  try {
    const options = {
      loader: "ts",
      charset: "utf8",
      legalComments: "none",
      supported: { "template-literal": false },
    } as const;
    const lines = esbuild()
      .transformSync(`class $Outer { ${privates} scope() { class $Inner extends Base {\n${text}\n} } }`, options)
      .code.replace(/^\s*\/\*[^]*?\*\//gm, "")
      .split("\n");
    const from = lines.indexOf("    class $Inner extends Base {");
    const rest = lines.slice(lines.indexOf("    }", from)).join("");
    const starts = lines.slice(from).filter((line) => /^ {6}[^\s})\]/@]/.test(line));
    result =
      rest === "    }  }}"
        ? starts.flatMap((line) => leadingMember(line.trim()) ?? [])
        : new SyntaxError("It closes a brace that it did not open.");
  } catch (error) {
    const [first] = (error as Partial<TransformFailure>).errors ?? [];
    if (!first) throw error;
    result = new SyntaxError(
      `${first.text} in \`${(text.split("\n")[(first.location?.line ?? 0) - 2] ?? text).trim().slice(0, 120)}\``,
    );
  }
  if (parsed.size > 5000) parsed.clear();
  parsed.set(text, result);
  return result;
}
