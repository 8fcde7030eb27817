import { existsSync } from "node:fs";
import { join } from "node:path";
import { applyEdits, modify, parse, printParseErrorCode, type JSONPath, type ParseError } from "jsonc-parser";
import { diagnostic, ProjectError } from "../../transformers/diagnostics/diagnostic.js";
import { readEditable, type EditableText } from "../../transformers/editable-text.js";

export interface Change {
  readonly name: string;
  readonly content: string | Buffer;
  /** What was added to a file that was there. Undefined for a new file. */
  readonly summary?: string | undefined;
}

function unreadable(path: string, problem: string): ProjectError {
  return new ProjectError([diagnostic("cannotSetUp", undefined, { path, problem })]);
}

/** The folder that is being set up. Changes are collected, so that a file that cannot be read stops them all. */
export class Folder {
  readonly #changes = new Map<string, Change & { readonly text: string }>();

  constructor(readonly path: string) {}

  get changes(): Change[] {
    return [...this.#changes.values()];
  }

  has(name: string): boolean {
    return this.#changes.has(name) || existsSync(join(this.path, name));
  }

  #stored(name: string): EditableText {
    try {
      return readEditable(join(this.path, name));
    } catch (error) {
      throw unreadable(name, (error as Error).message);
    }
  }

  text(name: string): string {
    return this.#changes.get(name)?.text ?? this.#stored(name).text;
  }

  /** Reads JSON that may have comments and trailing commas. */
  json<T>(name: string): T {
    const text = this.text(name);
    const errors: ParseError[] = [];
    const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true }) ?? {};
    if (errors.length > 0) {
      const line = text.slice(0, errors[0].offset).split("\n").length;
      const words = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&");
      throw unreadable(`${name}:${line}`, `${words.toLowerCase()}.`);
    }
    if (typeof value !== "object" || Array.isArray(value)) throw unreadable(name, "it holds no JSON object.");
    return value as T;
  }

  /** Does nothing where the file is there. */
  create(name: string, content: string | object): void {
    const text = typeof content === "string" ? content : `${JSON.stringify(content, undefined, 2)}\n`;
    if (!this.has(name)) this.#changes.set(name, { name, text, content: text });
  }

  /** `text` is the file's own text with something added. */
  extend(name: string, text: string, added: string): void {
    const earlier = this.#changes.get(name);
    if (earlier && !earlier.summary) this.#changes.set(name, { name, text, content: text });
    else {
      const summary = earlier ? `${earlier.summary} and ${added}` : added;
      this.#changes.set(name, { name, text, content: this.#stored(name).encode(text), summary });
    }
  }

  /** Adds a property, or an element where the path ends in a number. Comments and indentation stay. */
  addJson(name: string, path: JSONPath, value: unknown, added: string): void {
    const text = this.text(name);
    const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";
    const formattingOptions = { insertSpaces: indent[0] === " ", tabSize: indent[0] === " " ? indent.length : 4 };
    // In first place it cannot come between another property and the comment at the end of that one's line.
    const getInsertionIndex = name === "package.json" ? undefined : (): number => 0;
    try {
      const edits = modify(text, path, value, { formattingOptions, isArrayInsertion: true, getInsertionIndex });
      this.extend(name, applyEdits(text, edits), added);
    } catch {
      throw unreadable(name, `${path.slice(0, -1).join(".")} is not of the usual kind.`);
    }
  }
}
