import { createRequire } from "node:module";
import type * as Esbuild from "esbuild";

const MEMBER = /^(static )?(?:accessor |async |get |set )?\*?\s*("(?:[^"\\]|\\.)*"|\[.*?\]|[^\s(=;{<:]+)/;

/** The name that a member's text starts with: `name` or `static name`. A static block has none. */
export function leadingName(text: string): string | undefined {
  const match = /^static\s*\{/.test(text) ? null : MEMBER.exec(text);
  return match
    ? (match[1] ?? "") + (match[2].startsWith('"') ? (JSON.parse(match[2]) as string) : match[2])
    : undefined;
}

const parsed = new Map<string, string[] | SyntaxError>();

/**
 * Parses class members and gives their names, or the syntax error. esbuild does it, so that every host and compiler
 * gives the same answer; it prints each member at the start of a line, at a known depth.
 */
export function parseMembers(text: string): string[] | SyntaxError {
  let result = parsed.get(text);
  if (result) return result;
  const { transformSync } = createRequire(import.meta.url)("esbuild") as typeof Esbuild;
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
    const lines = transformSync(
      `class Outer { ${privates} scope() { class Model extends Base {\n${text}\n} } }`,
      options,
    ).code.split("\n");
    const from = lines.indexOf("    class Model extends Base {");
    const rest = lines.slice(lines.indexOf("    }", from)).join("");
    const starts = lines.slice(from).filter((line) => /^ {6}[^\s})\]/]/.test(line));
    result =
      rest === "    }  }}"
        ? [...new Set(starts.flatMap((line) => leadingName(line.trim()) ?? []))]
        : new SyntaxError("It closes a brace that it did not open.");
  } catch (error) {
    const [first] = (error as Partial<Esbuild.TransformFailure>).errors ?? [];
    if (!first) throw error;
    result = new SyntaxError(
      `${first.text} in \`${(text.split("\n")[(first.location?.line ?? 0) - 2] ?? text).trim().slice(0, 120)}\``,
    );
  }
  if (parsed.size > 5000) parsed.clear();
  parsed.set(text, result);
  return result;
}
