/** The contract between the build and an enhancer. The built-in enhancers use it too. */
import type { Code } from "./code.js";
import type {
  ClassDescription,
  FileDescription,
  MethodDescription,
  ModelDescription,
  Place,
  Span,
} from "./description.js";

export interface Problem {
  readonly message: string;
  /** What the user should do about it. */
  readonly remedy?: string;
  /** The default is `error`, which fails the build. */
  readonly severity?: "error" | "warning";
  /** The default is ENH4005. */
  readonly code?: string;
  /** The default is the class, or the start of the file. */
  readonly place?: Partial<Place> | undefined;
}

export interface FileEdit {
  /**
   * Imports a module into the file, and gives an expression for its export `name`, or for the whole module. An absolute
   * path or a `file:` URL names a file of the project. A specifier is read as if the file had it.
   */
  addImport(specifier: string, name?: string): Code;
  /** An expression that imports a file of the project when it is evaluated, and so cannot form a cycle at load time. */
  lazyImport(file: string): Code;
  /** Puts code round an expression of the file. */
  wrapExpression(span: Span, wrap: { before?: string | Code; after?: string | Code }): void;
  report(problem: Problem): void;
}

export interface ClassEdit extends FileEdit {
  /** Adds class members. One that the user wrote, here or in a base, is never replaced. */
  addMember(members: string | Code): void;
  /** Whether the user or an earlier enhancer gave the class this member: `name` or `static name`. */
  hasMember(name: string): boolean;
  /**
   * Runs statements round a method: `name`, `static name`, or one of the description's `methods`. Both see `this` and
   * `arguments`. `after` also sees the variables of `before`, and `$failed`, `$result` and `$error`. It runs when the
   * method has returned or thrown, its promise has settled, or its generator has ended.
   */
  wrapMethod(method: string | MethodDescription, wrap: { before?: string | Code; after?: string | Code }): void;
  /** Adds an annotation to a field, a method or, with null, the class. Later enhancers see it. Arguments are values or `Code`. */
  annotate(member: string | null, annotation: string, ...args: unknown[]): void;
  /** Runs statements once the class is defined, with `this` as the class. */
  onDefined(statements: string | Code): void;
  /** Gives a field that this class declares the initial value `value`: always if it has none, else while `condition` holds. */
  initialise(field: string, value: string | Code, condition: string | Code): void;
  /**
   * While `condition` holds, the constructor only calls `super()` without arguments. The default of a parameter property
   * is an initial value, and is skipped while `skipsDefault(field)` holds, or never if that gives undefined.
   */
  guardConstructor(condition: string | Code, skipsDefault: (field: string) => string | Code | undefined): void;
}

/** What `finish` may do. Paths are absolute, or relative to `root` for reading and to `outDir` for writing. */
export interface Build {
  /** The folder of the tsconfig. */
  readonly root: string;
  readonly outDir: string;
  /** The concrete models, by name. */
  readonly models: readonly ModelDescription[];
  /** The files that match a glob, sorted and absolute, but for those in node_modules and `outDir`. The build runs again when that list changes. */
  findFiles(glob: string): string[];
  /** Reads a text file. The build runs again when it changes. */
  readFile(path: string): string;
  /** Written with the other output, and only if the build succeeds. */
  emitFile(path: string, content: string | Uint8Array): void;
  /**
   * Keeps a JSON value from build to build. It is computed again when `key`, the enhancer or its options change, or what
   * `compute` got from `readFile` and `findFiles`.
   */
  cached<T>(key: unknown, compute: () => T): T;
  report(problem: Problem): void;
}

/** Hooks are synchronous, because `tspc` cannot wait. */
export interface Enhancer {
  readonly name: string;
  /** Lower runs first. The default is 1000, and the built-in ones are at 5000. */
  readonly priority?: number;
  /** Runs for each subclass of `Model`, abstract ones too. */
  enhanceModel?(model: ModelDescription, edit: ClassEdit, options: EnhancerOptions): void;
  /** Runs for each other class that has an annotation. */
  enhanceClass?(type: ClassDescription, edit: ClassEdit, options: EnhancerOptions): void;
  /** Runs for each file that has such a class, or calls a finder or a rule of `validation()`. */
  enhanceFile?(file: FileDescription, edit: FileEdit, options: EnhancerOptions): void;
  /** A summary for `enhance status`: a line, a list of lines, or any JSON. It gets the concrete models. */
  status?(models: readonly ModelDescription[], options: EnhancerOptions): unknown;
  /** Runs once, after every class is enhanced. */
  finish?(build: Build, options: EnhancerOptions): void;
}

/** The `options` of the enhancer's entry in enhance.yml. */
export type EnhancerOptions = Readonly<Record<string, unknown>>;

/** Gives an enhancer its type. A module's default export is one of these, or a function from its options to one. */
export function defineEnhancer<Options = EnhancerOptions>(
  factory: (options: Options) => Enhancer,
): (options: Options) => Enhancer;
export function defineEnhancer(enhancer: Enhancer): Enhancer;
export function defineEnhancer(enhancer: unknown): unknown {
  return enhancer;
}
