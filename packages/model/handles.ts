import type { Key } from "./field-types.js";
import type { Field } from "./field.js";
import { loadOnDemand } from "./loader.js";
import { sameRecord, stateOf, type Instance } from "./state.js";

export const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** The object behind `Ref<T>`. Its state is private, so that logging a record does not print its whole graph. */
export class RefHandle {
  readonly #owner: Instance;
  readonly #field: Field;
  /** The record, or its key while it is not loaded. */
  #value: Instance | Key | null;

  constructor(owner: Instance, field: Field, key: Key | null) {
    this.#owner = owner;
    this.#field = field;
    this.#value = key;
  }

  belongsTo(owner: Instance, field: Field): boolean {
    return owner === this.#owner && field === this.#field;
  }

  get id(): Key | null | undefined {
    return typeof this.#value === "object" ? this.#value && this.#value.id : this.#value;
  }

  get value(): Instance | Key | null {
    return this.#value;
  }

  async load(): Promise<Instance | null | undefined> {
    while (typeof this.#value !== "object") await loadOnDemand(this.#owner, this.#field);
    return this.#value ?? this.#field.absent;
  }

  set(record: Instance | Key | null | undefined): void {
    this.#value = record ?? null;
  }

  toJSON(): unknown {
    return this.id;
  }

  toString(): string {
    return `Ref<${this.#field.spec.target!.name}>[${this.id ?? ""}]`;
  }

  [INSPECT](): string {
    return String(this);
  }
}

/** Unsaved changes to a collection. `replaces` means that `added` is to be all of it. */
export interface Delta {
  readonly added: readonly Instance[];
  readonly removed: readonly Instance[];
  readonly replaces: boolean;
}

function identity(record: Instance): unknown {
  return record?.id ?? record;
}

/** The records of `list` that are not in `others`, each once. */
export function without(list: Iterable<Instance>, others: Iterable<Instance>): Instance[] {
  const seen = new Set(Array.from(others, identity));
  return [...list].filter((record) => !seen.has(identity(record)) && seen.add(identity(record)));
}

/** The object behind `Many<T>`. */
export class ManyHandle {
  readonly #owner: Instance;
  readonly #field: Field;
  #stored: readonly Instance[] | undefined;
  /** The count of moves when `#stored` was read. */
  #moves = -1;
  #pending: { added: Set<Instance>; removed: Set<Instance>; replaces: boolean } | undefined;

  constructor(owner: Instance, field: Field) {
    this.#owner = owner;
    this.#field = field;
  }

  belongsTo(owner: Instance, field: Field): boolean {
    return owner === this.#owner && field === this.#field;
  }

  get delta(): Delta | undefined {
    if (!this.#pending) return undefined;
    const { added, removed, replaces } = this.#pending;
    return replaces || added.size + removed.size > 0
      ? { added: without(added, []), removed: [...removed], replaces }
      : undefined;
  }

  get stored(): readonly Instance[] | undefined {
    return this.#stored;
  }

  /** Whether `known` is the whole collection. */
  get complete(): boolean {
    return this.#stored !== undefined || this.#pending?.replaces === true || !stateOf(this.#owner).row;
  }

  /** The members that are in memory, with unsaved changes applied. */
  get known(): Instance[] {
    const { added = [], removed = [], replaces = false } = this.#pending ?? {};
    const kept = replaces ? [] : without(this.#stored ?? [], removed);
    return [...kept, ...without(added, kept)];
  }

  async load(): Promise<Instance[]> {
    const moves = this.#movesNow();
    if (this.#moves !== moves && !this.#pending?.replaces && stateOf(this.#owner).row) {
      await loadOnDemand(this.#owner, this.#field);
      // A write that ended during the read may be missing from it.
      this.#moves = moves;
    }
    return this.known;
  }

  #movesNow(): number {
    return (this.#field.target?.moves ?? 0) + (stateOf(this.#owner).session?.moves ?? 0);
  }

  #change(records: readonly Instance[], into: "added" | "removed", from: "added" | "removed"): void {
    const pending = (this.#pending ??= { added: new Set(), removed: new Set(), replaces: false });
    for (const record of records) {
      for (const other of pending[from]) if (sameRecord(other, record)) pending[from].delete(other);
      pending[into].add(record);
    }
  }

  add(...records: Instance[]): void {
    this.#change(records, "added", "removed");
  }

  remove(...records: Instance[]): void {
    this.#change(records, "removed", "added");
  }

  set(records: readonly Instance[]): void {
    this.#pending = { added: new Set(records), removed: new Set(), replaces: true };
  }

  fill(records: readonly Instance[]): void {
    this.#stored = records;
    this.#moves = this.#movesNow();
  }

  toString(): string {
    return `Many<${this.#field.spec.target!.name}>`;
  }

  [INSPECT](): string {
    return String(this);
  }

  /** Forgets everything, as `refresh()` does. */
  reset(): void {
    this.#stored = this.#pending = undefined;
    this.#moves = -1;
  }

  /** Takes the changes as saved. Gives a function that makes them unsaved again, under any made since. */
  settle(wasNew: boolean): () => void {
    const [stored, pending] = [this.#stored, this.#pending];
    // An inverse side that was never touched counts as not loaded: its members come by saves of their own.
    if ((pending ?? this.#field.joinTable) && (wasNew || this.complete)) this.#stored = this.known;
    this.#pending = undefined;
    this.#moves = -1;
    return () => {
      const later = this.#pending;
      [this.#stored, this.#pending, this.#moves] = [stored, later?.replaces ? later : pending, -1];
      if (!later || later.replaces) return;
      this.#change([...later.added], "added", "removed");
      this.#change([...later.removed], "removed", "added");
    };
  }
}
