/** Makes records: new ones, and those for loaded rows. */
import { suggest } from "../query/suggest.js";
import type { Row } from "../sql/store.js";
import type { Descriptor } from "./descriptor.js";
import { ValidationError } from "./errors.js";
import type { Key } from "./field-types.js";
import { ManyHandle, RefHandle } from "./handles.js";
import type { Slots } from "./layers.js";
import { setRelation } from "./relations.js";
import type { Session } from "./session.js";
import { RecordState, stamp, stateOf, type Instance } from "./state.js";

type Constructor = new () => Instance;

const bareTargets = new WeakMap<Descriptor, Constructor>();

/**
 * A `new.target` for the model's class that says `$bare`. The build guards each constructor with that, so it runs the
 * field initialisers and nothing else. Called by itself, it makes an empty object of the class.
 */
function bareTarget(model: Descriptor): Constructor {
  let target = bareTargets.get(model);
  if (!target) {
    const bare = Object.defineProperties(function Bare(): void {}, {
      prototype: { value: model.type.prototype },
      $bare: { value: true },
    });
    target = Object.setPrototypeOf(bare, model.type) as Constructor;
    bareTargets.set(model, target);
  }
  return target;
}

/** An object of the model's class for which the initialisers ran, but no constructor body. */
export function constructBare(model: Descriptor): Instance {
  return Reflect.construct(model.type as unknown as Constructor, [], bareTarget(model));
}

/** The record whose constructor is running for a load, once `Model`'s has claimed it. */
let loading: { state: RecordState; record: object | undefined } | undefined;

/** Without a record, asks about the one whose constructors have not reached `Model`'s yet. */
export function isLoading(record?: object): boolean {
  return loading !== undefined && loading.record === record;
}

export function readRow(model: Descriptor, record: Slots, row: Row): void {
  record.id = row[0];
  const { columns } = model;
  const { segments } = model.behaviour;
  for (let index = 0; index < segments.length; index++) segments[index].load(record, row, segments[index].at, columns);
}

function installRelations(model: Descriptor, record: Instance, row: Row | undefined): void {
  for (const field of model.relations) {
    if (field.type === "toMany") record[field.name] = field.lazy ? new ManyHandle(record, field) : [];
    else if (field.lazy) record[field.name] = new RefHandle(record, field, (row?.[field.at] ?? null) as Key | null);
    else if (row) record[field.name] = field.absent;
  }
}

/** The work of `Model`'s constructor. */
export function initialise(model: Descriptor, record: Instance): void {
  const claimed = loading?.state.model === model && !loading.record ? loading : undefined;
  const state = claimed?.state ?? new RecordState(model, undefined, undefined);
  if (claimed) claimed.record = record;
  stamp(record, state);
  // Read early, for the initial value of a #private or @Transient field that uses a stored one.
  if (state.row) readRow(model, record, state.row);
  else (record as Slots).id = undefined;
  if (model.relations.length > 0) installRelations(model, record, state.row);
}

/** Gives a function from a row to its record. Always-loaded relations are left to the loader. */
export function hydrator(model: Descriptor, session: Session | undefined): (row: Row) => Instance {
  const Bare = bareTarget(model);
  const related = model.relations.length > 0;
  if (!model.behaviour.constructs) {
    return (row) => {
      const record = new Bare();
      stamp(record, new RecordState(model, row, session));
      readRow(model, record, row);
      if (related) installRelations(model, record, row);
      return record;
    };
  }
  return (row) => {
    const outer = loading;
    loading = { state: new RecordState(model, row, session), record: undefined };
    try {
      const record = constructBare(model);
      readRow(model, record, row);
      return record;
    } finally {
      loading = outer;
    }
  };
}

/** A generic base cannot know that its field is a collection, and has reset it. */
function restoreCollections(model: Descriptor, record: Instance): void {
  if (!model.collections.some((field) => record[field.name] === undefined && field.type === "toMany")) return;
  const kept = model.relations.map((field) => record[field.name]);
  installRelations(model, record, undefined);
  model.relations.forEach((field, at) => (record[field.name] = kept[at] ?? record[field.name]));
}

/** A new record with its initial values. The constructor's body runs only if it needs no arguments. */
export function instantiate(model: Descriptor): Instance {
  const record = model.constructorArguments ? constructBare(model) : new (model.type as unknown as Constructor)();
  if (model.collections.length > 0) restoreCollections(model, record);
  return record;
}

function hasSetter(record: object, name: string): boolean {
  for (let owner: object = record; owner !== Object.prototype; owner = Object.getPrototypeOf(owner) as object) {
    if (Object.getOwnPropertyDescriptor(owner, name)?.set) return true;
  }
  return false;
}

/** Sets fields and setters by name. `undefined` leaves a field as it is; any other name is an error. */
export function assign(record: Instance, values: Slots): Instance {
  const { model } = stateOf(record);
  for (const name in values) {
    // oxlint-disable-next-line prefer-object-has-own -- in this form the engine needs no lookup, here or for the value
    if (!Object.prototype.hasOwnProperty.call(values, name)) continue;
    const field = model.field(name);
    const value = values[name];
    if (!field && !hasSetter(record, name)) {
      const message = `${name} is not a field. ${suggest(name, [...model.all.keys()])}`;
      throw new ValidationError(model.name, [{ key: name, rule: "unknown", message }]);
    }
    if (value === undefined) continue;
    if (field?.relation) setRelation(record, field, value);
    else record[name] = value;
  }
  return record;
}
