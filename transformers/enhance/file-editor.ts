import { dirname, isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import type { Edit } from "../apply/edits.js";
import { code, isCode, property, raw, type Code } from "../code.js";
import type { FileDescription, Place, Span } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { FileEdit, Problem } from "../enhancer.js";
import { relativePath } from "../paths.js";
import { isFile } from "../settings/resolution.js";
import { parseMembers, type Member } from "./snippets.js";

/** How a host wants imports spelled: compilers emit `./a.js` for `a.ts`, and bundlers take the file's own name. */
export type ImportStyle = "emitted" | "emitted-jsx" | "source";

/** Who is editing now, and where problems go. */
export interface Turn {
  enhancer: string;
  /** A built-in enhancer's code is covered by our tests, and parsing it for each model would double the build. */
  trusted: boolean;
  builtInsDone: boolean;
  /** The edits have been handed on. */
  over: boolean;
  readonly diagnostics: Diagnostic[];
  readonly imports: ImportStyle;
}

/** A plugin's problem says whose it is. Plugins may be plain JavaScript, so the shape is checked. */
export function problemOf(
  problem: Problem,
  { enhancer, trusted }: Pick<Turn, "enhancer" | "trusted">,
  fallback?: Partial<Place>,
): Diagnostic {
  const { message, remedy, severity = "error", code: given = "ENH4005", place } = problem;
  if (typeof message !== "string") throw new TypeError("report() takes an object with a message.");
  if (severity !== "error" && severity !== "warning") throw new TypeError('A severity is "error" or "warning".');
  return {
    code: given,
    severity,
    message: trusted ? message : `${enhancer}: ${message}`,
    remedy,
    place: place ?? fallback,
  };
}

export function textOf(given: string | Code, role: string): Code {
  if (typeof given !== "string" && !isCode(given))
    throw new TypeError(`${role} takes source text, or what the code tag gives.`);
  return raw(given);
}

export class FileEditor implements FileEdit {
  readonly edits: Edit[];
  readonly #imports = new Map<string, string>();

  constructor(
    readonly file: FileDescription,
    readonly turn: Turn,
  ) {
    this.edits = file.annotations.map((span) => ({ kind: "erase", span }));
  }

  /** An enhancer may keep its `edit` for a later hook, where using it would change nothing. */
  checkOpen(): void {
    if (this.turn.over) throw new Error("it edits a class after the classes are finished. Edit in enhanceModel.");
  }

  /** Parses an enhancer's code as class members. Gives them, or undefined after reporting a syntax error. */
  parse(members: Code, subject: string, place: Partial<Place>): Member[] | undefined {
    this.checkOpen();
    const result = parseMembers(String(members));
    if (Array.isArray(result)) return result;
    this.turn.diagnostics.push(
      diagnostic("injectedSyntax", place, { enhancer: this.turn.enhancer, model: subject, error: result.message }),
    );
    return undefined;
  }

  #specifier(given: string): string {
    this.checkOpen();
    const target = given.startsWith("file:") ? fileURLToPath(given) : given;
    if (!isAbsolute(target)) return target;
    const { imports, trusted } = this.turn;
    if (!trusted && !isFile(target)) throw new Error(`it imports ${target}, and there is no such file.`);
    const path = relativePath(dirname(this.file.file), target);
    const emitted = path
      .replace(/\.([cm]?)ts$/, ".$1js")
      .replace(/\.[jt]sx$/, imports === "emitted-jsx" ? ".jsx" : ".js");
    return `${path.startsWith("../") ? "" : "./"}${imports === "source" ? path : emitted}`;
  }

  addImport(target: string, name?: string): Code {
    const specifier = this.#specifier(target);
    let local = this.#imports.get(specifier);
    if (local === undefined) {
      this.#imports.set(specifier, (local = `$enhance${this.#imports.size + 1}`));
      this.edits.push({ kind: "import", at: this.file.importsAt, local, specifier });
    }
    return name === undefined ? raw(local) : code`${raw(local)}${property(name)}`;
  }

  lazyImport(file: string): Code {
    return code`import(${this.#specifier(file)})`;
  }

  wrapExpression(
    { start, end }: Span,
    { before = "", after = "" }: { before?: string | Code; after?: string | Code },
  ): void {
    const place = { file: this.file.file };
    if (
      !this.turn.trusted &&
      !this.parse(code`async test() { return ${raw(before)}value${raw(after)}; }`, "an expression", place)
    )
      return;
    this.edits.push({ kind: "expression", span: { start, end }, before: raw(before), after: raw(after) });
  }

  report(problem: Problem): void {
    this.turn.diagnostics.push(problemOf(problem, this.turn, { file: this.file.file }));
  }
}
