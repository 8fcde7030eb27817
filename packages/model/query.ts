import type { Maybe } from "../sql/store.js";
import { deleteMatching, updateMatching } from "./bulk.js";
import { kindOf } from "./codecs.js";
import type { Descriptor } from "./descriptor.js";
import { QueryError } from "./errors.js";
import type { Values } from "./field-types.js";
import { INSPECT } from "./handles.js";
import type { Slots } from "./layers.js";
import type { QuerySpec } from "./plan.js";
import { readAll, readCount, readFirst, stream } from "./reads.js";
import type { Scope } from "./scope.js";
import { currentScope } from "./session.js";
import type { Instance } from "./state.js";
import { drive } from "./steps.js";

/** A query that has not run yet. Each refinement gives a new one. */
export interface Query<M> extends AsyncIterable<M> {
  /** Replaces the order: `"name desc, author.name"`. Names are checked against the model, so a user's text is safe. */
  orderBy(order: string): Query<M>;
  limit(count: number): Query<M>;
  offset(count: number): Query<M>;
  /** Pages count from 1, and a lower number counts as 1. */
  page(number: number, size: number): Query<M>;
  /** Loads `Ref` and `Many` relations with the result: `include("comments.author")`. */
  include(...relations: string[]): Query<M>;
  first(): Promise<M | null>;
  fetch(): Promise<M[]>;
  /** Ignores paging. */
  count(): Promise<number>;
  /** Sets fields on each matching record, with its rules, hooks and events. Gives the number matched. */
  update(values: Values<M>): Promise<number>;
  /** Deletes each matching record, with its cascades, hooks and events. Gives the number matched. */
  delete(): Promise<number>;
}

export class ModelQuery implements Query<Instance> {
  readonly #model: Descriptor;
  readonly #spec: QuerySpec;

  constructor(model: Descriptor, spec: QuerySpec) {
    this.#model = model;
    this.#spec = spec;
  }

  #with(changes: Partial<QuerySpec>): ModelQuery {
    return new ModelQuery(this.#model, { ...this.#spec, ...changes });
  }

  #refuse(method: string, expected: string, value: unknown): QueryError {
    const { name } = this.#model;
    const found = typeof value === "number" ? value : kindOf(value);
    return new QueryError(`${name}: ${method}() takes ${expected}, not ${found}.`, { model: name });
  }

  #whole(method: string, value: number, least: number): number {
    if (Number.isSafeInteger(value) && value >= least) return value;
    throw this.#refuse(method, least === -Infinity ? "a whole number" : `a whole number from ${least}`, value);
  }

  #text(method: string, value: string): string {
    if (typeof value === "string") return value;
    throw this.#refuse(method, "a string", value);
  }

  #run<T>(read: (scope: Scope, model: Descriptor, spec: QuerySpec) => Maybe<T>): Promise<T> {
    try {
      return Promise.resolve(read(currentScope(), this.#model, this.#spec));
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  /** Where types are not checked, a filter or Play's `fetch(10)` can arrive. Ignoring it would hit other rows. */
  #noArguments(method: string): Promise<never> {
    const { name } = this.#model;
    const remedy = "Give a filter to find(), and page with limit() or page().";
    return Promise.reject(new QueryError(`${name}: ${method}() takes no arguments. ${remedy}`, { model: name }));
  }

  orderBy(order: string, ...extra: unknown[]): ModelQuery {
    if (extra.length > 0) throw this.#refuse("orderBy", 'one string, such as "name desc, age"', [order, ...extra]);
    return this.#with({ order: this.#text("orderBy", order) });
  }

  limit(count: number): ModelQuery {
    return this.#with({ limit: this.#whole("limit", count, 0) });
  }

  offset(count: number): ModelQuery {
    return this.#with({ offset: this.#whole("offset", count, 0) });
  }

  page(number: number, size: number): ModelQuery {
    const skipped = (Math.max(1, this.#whole("page", number, -Infinity)) - 1) * this.#whole("page", size, 1);
    return this.#with({ limit: size, offset: Math.min(skipped, Number.MAX_SAFE_INTEGER) });
  }

  include(...relations: string[]): ModelQuery {
    return this.#with({ include: [...this.#spec.include, ...relations.map((text) => this.#text("include", text))] });
  }

  first(...extra: unknown[]): Promise<Instance | null> {
    if (extra.length > 0) return this.#noArguments("first");
    return this.#run(readFirst);
  }

  fetch(...extra: unknown[]): Promise<Instance[]> {
    if (extra.length > 0) return this.#noArguments("fetch");
    return this.#run(readAll);
  }

  count(...extra: unknown[]): Promise<number> {
    if (extra.length > 0) return this.#noArguments("count");
    return this.#run(readCount);
  }

  update(values: Slots): Promise<number> {
    return this.#run((scope, model, spec) => drive(updateMatching(scope, model, spec, values)));
  }

  delete(...extra: unknown[]): Promise<number> {
    if (extra.length > 0) return this.#noArguments("delete");
    return this.#run((scope, model, spec) => drive(deleteMatching(scope, model, spec, false)));
  }

  [INSPECT](): string {
    return `Query<${this.#model.name}>, to be run with first(), fetch() or count()`;
  }

  [Symbol.asyncIterator](): AsyncIterator<Instance> {
    return stream(this.#model, this.#spec);
  }
}
