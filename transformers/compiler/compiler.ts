/** The narrow interface behind which TypeScript 5, 6 and 7 look alike. */
import type * as Ast from "typescript/ast";
import type { SymbolFlags, TypeFlags } from "typescript/sync";
import type { Diagnostic } from "../diagnostics/diagnostic.js";

/** The syntax trees of all three agree in the properties that `read/` uses; only the numbers of the kinds differ. */
export interface Node {
  readonly kind: number;
  readonly pos: number;
  readonly end: number;
  readonly parent: Node;
  readonly text: string;
  readonly name?: Node;
  readonly type?: Node;
  readonly body?: Node;
  readonly expression: Node;
  readonly initializer?: Node;
  readonly operand: Node;
  readonly operator: number;
  readonly token: number;
  readonly propertyName?: Node;
  readonly argumentExpression: Node;
  readonly moduleSpecifier?: Node;
  readonly declarationList: Node;
  readonly asteriskToken?: Node;
  readonly dotDotDotToken?: Node;
  readonly questionDotToken?: Node;
  /** TypeScript 7 has `postfixToken` for a property's `?` and `!`. */
  readonly questionToken?: Node;
  readonly exclamationToken?: Node;
  readonly postfixToken?: Node;
  readonly modifiers?: Nodes;
  readonly heritageClauses?: Nodes;
  readonly types: Nodes;
  readonly members: Nodes;
  readonly parameters: Nodes;
  readonly arguments: Nodes;
  readonly statements: Nodes;
  readonly elements: Nodes;
  readonly properties: Nodes;
  readonly declarations: Nodes;
  getStart(): number;
  getSourceFile(): SourceFile;
  forEachChild<T>(visit: (node: Node) => T | undefined): T | undefined;
}

export interface Nodes extends ReadonlyArray<Node> {
  readonly pos: number;
  readonly end: number;
}

export interface SourceFile extends Node {
  readonly fileName: string;
}

export interface Type {
  readonly id: number;
  readonly flags: number;
}

export interface TypeSymbol {
  readonly name: string;
  readonly flags: number;
}

export interface Declaration {
  readonly kind: number;
  readonly file: string;
  /** On TypeScript 7 this fetches the file's whole tree. */
  node(): Node;
}

/** What can be asked of many types at once: one of the checker's methods, or `.name` for `propertyType`. */
export type Question =
  | "symbolOf"
  | "propertiesOf"
  | "baseTypes"
  | "elementsOf"
  | "indexTypes"
  | "isCallable"
  | `.${string}`;

/** Each call is a round trip on TypeScript 7, so ask for many nodes, symbols or types at once. Answers are kept. */
export interface Checker {
  /** Gets answers ready. Absent where a question costs nothing. */
  foresee?(types: readonly Type[], questions: readonly Question[]): void;
  typesAt(nodes: readonly Node[]): Type[];
  symbolAt(node: Node): TypeSymbol | undefined;
  typesOf(symbols: readonly TypeSymbol[]): Type[];
  declaredType(symbol: TypeSymbol): Type;
  symbolOf(type: Type): TypeSymbol | undefined;
  declarationsOf(symbol: TypeSymbol): Declaration[];
  aliased(symbol: TypeSymbol): TypeSymbol;
  exportsOf(module: TypeSymbol): readonly TypeSymbol[];
  propertiesOf(type: Type): readonly TypeSymbol[];
  /** The type of one property. */
  propertyType(type: Type, name: string): Type | undefined;
  /** The members of a union or an intersection. */
  partsOf(type: Type): readonly Type[];
  /** For the declared type of a class. */
  baseTypes(type: Type): readonly Type[];
  /** The element types of an array or a tuple, else undefined. */
  elementsOf(type: Type): readonly Type[] | undefined;
  typeArguments(type: Type): readonly Type[];
  indexTypes(type: Type): readonly Type[];
  isCallable(type: Type): boolean;
  constraintOf(type: Type): Type | undefined;
  literalOf(type: Type): string | number | boolean | undefined;
  print(type: Type): string;
}

/** The options that the build reads. Paths are absolute. */
export interface Options {
  readonly outDir?: string;
  readonly outFile?: string;
  readonly noEmit?: boolean;
  readonly emitDeclarationOnly?: boolean;
  readonly experimentalDecorators?: boolean;
  readonly sourceMap?: boolean;
  readonly inlineSourceMap?: boolean;
  readonly jsx?: number;
  readonly allowJs?: boolean;
  readonly baseUrl?: string;
  readonly paths?: Readonly<Record<string, readonly string[]>>;
  readonly typeRoots?: readonly string[];
}

/** What `read/` needs of a compiler. */
export interface Program {
  readonly kinds: typeof Ast.SyntaxKind;
  readonly typeFlags: typeof TypeFlags;
  readonly symbolFlags: typeof SymbolFlags;
  readonly options: Options;
  readonly strictNullChecks: boolean;
  readonly checker: Checker;
  /** Every file of the program, declarations too. */
  fileNames(): readonly string[];
  /** A file's text, without the cost of its tree. */
  textOf(file: string): string;
  sourceFile(file: string): SourceFile;
}

export interface OutputFile {
  readonly path: string;
  readonly content: string | Uint8Array;
  /** The source file that it was made from. */
  readonly source?: string | undefined;
}

/** A project opened by its own compiler. */
export interface Compiler {
  readonly version: string;
  readonly configPath: string;
  readonly program: Program;
  /** The tsconfig and those it extends. */
  configFiles(): string[];
  /** The `include` patterns, relative to the tsconfig's folder. */
  includes(): readonly string[];
  /** Errors in the tsconfig or in the syntax, past which nothing can be read. */
  fatalProblems(): Diagnostic[];
  /** Errors in the options and the set of files. If there are any, `tsc` reports nothing else. */
  programProblems(): Diagnostic[];
  /** What `tsc` would report in these files. */
  typeProblems(files: readonly string[]): Diagnostic[];
  /** The JavaScript of files with another text than the user's. */
  emitEdited(edited: ReadonlyMap<string, string>): OutputFile[];
  /** The declarations of `files`, which always come from the user's own text, and the JavaScript of those not `edited`. */
  emit(files: readonly string[], edited: ReadonlyMap<string, string>): OutputFile[];
  /** All that other files can know of this one: its declarations. Undefined if they cannot be made. */
  signatureOf(file: string): string | undefined;
  /** Reads files again whose content changed. `program` is a new one afterwards. */
  update(changed: readonly string[]): void;
  /** Sets aside work that asks nothing of the compiler, for when that is busy. The function that it gives returns the result. */
  meanwhile<T>(task: () => T): () => T;
  close(): void;
}

export function isDeclarationOutput(path: string): boolean {
  return /\.d\.[cm]?ts(?:\.map)?$/.test(path);
}

/** The `include` of a parsed tsconfig, into which the compiler has merged that of the configs it extends. */
export function includesOf(raw: unknown): readonly string[] {
  const { include, files } = (raw ?? {}) as { include?: unknown; files?: unknown };
  return Array.isArray(include) ? include.map(String) : files ? [] : ["."];
}
