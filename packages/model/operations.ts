import type { Maybe } from "../sql/store.js";
import { checkRecord } from "../validation/record-checks.js";
import { deleteMatching } from "./bulk.js";
import { kindOf } from "./codecs.js";
import type { Descriptor } from "./descriptor.js";
import { QueryError, StaleRecordError, type ValidationIssue } from "./errors.js";
import { labelOf } from "./label.js";
import type { Slots } from "./layers.js";
import { Loader } from "./loader.js";
import { specOf } from "./plan.js";
import { ModelQuery } from "./query.js";
import { recordsFromSql } from "./raw-sql.js";
import { readByKey, readCount } from "./reads.js";
import { assign, instantiate } from "./records.js";
import { descriptorOf } from "./registry.js";
import { deleteRecord, saveRecord } from "./save.js";
import { currentScope } from "./session.js";
import { refuseUndone, stateOf, type Instance } from "./state.js";
import { drive, promised } from "./steps.js";

type Builds = { build(values?: Slots): Instance };

// A function that holds a closure allocates on each call, so the commonest calls keep theirs out here.
const byKey = ({ model }: Operations, id: unknown): Maybe<Instance | null> => readByKey(model, id);
const created = (type: Builds, values: Slots | undefined): Promise<Instance> => type.build(values).save();
const resolvingTo = (record: Instance, saved: Promise<void>): Promise<Instance> => saved.then(() => record);
const counted = ({ model }: Operations, filter: readonly unknown[]): Maybe<number> =>
  readCount(currentScope(), model, specOf(filter));

function refuseValues(model: Descriptor, options: object): void {
  const field = Object.keys(options).find((name) => model.all.has(name));
  if (field) throw new TypeError(`save() takes no values. Set ${model.name}.${field} first, then save.`);
}

/** What a model can do. Injected finders and `Model`'s own both call these, so a user's `super.save()` does the same. */
export class Operations {
  #model: Descriptor | undefined;

  constructor(readonly type: object) {}

  /** Looked up late, so that for a class that was not enhanced a method that gives a promise rejects it. */
  get model(): Descriptor {
    return (this.#model ??= descriptorOf(this.type));
  }

  findById(id: unknown): Promise<Instance | null> {
    return promised(byKey, this, id);
  }

  /** Where types are not checked, a filter can reach `findAll` or `deleteAll`. Ignoring it would hit every row. */
  #everything(method: string, filter: readonly unknown[], instead: string): ModelQuery {
    if (filter.length === 0) return this.find(filter);
    const { name } = this.model;
    throw new QueryError(`${name}.${method}() takes no arguments. To filter, call ${name}.${instead}.`, {
      model: name,
    });
  }

  findAll(filter: readonly unknown[] = []): Promise<Instance[]> {
    return promised(() => this.#everything("findAll", filter, "find(query).fetch()").fetch());
  }

  find(filter: readonly unknown[]): ModelQuery {
    return new ModelQuery(this.model, specOf(filter));
  }

  count(filter: readonly unknown[]): Promise<number> {
    return promised(counted, this, filter);
  }

  search(words: unknown): ModelQuery {
    const { name, indexedFields } = this.model;
    if (indexedFields.length === 0)
      throw new QueryError(`${name} cannot be searched. Mark it @Indexed, and its text fields @Field.`, {
        model: name,
      });
    if (typeof words !== "string")
      throw new QueryError(`${name}: search() takes a string, not ${kindOf(words)}.`, { model: name });
    return new ModelQuery(this.model, specOf([], words));
  }

  sql(strings: readonly string[], values: readonly unknown[]): Promise<Instance[]> {
    return promised(() => drive(recordsFromSql(currentScope(), this.model, strings, values)));
  }

  build(values: Slots = {}): Instance {
    // A Map, a FormData or a promise has no keys, and would give an empty record.
    if (typeof values !== "object" || values === null || Symbol.iterator in values || values instanceof Promise)
      throw new TypeError(`${this.model.name}.build() takes an object with the fields' values, not ${kindOf(values)}.`);
    return assign(instantiate(this.model), values);
  }

  /** Goes through the class's `build` and the record's `save`, which the user may have written. */
  create(values?: Slots): Promise<Instance> {
    return promised(created, this.type as Builds, values);
  }

  deleteWhere(filter: readonly unknown[]): Promise<number> {
    return promised(() => drive(deleteMatching(currentScope(), this.model, specOf(filter), true)));
  }

  deleteAll(filter: readonly unknown[] = []): Promise<number> {
    return promised(() => this.#everything("deleteAll", filter, "delete(query)").delete());
  }

  isIndexed(): boolean {
    return this.model.indexed;
  }

  getIndexedFields(): string[] {
    return [...this.model.indexedFields];
  }

  save(record: Instance, options?: { validate?: boolean }): Promise<Instance> {
    try {
      if (options) refuseValues(this.model, options);
      const saved = saveRecord(record, options?.validate !== false);
      return saved ? resolvingTo(record, saved) : Promise.resolve(record);
    } catch (error) {
      return Promise.reject(error as Error);
    }
  }

  delete(record: Instance): Promise<void> {
    return promised(() => deleteRecord(record));
  }

  async refresh(record: Instance): Promise<Instance> {
    const { row, session } = stateOf(record);
    if (!row) throw StaleRecordError.unsaved(this.model.name, "refresh from");
    refuseUndone(record);
    await drive(new Loader(currentScope(session)).refresh(record));
    return record;
  }

  validate(record: Instance): Promise<ValidationIssue[]> {
    return promised(checkRecord, record);
  }

  label(record: Instance): string {
    return labelOf(record);
  }
}

const known = new WeakMap<object, Operations>();

export function operationsOf(type: object): Operations {
  let operations = known.get(type);
  if (!operations) known.set(type, (operations = new Operations(type)));
  return operations;
}
