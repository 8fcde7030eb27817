/**
 * What injected code says to the run time. Published packages carry enhanced models, so a change that old injected
 * code would not survive needs a new `CONTRACT` number, and support for the old one.
 *
 * Each class describes its own fields alone, in static methods that are first called when the model is used. The run
 * time joins these layers along the prototype chain. Injected code also calls `Model`'s `$` members, the methods of
 * `Operations` and `RecordChecks`, and `encode`, `decode` and `update` of a `Field`.
 */
import type { Choice, Initial, FieldType, JoinTable } from "../query/shape.js";

export const CONTRACT = 1;

export const HOOKS = [
  "PrePersist",
  "PostPersist",
  "PreUpdate",
  "PostUpdate",
  "PreRemove",
  "PostRemove",
  "PostLoad",
] as const;
export type Hook = (typeof HOOKS)[number];

export interface TargetSpec {
  /** The class's name, for messages. */
  readonly name: string;
  /** The id under which the target registers. Absent for a class from another package. */
  readonly id?: string;
  /** Evaluates the target's module. For a class from another package, gives the class. */
  readonly load?: () => Promise<unknown>;
}

export interface FieldSpec {
  readonly name: string;
  readonly type: FieldType;
  /** What a nullable field loads as. */
  readonly absent?: "undefined" | "null";
  readonly choices?: readonly Choice[];
  readonly list?: boolean;
  readonly object?: boolean;
  readonly items?: FieldType;
  readonly target?: TargetSpec;
  /** A `Ref` or a `Many`. */
  readonly lazy?: boolean;
  readonly inverse?: string;
  readonly cascade?: boolean;
  readonly joinTable?: Partial<JoinTable>;
  readonly column?: string;
  readonly index?: boolean;
  readonly unique?: readonly string[];
  readonly initial?: Initial;
  readonly version?: boolean;
  readonly transient?: boolean;
  readonly noBinding?: boolean;
}

/** The result of `static $fields()`. */
export interface LayerSpec {
  readonly contract: number;
  /** Fields that this class declares first. `$load` and `$write` cover those with a column, in this order. */
  readonly fields: readonly FieldSpec[];
  /** Fields that it declares again, fills a type parameter of, or takes from a mixin that knows nothing of models. */
  readonly refined?: readonly FieldSpec[];
  /** Fields that a base from another package must supply. */
  readonly expected?: readonly string[];
  readonly hooks?: Partial<Record<Hook, readonly string[]>>;
  readonly indexes?: readonly (readonly string[])[];
  /** Loading must run the guarded constructor, for `#private` members or initial values that are not stored. */
  readonly construct?: boolean;
  /** On a concrete model. */
  readonly entity?: {
    readonly table?: string;
    readonly key?: string;
    readonly keyType?: "string";
    readonly constructorArguments?: boolean;
  };
}

/** The result of `static $index()`. */
export interface IndexSpec {
  readonly indexed?: boolean;
  readonly fields?: readonly string[];
}

/** The result of `static $tracking()`. */
export interface TrackingSpec {
  readonly tracked?: boolean;
  readonly masked?: readonly string[];
  readonly hidden?: readonly string[];
}

/** The result of `static $label()`: text alternating with paths, or the fields marked `@ToString`. */
export interface LabelSpec {
  readonly template?: readonly string[];
  readonly fields?: readonly string[];
}
