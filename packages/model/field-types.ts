import type { Member, Operator } from "../query/operators.js";
import type { Model } from "./model.js";

/** A whole number in an integer column. Plain numbers assign to it. */
export type Int = number & { readonly __int?: never };

/** Exact digits such as `"12.50"`, compared as numbers in queries. Plain strings assign to it. */
export type Decimal = string & { readonly __decimal?: never };

/** A day without a time or zone, as `YYYY-MM-DD`. Plain strings assign to it. */
export type DateOnly = string & { readonly __dateOnly?: never };

export type Key = number | string;

/** Any record, whatever its key type. */
export type AnyModel = Model<Key>;

/** A model's class, whatever its constructor. */
export interface ModelClass<M extends AnyModel = AnyModel> {
  readonly prototype: M;
}

/**
 * A to-one relation that loads on demand. The handle always exists, so a nullable one is `Ref<Car | null>`.
 *
 * @example const car = await driver.car.load();
 */
export interface Ref<T extends AnyModel | null | undefined> {
  readonly "~ref": T;
  /** The related record's id, without a query. */
  readonly id: T extends AnyModel ? T["id"] : null;
  load(): Promise<T>;
  /** Written by the owner's `save()`. */
  set(record: T): void;
}

/**
 * A to-many relation that loads on demand. Changes are written by the owner's `save()`.
 *
 * @example post.tags.add(tag); await post.save();
 */
export interface Many<T extends AnyModel> {
  readonly "~many": T;
  /** The records in order of id, with unsaved additions last. */
  load(): Promise<T[]>;
  add(...records: T[]): void;
  remove(...records: T[]): void;
  /** Replaces all the records. */
  set(records: readonly T[]): void;
}

/** The names of a model's data members. */
export type FieldName<M> = {
  [K in keyof M]-?: K extends "~model"
    ? never
    : NonNullable<M[K]> extends Function
      ? 0 extends 1 & M[K]
        ? K
        : never
      : K;
}[keyof M];

type Assignable<V> = V extends { readonly "~ref": infer T }
  ? T | V
  : V extends { readonly "~many": infer T }
    ? readonly T[] | V
    : V;

/** What `build`, `create` and `update` take: any of the fields, with plain records for `Ref` and `Many`. */
export type Values<M> = { -readonly [K in FieldName<M>]?: Assignable<M[K]> };

type Comparable<V> = V extends { readonly "~ref": infer T }
  ? Comparable<T>
  : V extends { readonly "~model": true; id: infer Id }
    ? V | Id
    : V extends undefined
      ? null
      : V extends { readonly "~many": unknown } | readonly { readonly "~model": true }[]
        ? never
        : V;

type Element<V> = V extends { readonly "~many": infer T } ? T : V extends readonly (infer T)[] ? T : never;

type Test<V> = Comparable<V> | Operator<Comparable<V> | Member<Comparable<Element<V>>>>;

/** Filters joined by `anyOf` or `allOf`. */
export interface Combination<M> {
  readonly "~filters": (record: M) => void;
}

/** The object form of a query: `{ active: true, age: gte(18) }`. */
export type Filter<M> = { readonly [K in FieldName<M>]?: Test<M[K]> } | Combination<M>;

/** Old and new values by field. Relations appear as ids. */
export type Changes = Record<string, { from: unknown; to: unknown }>;
