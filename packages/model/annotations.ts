import { erased, isDecorating } from "./erasure.js";

/** Fits a class, field or method under standard and experimental decorators alike. */
export type Decorator = (
  target: object | undefined,
  context: object | string | symbol | undefined,
  descriptor?: unknown,
) => void;

type ClassDecorator = (target: abstract new (...args: never) => unknown, context?: unknown) => void;

/** The build knows an annotation by this brand on its type, whatever name it is used under. */
export interface BuiltIn<Name extends string> {
  readonly $builtIn: Name;
}

export type AnyDecorator = Decorator & ClassDecorator;

/** What calling an annotation gives. The brand lets the build refuse one that was kept in a variable, with its arguments out of sight. */
export type Applied = AnyDecorator & { readonly $applied: true };

/** An annotation that is written bare or called. */
export type Bare<Args extends unknown[] = []> = AnyDecorator & ((...args: Args) => Applied);

/** An annotation that needs arguments. */
export type Called<Args extends unknown[]> = (...args: Args) => Applied;

/** An annotation made by `defineAnnotation`. */
export type Annotation<Name extends string, Args extends unknown[]> = Bare<Args> & { readonly $annotation: Name };

/**
 * Makes an annotation for an enhancer of your own. It is erased like the built-in ones.
 *
 * @example export const Timed = defineAnnotation("Timed");
 */
export function defineAnnotation<const Name extends string, Args extends unknown[] = unknown[]>(
  name: Name,
): Annotation<Name, Args> {
  return Object.assign((...args: unknown[]) => (isDecorating(args) ? undefined : () => undefined), {
    $annotation: name,
  }) as Annotation<Name, Args>;
}

export interface EntityOptions {
  /** Identifies the model in history, fixtures and commands. The default is the class's name. */
  readonly name?: string;
  readonly table?: string;
  /** The column behind `id`. */
  readonly key?: string;
  readonly indexes?: readonly (readonly string[])[];
}

export interface ColumnOptions {
  readonly name?: string;
  readonly index?: boolean;
}

export interface JoinTableOptions {
  readonly name?: string;
  readonly ownerColumn?: string;
  readonly targetColumn?: string;
}

type Marker<Name extends string, Args extends unknown[] = []> = Bare<Args> & BuiltIn<Name>;

/** Names a model, its table and its key column, and lists indexes over several fields. */
export const Entity = erased as Marker<"Entity", [options?: EntityOptions]>;
/** Names a field's column, or indexes it. */
export const Column = erased as Marker<"Column", [options?: ColumnOptions]>;
/** A field that is not stored. */
export const Transient = erased as Marker<"Transient">;
/** A counter that each update raises, so that a stale record cannot overwrite newer work. */
export const Version = erased as Marker<"Version">;
/** The other side of the target's relation `field`. `cascade` saves and deletes the children with their parent. */
export const Inverse = erased as Called<[field: string, options?: { readonly cascade?: boolean }]> & BuiltIn<"Inverse">;
/** A to-many that has a join table of its own. */
export const JoinTable = erased as Marker<"JoinTable", [options?: JoinTableOptions]>;
/** Gives the model a full-text index over its `@Field`s. */
export const Indexed = erased as Marker<"Indexed">;
/** A text field in the full-text index of an `@Indexed` model. */
export const Field = erased as Marker<"Field">;
/** On a class, a template such as `"{brand} {type}"`. On fields, their values joined by a space. */
export const ToString = erased as Marker<"ToString", [template?: string]>;
/** Shows one `*` for each character in tracking entries, `toString()` and error messages. */
export const Mask = erased as Marker<"Mask">;
/** As `@Mask`, and also keeps the field out of `toJSON` and the admin pages. */
export const Hidden = erased as Marker<"Hidden">;
/** Keeps a model out of the audit trail. */
export const NoTracking = erased as Marker<"NoTracking">;
/** A field that `bind` never sets. */
export const NoBinding = erased as Marker<"NoBinding">;
/** A method that runs before a new record is validated and inserted. Like every hook, it may be async. */
export const PrePersist = erased as Marker<"PrePersist">;
export const PostPersist = erased as Marker<"PostPersist">;
/** A method that runs before a changed record is validated and updated. What it changes is saved. */
export const PreUpdate = erased as Marker<"PreUpdate">;
export const PostUpdate = erased as Marker<"PostUpdate">;
export const PreRemove = erased as Marker<"PreRemove">;
export const PostRemove = erased as Marker<"PostRemove">;
/** A method that runs once a record and its relations are loaded. */
export const PostLoad = erased as Marker<"PostLoad">;
