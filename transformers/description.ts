/** What `read/` finds, as plain data. Enhancers and checks see nothing else of the source. */
import type { Choice, Initial, FieldType } from "../packages/query/shape.js";

/** Offsets in a file's text. A span covers one syntax node, without its leading comments. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Place extends Span {
  /** Absolute, with forward slashes. */
  readonly file: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

/** An expression in the user's source. In a `code` template it stands for itself, and keeps its place in stack traces. */
export interface Expression {
  readonly text: string;
  /** Its value, where it is a literal or a constant. */
  readonly value?: unknown;
  /** Absent for an argument that an enhancer supplied. */
  readonly place?: Place;
}

export interface AnnotationDescription {
  /** The name it was declared with, whatever the alias. */
  readonly name: string;
  /** The package that declares it, or the file, relative to the project. */
  readonly module: string;
  readonly args: readonly Expression[];
  readonly place: Place;
  /** For one made by `defineRule`: the expression that names it. */
  readonly rule?: Expression;
  /** Written on a base class. */
  readonly inherited?: boolean;
}

export interface MemberDescription {
  readonly name: string;
  readonly annotations: AnnotationDescription[];
  readonly place: Place;
}

export interface MethodDescription extends MemberDescription {
  readonly kind: "method" | "generator" | "getter" | "setter";
  readonly static: boolean;
  readonly async: boolean;
  readonly inherited: boolean;
  /** Present where this class implements it. */
  readonly body?: Span;
}

export interface ClassReference {
  /** Unique across packages, and the same from build to build. */
  readonly id: string;
  readonly className: string;
  readonly file: string;
  /** Also true for a mixin. */
  readonly abstract: boolean;
  /** Known from a declaration file alone, where annotations leave no trace. */
  readonly external: boolean;
}

export interface TargetDescription extends ClassReference {
  /** For an external target: how the owner's file can import it. */
  readonly import?: { readonly specifier: string; readonly name: string };
}

export interface ValueDescription {
  /** `unknown` if it cannot be stored, or is a type parameter. */
  readonly type: FieldType;
  readonly nullable: boolean;
  readonly absent?: "undefined" | "null";
  readonly choices?: readonly Choice[];
  readonly list?: boolean;
  /** JSON of an object type, which no text or number fits. */
  readonly object?: boolean;
  readonly items?: FieldType;
  readonly target?: TargetDescription;
  /** A `Ref` or a `Many`. */
  readonly lazy?: boolean;
  /** @internal The type says that the handle itself may be absent. */
  readonly optionalHandle?: boolean;
  /** Depends on a type parameter. */
  readonly generic?: boolean;
  /** For a type that cannot be stored: how the compiler prints it. */
  readonly typeText?: string;
}

/**
 * Where a field comes from. `own` is first declared here. `refined` is declared again, or has a type argument filled in,
 * or comes from a mixin that the build leaves alone. `inherited` is as its base has it, and `external` is from a package.
 */
export type Origin = "own" | "refined" | "inherited" | "external";

export interface FieldDescription extends MemberDescription, ValueDescription {
  readonly origin: Origin;
  /** Whether this class or a base gives it an initial value. */
  readonly initialised: boolean;
  /** That value, if it is a literal. */
  readonly initial?: Initial;
  /** Whether it has decorators that are no annotations. */
  readonly decorated: boolean;
  /** Present where this class declares it as a property that exists at run time. */
  readonly declaration?: {
    readonly span: Span;
    readonly initializer?: Span;
    readonly insertAt: number;
    readonly bang?: number;
  };
  /** Declared in a way that cannot be stored. */
  readonly unsupported?: string;
}

/** A part of a constructor that runs before or in `super()`. `blank` is a value that its destructuring survives. */
export type ConstructorPart =
  | { readonly kind: "expression"; readonly span: Span; readonly blank: string; readonly field?: string }
  | { readonly kind: "pattern"; readonly span: Span; readonly blank: string }
  | { readonly kind: "statement"; readonly span: Span }
  | { readonly kind: "arguments"; readonly span: Span; readonly inner: Span };

export interface ConstructorDescription {
  readonly place: Place;
  readonly parts: readonly ConstructorPart[];
  /** The statement that calls `super()`. Absent if that is nested in another. */
  readonly superCall?: Span;
}

export interface ClassDescription extends ClassReference {
  readonly name: string;
  /** The class's name, or its keyword. */
  readonly place: Place;
  readonly annotations: AnnotationDescription[];
  readonly fields: readonly MemberDescription[];
  readonly methods: readonly MethodDescription[];
  /** What the user wrote in this class or a base, as `name` or `static name`. */
  readonly members: readonly string[];
  /** The ids of its bases and mixins, topmost first. */
  readonly bases: readonly string[];
  /** The files that declare them. */
  readonly baseFiles: readonly string[];
  readonly constructorBody?: ConstructorDescription;
  /** `open` is the offset after its opening brace. `replacerAt` is that of an experimental decorator that may swap the class. */
  readonly syntax: { readonly span: Span; readonly open: number; readonly replacerAt?: number };
}

export interface ModelDescription extends ClassDescription {
  /** The name in `@Entity`, else the class's. */
  readonly name: string;
  /** Inherited fields too, in order of first declaration, with the annotations of every declaration. */
  readonly fields: readonly FieldDescription[];
  readonly keyType: "int" | "string" | "unknown";
  /** Whether `new` needs arguments. */
  readonly constructorArguments: boolean;
  /** Whether its instances need more than their fields: `#private` members, or what other decorators set up. */
  readonly needsConstruction: boolean;
  /** Whether code that the build cannot see may set fields: a constructor, a class decorator, a base from a package. */
  readonly opaque: boolean;
}

/** One thing that an argument may be at run time. */
export type Alternative =
  | { readonly kind: "any" | "null" | "undefined" | "bigint" | "date" | "bytes" | "function" }
  | { readonly kind: "string" | "number" | "boolean"; readonly value?: Choice }
  | { readonly kind: "record"; readonly id: string | undefined; readonly name: string }
  | { readonly kind: "list"; readonly items: readonly Alternative[] }
  | { readonly kind: "object"; readonly properties?: Readonly<Record<string, readonly Alternative[]>> };

/** A string that the build can read. `exact` means that offsets in it are offsets in the source, after the quote. */
export interface QueryText {
  readonly text: string;
  readonly place: Place;
  readonly exact: boolean;
}

/** A call of a finder, with the `orderBy` and `include` calls chained to it. */
export interface FinderCall {
  /** `query` is a refinement of a `Query` that was made elsewhere. */
  readonly method: "find" | "count" | "delete" | "search" | "create" | "query";
  readonly model: string;
  /** The receiver may be a subclass at run time. */
  readonly open: boolean;
  readonly place: Place;
  readonly query?: QueryText;
  /** Absent where a spread hides their number. */
  readonly args?: readonly { readonly alternatives: readonly Alternative[]; readonly place: Place }[];
  /** For `create`: the keys of its object literal. */
  readonly keys?: readonly string[];
  readonly orderBy: QueryText[];
  readonly include: QueryText[];
}

/** A rule called on the result of `validation()`. */
export interface ValidationCall {
  readonly rule: string;
  readonly receiver: Span;
  readonly optional: boolean;
  /** The source text of its arguments, without casts. */
  readonly args: readonly string[];
}

export interface FileDescription {
  readonly file: string;
  readonly text: string;
  /** Subclasses of `Model`, abstract ones too, and mixins with built-in annotations. */
  readonly models: readonly ModelDescription[];
  /** Other classes that have annotations. */
  readonly classes: readonly ClassDescription[];
  readonly finderCalls: readonly FinderCall[];
  readonly validationCalls: readonly ValidationCall[];
  /** The decorators to erase. */
  readonly annotations: readonly Span[];
  /** Where an import can go. */
  readonly importsAt: number;
}
