import { PACKAGE } from "../built-ins.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";

const COMMENT_OR_STRING = /\/\*[^]*?\*\/|\/\/.*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\[^])*`/g;

/**
 * For a file that no tsconfig has, so that no compiler can be asked: an error if its text shows a model, an annotation
 * or `validation()`. One that only calls finders, as a test may, runs as it is.
 */
export function outsiderProblem(file: string, text: string, config: string): Diagnostic | undefined {
  const blank = (match: string): string => (match.slice(1, -1) === PACKAGE ? match : match.replace(/./g, " "));
  const code = text.replace(COMMENT_OR_STRING, blank);
  const imports = [...code.matchAll(new RegExp(`\\bimport\\b([^;"']*?)\\bfrom\\s*["']${PACKAGE}["']`, "g"))];
  if (imports.length === 0) return undefined;
  const names = imports
    .flatMap(([, clause]) => clause.match(/[\w$]+/g) ?? [])
    .join("|")
    .replaceAll("$", "\\$");
  const model = `\\bclass\\b[^{]*?\\bextends\\s[^{]*?(?<![\\w$])(?:${names})(?![\\w$])(?<!Error)(?!\\.\\w*Error)`;
  const found = new RegExp(`${model}|@(?:${names})(?![\\w$])|\\bvalidation\\(\\)`).exec(code);
  if (!found) return undefined;
  const lines = text.slice(0, found.index).split(/\r\n|[\n\r]/);
  const place = {
    file,
    line: lines.length,
    column: lines.at(-1)!.length + 1,
    start: found.index,
    end: found.index + found[0].length,
  };
  return diagnostic("outsideProject", place, { config });
}
