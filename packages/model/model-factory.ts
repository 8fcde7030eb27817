import { ilike, like, not, oneOf } from "../query/operators.js";
import { parseOrder } from "../query/parse.js";
import type { FieldType } from "../query/shape.js";
import { rulesOf } from "../validation/rule-list.js";
import { kindOf } from "./codecs.js";
import type { Descriptor } from "./descriptor.js";
import { QueryError } from "./errors.js";
import { relatedKeys } from "./events.js";
import type { AnyModel, Filter, Key, ModelClass } from "./field-types.js";
import type { Field } from "./field.js";
import { allOf, anyOf } from "./filters.js";
import { operationsOf } from "./operations.js";
import { explained, specOf } from "./plan.js";
import type { ModelQuery } from "./query.js";
import { readAll, readKeys } from "./reads.js";
import { descriptorOf, generation, link, registeredModels } from "./registry.js";
import { currentScope } from "./session.js";
import { drive } from "./steps.js";
import { transact } from "./transaction.js";

/** One stored field, for code that works on any model. */
export interface ModelProperty {
  readonly name: string;
  readonly type: Exclude<FieldType, "unknown">;
  readonly nullable: boolean;
  /** The key or the `@Version`, which saving supplies. */
  readonly generated: boolean;
  /** Whether `search` looks here. */
  readonly searchable: boolean;
  /** Whether `orderBy` takes it. */
  readonly sortable: boolean;
  /** A to-many relation or an array. */
  readonly multiple: boolean;
  readonly hidden: boolean;
  /** `@Mask` or `@Hidden`. */
  readonly masked: boolean;
  /** `@NoBinding`. */
  readonly noBinding: boolean;
  /** A `Ref` or a `Many`. */
  readonly lazy: boolean;
  /** Whether deleting the record deletes those in this relation. */
  readonly cascade: boolean;
  /** A relation's model. One that is imported only as a type is known after `connect` or `loadTargets`. */
  readonly target?: ModelClass | undefined;
  /** On an `@Inverse` side: the field of `target` that owns the relation. */
  readonly inverse?: string;
  readonly choices?: readonly (string | number | boolean)[];
  /** `name` is the `rule` of a validation issue, such as `minSize`. */
  readonly rules: readonly { readonly name: string; readonly args: readonly unknown[] }[];
}

export interface CountOptions<M> {
  /** Keeps the records that have every word somewhere in a `searchable` property, in any case, or this text as their id. */
  readonly search?: string | undefined;
  readonly where?: Filter<M> | undefined;
}

export interface FetchOptions<M> extends CountOptions<M> {
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
  /** As for `Query.orderBy`, but a `@Hidden` field is refused. */
  readonly orderBy?: string | undefined;
  readonly include?: readonly string[] | undefined;
}

/** A model's metadata, with finders that take it as data. Statics that the class overrides are not called. */
export interface ModelFactory<M extends AnyModel = AnyModel> {
  readonly name: string;
  readonly table: string;
  /** The property that holds the key. */
  readonly keyName: "id";
  readonly tracked: boolean;
  /** The key, then the stored fields in declaration order. */
  readonly properties: readonly ModelProperty[];
  /** Imports the related models that nothing has imported yet. */
  loadTargets(): Promise<void>;
  /** A new record with its initial values. */
  build(): M;
  findById(id: M["id"]): Promise<M | null>;
  fetch(options?: FetchOptions<M>): Promise<M[]>;
  count(options?: CountOptions<M>): Promise<number>;
  deleteAll(): Promise<number>;
  /** The stored ids in a to-many or an inverse side, for each of the records `ids`, in one statement. */
  relatedIds(property: string, ids: readonly M["id"][]): Promise<Map<M["id"], (number | string)[]>>;
  /** Runs `work` in a transaction, with the record as it is now. No one else can change its row until `work` ends. */
  withLock<T>(id: M["id"], work: (record: M | null) => T | PromiseLike<T>): Promise<T>;
}

const UUID_SHAPE = [8, 4, 4, 4, 12].map((length) => "_".repeat(length)).join("-");

function isSearchable(field: Field): boolean {
  return field.type === "string" && !field.hidden;
}

function propertyOf(field: Field, rules: ModelProperty["rules"]): ModelProperty {
  const { name, nullable, hidden, masked, lazy, inverse, choices, spec } = field;
  const property: ModelProperty = {
    name,
    type: field.type === "unknown" ? "json" : field.type,
    nullable,
    generated: field === field.model.key || field.version === true,
    searchable: isSearchable(field),
    sortable: !hidden && field.at >= 0 && field.storage !== "json" && field.storage !== "bytes",
    multiple: field.type === "toMany" || field.list === true,
    hidden,
    masked,
    noBinding: spec.noBinding === true,
    lazy,
    cascade: spec.cascade === true,
    ...(inverse !== undefined && { inverse }),
    ...(choices && { choices }),
    rules: rules.map((rule) => ({ name: rule.name, args: rule.args })),
  };
  if (!spec.target) return property;
  const get = (): unknown => (field.target ?? registeredModels().find(({ id }) => id === spec.target!.id))?.type;
  return Object.defineProperty(property, "target", { get, enumerable: true });
}

function searchFilter({ name, key, fields }: Descriptor, search: string): unknown {
  if (typeof search !== "string")
    throw new QueryError(`${name}: search takes a string, not ${kindOf(search)}.`, { model: name });
  const text = search.trim();
  if (text === "") return {};
  const holding = (word: string): unknown => {
    const pattern = ilike(`%${word.replace(/[\\%_]/g, "\\$&")}%`);
    const places: object[] = fields.filter(isSearchable).map((field) => ({ [field.name]: pattern }));
    // Short words turn up in generated keys by chance.
    if (isSearchable(key)) places.push(allOf({ id: pattern }, { id: not(like(UUID_SHAPE)) }));
    return anyOf(...places);
  };
  const words = allOf(...([...new Set(text.split(/\s+/))].map(holding) as object[]));
  const id = key.type === "string" ? text : Number(/^#?(\d+)$/.exec(text)?.[1]);
  return key.codec.accepts(id) ? anyOf({ id }, words) : words;
}

function refuseHiddenOrder(model: Descriptor, order: string): void {
  const fields = explained(model, () => parseOrder(model, order)).flatMap(({ path }) => [...path.hops, path.field]);
  const hidden = (fields as Field[]).find((field) => field.hidden);
  if (!hidden) return;
  const message = `${model.name}: "${hidden.name}" is @Hidden, and its order would give it away. Order by another field.`;
  throw new QueryError(message, { model: model.name, field: hidden.name });
}

function factoryOf(model: Descriptor): ModelFactory {
  const operations = operationsOf(model.type);
  const rules = rulesOf(model);
  const filterOf = ({ search = "", where = {} }: CountOptions<AnyModel>): unknown =>
    allOf(where, searchFilter(model, search) as object);
  const matching = (options: CountOptions<AnyModel>): ModelQuery => operations.find([filterOf(options)]);
  const loadTargets = async (): Promise<void> => {
    if (model.linked !== generation) await drive(link([model]));
  };
  return {
    name: model.name,
    table: model.table,
    keyName: "id",
    tracked: model.tracked,
    properties: [model.key, ...model.fields].map((field) => propertyOf(field, rules.get(field) ?? [])),
    loadTargets,
    build: () => operations.build(),
    findById: (id) => operations.findById(id),
    count: async (options = {}) => matching(options).count(),
    deleteAll: () => operations.deleteAll(),
    async fetch(options = {}) {
      const { offset, limit, orderBy, include = [] } = options;
      let query = matching(options).include(...include);
      if (offset !== undefined) query = query.offset(offset);
      if (limit !== undefined) query = query.limit(limit);
      if (orderBy === undefined || orderBy === "") return query.fetch();
      query = query.orderBy(orderBy);
      await loadTargets();
      refuseHiddenOrder(model, orderBy);
      if (limit === undefined) return query.fetch();
      // A window far into an unindexed order is several times quicker when keys are sorted, not whole rows.
      const spec = { ...specOf([filterOf(options)]), order: orderBy, offset, limit };
      const keys = await drive(readKeys(currentScope(), model, spec));
      return operations
        .find([{ id: oneOf(keys) }])
        .include(...include)
        .orderBy(orderBy)
        .fetch();
    },
    async relatedIds(property, ids) {
      const field = model.collections.find(({ name }) => name === property);
      if (field) return drive(relatedKeys(currentScope(), field, ids)) as Promise<Map<Key, Key[]>>;
      const message = `${model.name} has no to-many relation or inverse side "${property}".`;
      throw new QueryError(message, { model: model.name, field: property });
    },
    withLock: async (id, work) =>
      transact(currentScope(), false, async (scope) => {
        const [record = null] = await readAll(scope, model, specOf([{ id }]), "locked");
        return work(record);
      }),
  };
}

const factories = new WeakMap<Descriptor, ModelFactory>();

/**
 * Describes a model, and reads its records, for code that does not know the class.
 *
 * @example await modelFactory(User).fetch({ search: "ada", orderBy: "name desc", limit: 20 });
 */
export function modelFactory<T extends ModelClass>(type: T): ModelFactory<T["prototype"]> {
  const model = descriptorOf(type);
  if (!factories.has(model)) factories.set(model, factoryOf(model));
  return factories.get(model)!;
}
