import type { Code } from "../code.js";
import type { Span } from "../description.js";

/**
 * A change to one file. Each is tied to a syntax node by its span, so that it can be made in text or in a tree. Where
 * two wrap the same node, the later one goes outside.
 */
export type Edit =
  /** Takes a decorator out. Parts of it may reappear as excerpts in other code. */
  | { readonly kind: "erase"; readonly span: Span }
  /** Adds members to a class, before or after the user's. `at` is the offset for that in text. */
  | { readonly kind: "members"; readonly span: Span; readonly first: boolean; readonly at: number; readonly code: Code }
  /** Adds `@(code)` to a class as its outermost decorator. */
  | { readonly kind: "decorate"; readonly span: Span; readonly at: number; readonly code: Code }
  /** Gives a property or a parameter the initialiser `code`, and drops the property's `!`. */
  | {
      readonly kind: "initialise";
      readonly span: Span;
      readonly at: number;
      readonly bang?: number | undefined;
      readonly code: Code;
    }
  /** `before + expression + after` is an expression. */
  | { readonly kind: "expression"; readonly span: Span; readonly before: Code; readonly after: Code }
  /** `before + statement + after` is a list of statements. */
  | { readonly kind: "statement"; readonly span: Span; readonly before: Code; readonly after: Code }
  /** `span` is a block. `before + its statements + after` is a list of statements. */
  | { readonly kind: "body"; readonly span: Span; readonly before: Code; readonly after: Code }
  /** `span` is a call and `inner` its arguments. `before + arguments + after` is a list of arguments. */
  | {
      readonly kind: "arguments";
      readonly span: Span;
      readonly inner: Span;
      readonly before: Code;
      readonly after: Code;
    }
  /** Adds `import * as local from specifier`. */
  | { readonly kind: "import"; readonly at: number; readonly local: string; readonly specifier: string };

export interface FileEdits {
  /** The text that the offsets are in. */
  readonly text: string;
  readonly edits: readonly Edit[];
}
