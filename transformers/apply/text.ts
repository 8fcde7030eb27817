import MagicString from "magic-string";
import { code, indented, type Code } from "../code.js";
import type { Span } from "../description.js";
import type { Edit, FileEdits } from "./edits.js";

export interface SourceMap {
  version: number;
  file?: string;
  sourceRoot?: string;
  sources: string[];
  sourcesContent?: (string | null)[];
  names: string[];
  mappings: string;
}

export interface EditedText {
  readonly text: string;
  /** From the edited text to the user's. */
  map(): SourceMap;
  /** The same with its mappings as numbers, made once. */
  decodedMap(): Omit<SourceMap, "mappings"> & { mappings: number[][][] };
}

class TextEditor {
  readonly source: MagicString;
  /** The parts of erased decorators that were moved, not copied, so that stack traces still point at them. */
  readonly #moved: Span[] = [];
  readonly #erased: Span[];
  readonly #tails: [at: number, text: string][] = [];

  constructor({ text, edits }: FileEdits) {
    this.source = new MagicString(text);
    this.#erased = edits.flatMap((edit) => (edit.kind === "erase" ? [edit.span] : []));
  }

  #movable({ start, end }: Span): boolean {
    const inside = this.#erased.some((span) => span.start < start && end <= span.end);
    return inside && !this.#moved.some((span) => span.start < end && start < span.end);
  }

  #appendMembers(at: number, members: Code): void {
    let pending = "";
    for (const part of indented(members).parts) {
      if (typeof part === "string") pending += part;
      else if (!this.#movable(part)) pending += part.text;
      else {
        this.source.prependRight(part.start, pending).move(part.start, part.end, at);
        this.#moved.push(part);
        pending = "";
      }
    }
    this.#tails.push([at, `${pending}\n`]);
  }

  #wrap(start: number, end: number, { before, after }: { before: Code; after: Code }): void {
    this.source.prependRight(start, String(before)).appendLeft(end, String(after));
  }

  apply(edit: Edit): void {
    const { source } = this;
    switch (edit.kind) {
      case "members":
        if (edit.first) source.appendLeft(edit.at, ` ${String(edit.code)}`);
        else this.#appendMembers(edit.at, code`\n${edit.code}`);
        return;
      case "decorate":
        return void source.appendLeft(edit.at, `@(${String(edit.code)}) `);
      case "initialise":
        if (edit.bang !== undefined) source.update(edit.bang, edit.bang + 1, " ");
        // Without a semicolon, a next member that starts with a bracket would continue the expression.
        return void source.appendLeft(
          edit.at,
          ` = ${String(edit.code)}${/^\s*[[*]/.test(source.original.slice(edit.at, edit.at + 200)) ? ";" : ""}`,
        );
      case "expression":
      case "statement":
        return this.#wrap(edit.span.start, edit.span.end, edit);
      case "body":
        return void source
          .prependLeft(edit.span.start + 1, String(edit.before))
          .appendRight(edit.span.end - 1, String(edit.after));
      case "arguments":
        return this.#wrap(edit.inner.start, edit.inner.end, edit);
      case "import":
        return void source.appendLeft(edit.at, `import * as ${edit.local} from ${JSON.stringify(edit.specifier)}; `);
      case "erase":
        return;
    }
  }

  finish(): void {
    for (const [at, text] of this.#tails) this.source.appendRight(at, text);
    for (const { start, end } of this.#erased) {
      let from = start;
      for (const kept of this.#moved
        .filter((span) => span.start >= start && span.end <= end)
        .toSorted((a, b) => a.start - b.start)) {
        if (kept.start > from) this.source.update(from, kept.start, "");
        from = kept.end;
      }
      if (from < end) this.source.update(from, end, "");
    }
  }
}

/** Makes a file's edits in its text. */
export function applyToText(file: string, edits: FileEdits): EditedText {
  const editor = new TextEditor(edits);
  // Members go last: the arguments that they move may hold edits of their own.
  for (const edit of edits.edits) if (edit.kind !== "members") editor.apply(edit);
  for (const edit of edits.edits) if (edit.kind === "members") editor.apply(edit);
  editor.finish();
  const { source } = editor;
  const options = { source: file, includeContent: true, hires: "boundary" } as const;
  let decoded: ReturnType<EditedText["decodedMap"]> | undefined;
  return {
    text: source.toString(),
    map: () => ({ ...source.generateMap(options) }) as SourceMap,
    decodedMap: () =>
      (decoded ??= { version: 3, ...source.generateDecodedMap(options) } as NonNullable<typeof decoded>),
  };
}
