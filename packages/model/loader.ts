import type { FieldShape } from "../query/shape.js";
import type { Row } from "../sql/store.js";
import type { Hook } from "./contract.js";
import type { Descriptor } from "./descriptor.js";
import { ConstraintError, StaleRecordError } from "./errors.js";
import type { Key } from "./field-types.js";
import type { Field } from "./field.js";
import { withinScope } from "./context.js";
import type { ManyHandle, RefHandle } from "./handles.js";
import { readRow } from "./records.js";
import { fillCollection, membersOf, referenceOf, setRelation } from "./relations.js";
import type { Scope } from "./scope.js";
import { currentScope, type Mapping } from "./session.js";
import { refuseUndone, stateOf, stateOfValue, type Instance } from "./state.js";
import { awaited, drive, promised, type Steps } from "./steps.js";

export function* runHooks(record: Instance, hook: Hook): Steps<void> {
  for (const method of stateOf(record).model.behaviour.hooks[hook]) yield awaited((record[method] as () => unknown)());
}

export function groupByModel(records: Iterable<Instance>): Map<Descriptor, Instance[]> {
  const groups = new Map<Descriptor, Instance[]>();
  for (const record of records) {
    const { model } = stateOf(record);
    if (groups.has(model)) groups.get(model)!.push(record);
    else groups.set(model, [record]);
  }
  return groups;
}

export function keyOf(record: Instance): Key {
  return stateOf(record).row![0] as Key;
}

/** Builds one result, in which a row is one object. Relations load level by level, one statement for each. */
export class Loader {
  readonly #known = new Map<string, Map<Key, Instance>>();
  /** Every record made here. Those from `#expanded` on still lack their always-loaded relations. */
  readonly #made: Instance[] = [];
  #expanded = 0;

  constructor(readonly scope: Scope) {}

  #records(model: Descriptor): Map<Key, Instance> {
    let records = this.#known.get(model.id);
    if (!records) this.#known.set(model.id, (records = new Map()));
    return records;
  }

  /** Lets records that are already in memory stand for their rows. The first for a row wins. */
  seed(records: Iterable<Instance>): void {
    for (const record of records) {
      const state = stateOfValue(record);
      if (!state?.row || state.undone || state.session !== this.scope.session) continue;
      const known = this.#records(state.model);
      if (!known.has(keyOf(record))) known.set(keyOf(record), record);
    }
  }

  admit({ model, hydrate }: Mapping, rows: readonly Row[]): Instance[] {
    const records = this.#records(model);
    return rows.map((row) => {
      let record = records.get(row[0] as Key);
      if (!record) {
        records.set(row[0] as Key, (record = hydrate(row)));
        this.#made.push(record);
      }
      return record;
    });
  }

  /** Gives every record of the model that is known after loading `keys`. */
  *byKeys(model: Descriptor, keys: readonly Key[]): Steps<Map<Key, Instance>> {
    const records = this.#records(model);
    const missing = [...new Set(keys)].filter((key) => !records.has(key));
    if (missing.length === 0) return records;
    const mapping: Mapping = yield this.scope.session.mapping(this.scope, model);
    if (missing.length === 1) {
      const row: Row | undefined = yield this.scope.row(mapping.statements.byKey, missing);
      this.admit(mapping, row ? [row] : []);
    } else {
      const { sql, params } = mapping.statements.byKeys();
      this.admit(mapping, yield this.scope.rows(sql, params([missing])));
    }
    return records;
  }

  /** The stored members of a collection, by their owner's key. */
  *related(field: Field, owners: readonly Instance[]): Steps<Map<Key, Instance[]>> {
    const { scope } = this;
    const { statements }: Mapping = yield scope.session.mapping(scope, field.model);
    const target: Mapping = yield scope.session.mapping(scope, field.target!);
    const groups = new Map(owners.map((owner) => [keyOf(owner), [] as Instance[]]));
    const { sql, params } = statements.related(field);
    const rows: Row[] = yield scope.rows(sql, params([[...groups.keys()]]));
    const keys = rows.map((row) => row.pop() as Key);
    this.admit(target, rows).forEach((member, at) => groups.get(keys[at])!.push(member));
    return groups;
  }

  *load(field: Field, owners: readonly Instance[]): Steps<void> {
    if (field.at < 0) {
      const groups = yield* this.related(field, owners);
      for (const owner of owners) fillCollection(owner, field, groups.get(keyOf(owner))!);
      return;
    }
    const wanted = (owner: Instance): unknown =>
      field.lazy ? referenceOf(owner, field) : stateOf(owner).row![field.at];
    const keys = owners.map(wanted);
    const targets = yield* this.byKeys(field.target!, keys.filter((key) => typeof key !== "object") as Key[]);
    owners.forEach((owner, at) => {
      if (typeof keys[at] === "object" || keys[at] !== wanted(owner)) return;
      const target = targets.get(keys[at] as Key);
      if (target) return setRelation(owner, field, target);
      const [model, missing] = [field.model.name, `${field.target!.name}[${keys[at] as Key}]`];
      const message = `${model}[${owner.id}].${field.name} refers to ${missing}, which does not exist.`;
      throw new ConstraintError(`${message} Load the ${model} again, or repair its row.`, { model, field: field.name });
    });
  }

  *#expand(): Steps<void> {
    while (this.#expanded < this.#made.length) {
      const level = this.#made.slice(this.#expanded);
      this.#expanded = this.#made.length;
      for (const [model, records] of groupByModel(level)) {
        for (const field of model.relations) if (!field.lazy) yield* this.load(field, records);
      }
    }
  }

  /** Loads the relations along one path of `include`. */
  *include(records: readonly Instance[], path: readonly FieldShape[]): Steps<void> {
    for (const field of path as readonly Field[]) {
      yield* this.#expand();
      const pending = records.filter((record) => field.lazy && !(record[field.name] as ManyHandle).stored);
      if (pending.length > 0) yield* this.load(field, pending);
      records = [...new Set(records.flatMap((record) => membersOf(record, field)))];
    }
  }

  /** Loads the always-loaded relations, then runs `@PostLoad`. */
  *finish(): Steps<void> {
    yield* this.#expand();
    const hooked = this.#made.splice(0).filter((record) => stateOf(record).model.behaviour.hooks.PostLoad.length > 0);
    this.#expanded = 0;
    for (const record of hooked) yield withinScope(this.scope, () => drive(runHooks(record, "PostLoad")));
  }

  /** Reads a record's row and relations again, dropping its unsaved changes. */
  *refresh(record: Instance): Steps<void> {
    const state = stateOf(record);
    const { model } = state;
    const { statements }: Mapping = yield this.scope.session.mapping(this.scope, model);
    const row: Row | undefined = yield this.scope.row(statements.byKey, [keyOf(record)]);
    if (!row) throw StaleRecordError.gone(model.name, keyOf(record));
    state.row = row;
    readRow(model, record, row);
    for (const field of model.relations) {
      if (field.type === "toOne" && field.lazy) (record[field.name] as RefHandle).set(row[field.at] as Key | null);
      else if (field.lazy) (record[field.name] as ManyHandle).reset();
      else record[field.name] = field.absent;
    }
    this.seed([record]);
    this.#made.push(record);
    yield* this.finish();
  }
}

function* loadRelation(owner: Instance, field: Field): Steps<void> {
  refuseUndone(owner);
  const { session, model } = stateOf(owner);
  const scope = currentScope(session);
  yield scope.session.mapping(scope, model);
  const loader = new Loader(scope);
  loader.seed([owner, ...membersOf(owner, field)]);
  yield* loader.load(field, [owner]);
  yield* loader.finish();
}

/** The work of a handle's `load()`. */
export function loadOnDemand(owner: Instance, field: Field): Promise<void> {
  return promised(() => drive(loadRelation(owner, field)));
}
