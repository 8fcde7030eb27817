/** Adds the plugin to a bundler's configuration where its shape leaves no doubt about the place. */
import { transformSync } from "esbuild";

export type Bundler = "esbuild" | "vite" | "rollup" | "webpack";

const NOT_CODE =
  /\/\/.*|\/\*[^]*?\*\/|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\[^]|[^`\\])*`|(?<=[(,:=[]\s*)\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[\r\n])+\//g;
const EXPORTED = /(?:\bexport\s+default|\bmodule\.exports\s*=)\s*(?:defineConfig\s*\(\s*)?\{/g;
const CALLED = /\b(?:build|context)\s*\(\s*\{/g;

/** The text with its comments, strings and patterns blanked out, and every position unchanged. */
function codeOf(text: string): string {
  return text.replace(NOT_CODE, (found) => (/^.plugins.$/.test(found) ? " plugins " : " ".repeat(found.length)));
}

/** What stands directly in the object that opens before `start`, with deeper levels blanked out. */
function topLevel(code: string, start: number): string {
  let depth = 0;
  let result = "";
  for (let at = start; at < code.length; at++) {
    if (")]}".includes(code[at]) && --depth < 0) break;
    result += depth === 0 ? code[at] : " ";
    if ("([{".includes(code[at])) depth++;
  }
  return result;
}

export function importLine(bundler: Bundler, commonJs: boolean): string {
  const module = `"model-enhancer/${bundler}"`;
  return commonJs ? `const enhance = require(${module}).default;` : `import enhance from ${module};`;
}

export function isCommonJs(text: string): boolean {
  const code = codeOf(text);
  return !/^\s*(?:import|export)\b(?!\s*\()/m.test(code) && /\brequire\s*\(|\bmodule\.exports\b/.test(code);
}

function withCall(text: string, bundler: Bundler): string | undefined {
  const code = codeOf(text);
  const [opening, another] = code.matchAll(bundler === "esbuild" ? CALLED : EXPORTED);
  if (!opening || another || /\benhance\b/.test(code)) return undefined;
  const start = opening.index + opening[0].length;
  const level = topLevel(code, start);
  // A spread may bring plugins of its own.
  if (level.includes("...")) return undefined;
  const list = /\bplugins\b(\s*:\s*\[)?/.exec(level);
  if (list && !list[1]) return undefined;
  const at = list ? start + list.index + list[0].length : start;
  const space = /^\s*/.exec(text.slice(at))![0];
  const empty = text[at + space.length] === "]";
  const added = list ? `enhance()${empty ? "" : ","}` : "plugins: [enhance()],";
  return text.slice(0, at) + space + added + (space || empty ? "" : " ") + text.slice(at);
}

/** Undefined where a person has to do it. */
export function withPlugin(name: string, text: string, bundler: Bundler): string | undefined {
  const edited = withCall(text, bundler);
  if (edited === undefined) return undefined;
  const lineEnd = /\r?\n/.exec(text)?.[0] ?? "\n";
  const head = /^(?:#!.*\s*|\/\/.*\s*|["']use strict["'];?\s*|\/\*(?!\*\s*@type)[^]*?\*\/\s*)*/.exec(edited)![0];
  const result = head + importLine(bundler, isCommonJs(text)) + lineEnd + edited.slice(head.length);
  try {
    transformSync(result, { loader: name.endsWith("ts") ? "ts" : "js", logLevel: "silent" });
    return result;
  } catch {
    return undefined;
  }
}
