import { isPlainObject } from "../query/object-form.js";
import type { ValidationIssue } from "./errors.js";
import type { Filter, Key, ModelClass, Values } from "./field-types.js";
import { jsonOf } from "./json.js";
import type { Slots } from "./layers.js";
import { operationsOf, type Operations } from "./operations.js";
import type { Query } from "./query.js";
import { initialise, isLoading } from "./records.js";
import { descriptorOf, register } from "./registry.js";
import type { Instance } from "./state.js";

export interface SaveOptions {
  /** `false` skips the rules. A value that cannot be stored is still refused. */
  readonly validate?: boolean;
}

/**
 * The base of every model. The build reads a subclass's fields and gives it a table, finders and rules.
 *
 * @example
 * class User extends Model {
 *   @Required name!: string;
 *   age?: Int;
 * }
 * const ada = await User.create({ name: "Ada" });
 */
export abstract class Model<Id extends Key = number> {
  /** How the build knows a model. It does not exist at run time. */
  declare readonly "~model": true;

  /** Undefined until the record is saved. Numbers count up from 1; an unset string key gets a UUID. */
  declare id: Id;

  constructor();
  constructor(values?: unknown) {
    const model = descriptorOf(this.constructor);
    // Where types are not checked, the values would be lost without a word.
    if (isPlainObject(values))
      throw new TypeError(`new ${model.name}() takes no values. Call ${model.name}.build({ … }).`);
    initialise(model, this as unknown as Instance);
  }

  /** @internal Injected code calls this as a concrete model's class is evaluated. */
  static $register(name: string, id: string): void {
    register(this as unknown as ModelClass, name, id);
  }

  /** @internal */
  static $model(): Operations {
    return operationsOf(this);
  }

  /** @internal As `$loading` of a record, for code that runs before `super()`. */
  static get $loading(): boolean {
    return isLoading();
  }

  /** @internal True while the initialisers run for a load, which leaves stored fields alone. */
  get $loading(): boolean {
    return isLoading(this);
  }

  /** Gives null where there is no such row. */
  static findById<T extends ModelClass>(this: T, id: T["prototype"]["id"]): Promise<T["prototype"] | null> {
    return operationsOf(this).findById(id);
  }

  static findAll<T extends ModelClass>(this: T): Promise<T["prototype"][]>;
  static findAll(...filter: unknown[]): Promise<unknown[]> {
    return operationsOf(this).findAll(filter);
  }

  /**
   * Starts a query in any of the four forms. The build checks a literal one.
   *
   * @example
   * User.find("byEmailAndActive", email, true)
   * Post.find("author.email", email)
   * Post.find("postedAt < ?1 order by postedAt desc", date)
   * User.find({ active: true, age: gte(18) })
   */
  static find<T extends ModelClass>(
    this: T,
    query?: string | Filter<T["prototype"]>,
    ...args: unknown[]
  ): Query<T["prototype"]>;
  static find(...filter: unknown[]): unknown {
    return operationsOf(this).find(filter);
  }

  static count<T extends ModelClass>(
    this: T,
    query?: string | Filter<T["prototype"]>,
    ...args: unknown[]
  ): Promise<number>;
  static count(...filter: unknown[]): Promise<number> {
    return operationsOf(this).count(filter);
  }

  /** The records that hold every word in their `@Field`s, best match first. */
  static search<T extends ModelClass>(this: T, words: string): Query<T["prototype"]> {
    return operationsOf(this).search(words);
  }

  /**
   * Records from your own SQL, which must select the key column. Values are bound.
   *
   * @example await User.sql`select id from "user" where length(name) > ${length}`
   */
  static sql<T extends ModelClass>(
    this: T,
    strings: TemplateStringsArray,
    ...values: unknown[]
  ): Promise<T["prototype"][]> {
    return operationsOf(this).sql(strings, values);
  }

  /** A new record that is not saved. */
  static build<T extends ModelClass>(this: T, values?: Values<T["prototype"]>): T["prototype"] {
    return operationsOf(this).build(values as Slots);
  }

  /** A new record, saved. */
  static create<T extends ModelClass>(this: T, values?: Values<T["prototype"]>): Promise<T["prototype"]> {
    return operationsOf(this).create(values as Slots);
  }

  /** Deletes the matching records and gives their number. The query needs a condition. */
  static delete<T extends ModelClass>(
    this: T,
    query: string | Filter<T["prototype"]>,
    ...args: unknown[]
  ): Promise<number>;
  static delete(...filter: unknown[]): Promise<number> {
    return operationsOf(this).deleteWhere(filter);
  }

  static deleteAll(): Promise<number>;
  static deleteAll(...filter: unknown[]): Promise<number> {
    return operationsOf(this).deleteAll(filter);
  }

  /** Whether the model is `@Indexed`. */
  static isIndexed(): boolean {
    return operationsOf(this).isIndexed();
  }

  /** The `@Field`s of an `@Indexed` model, in declaration order. */
  static getIndexedFields(): string[] {
    return operationsOf(this).getIndexedFields();
  }

  /** Validates the record, and writes what changed, with the new records it refers to and its cascades, all or none. */
  save(options?: SaveOptions): Promise<this> {
    return operationsOf(this.constructor).save(
      this as unknown as Instance,
      options,
    ) as Promise<unknown> as Promise<this>;
  }

  delete(): Promise<void> {
    return operationsOf(this.constructor).delete(this as unknown as Instance);
  }

  /** Reads the row again, and drops unsaved changes. */
  refresh(): Promise<this> {
    return operationsOf(this.constructor).refresh(this as unknown as Instance) as Promise<unknown> as Promise<this>;
  }

  /** The rules that the record breaks. */
  validate(): Promise<ValidationIssue[]> {
    return operationsOf(this.constructor).validate(this as unknown as Instance);
  }

  /** The stored fields but `@Hidden` ones. Back references and unloaded `Ref`s are ids; an unloaded `Many` is left out. */
  // oxlint-disable-next-line typescript/no-explicit-any -- callers index into it, and an override may return any shape
  toJSON(): Record<string, any> {
    return jsonOf(this as unknown as Instance);
  }

  /** `User[1]`, or what `@ToString` says. */
  toString(): string {
    return operationsOf(this.constructor).label(this as unknown as Instance);
  }
}
