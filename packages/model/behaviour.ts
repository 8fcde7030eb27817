import { HOOKS, type Hook, type LabelSpec } from "./contract.js";
import type { Descriptor } from "./descriptor.js";
import type { Field } from "./field.js";
import { generalMappers, type Layer, type Mapper, type Rules } from "./layers.js";

/** The columns from `at` on that one class maps. */
export interface Segment {
  readonly at: number;
  readonly load: Mapper;
  readonly write: Mapper;
}

/** Whether a class below `Model` has this method too. */
function isOverridden(prototype: object, method: string): boolean {
  let owners = 0;
  for (let owner: object | null = prototype; owner; owner = Object.getPrototypeOf(owner) as object | null)
    if (Object.hasOwn(owner, method)) owners++;
  return owners > 1;
}

/** A class's specialised mappers serve as long as no subclass changed one of its fields. */
function segmentsOf(model: Descriptor, layers: readonly Layer[]): Segment[] {
  const segments: Segment[] = [];
  let mapped = 1;
  const mapUpTo = (end: number, { load, write } = generalMappers(end - mapped)): void => {
    if (end > mapped) segments.push({ at: mapped, load, write });
    mapped = end;
  };
  for (const { spec, own } of layers) {
    const fields = spec.fields.map(({ name }) => model.all.get(name)!);
    const columns = fields.filter((field) => field.at > 0);
    const unchanged = fields.every((field, at) => field.spec === spec.fields[at]);
    if (!own.$load || !own.$write || columns.length === 0 || !unchanged) continue;
    mapUpTo(columns[0].at);
    mapUpTo(mapped + columns.length, { load: own.$load, write: own.$write });
  }
  mapUpTo(model.columns.length);
  return segments;
}

/** The code that runs for a model's records, joined from what the enhancers injected into its classes. */
export class Behaviour {
  readonly segments: readonly Segment[];
  /** A row for a record that was never saved: every cell is undefined. */
  readonly unsaved: readonly undefined[];
  readonly rules: readonly { readonly check: Rules; readonly fields: readonly Field[] }[];
  readonly labels: readonly LabelSpec[];
  readonly hooks: Record<Hook, readonly string[]>;
  /** Whether a load must run the guarded constructor. */
  readonly constructs: boolean;
  /** Whether the user or a plugin gave the model a `validate` of its own. */
  readonly validatesItself: boolean;
  /** Whether a row alone makes a finished record. */
  readonly loadsAlone: boolean;
  /** Whether saving runs no hook and no `validate` of the model's own, and touches no other row, given that the records it refers to are saved. */
  readonly savesAlone: boolean;

  constructor(model: Descriptor, layers: readonly Layer[]) {
    this.segments = segmentsOf(model, layers);
    this.unsaved = model.columns.map(() => undefined);
    this.rules = layers.flatMap(({ spec, own }) => {
      const fields = [...spec.fields, ...(spec.refined ?? [])].map(({ name }) => model.all.get(name)!);
      return own.$rules ? { check: own.$rules, fields } : [];
    });
    this.labels = layers.flatMap(({ own }) => own.$label?.() ?? []);
    const methods = (hook: Hook): string[] => [...new Set(layers.flatMap(({ spec }) => spec.hooks?.[hook] ?? []))];
    this.hooks = Object.fromEntries(HOOKS.map((hook) => [hook, methods(hook)])) as Record<Hook, string[]>;
    this.constructs = layers.some(({ spec }) => spec.construct);
    this.validatesItself = isOverridden(model.type.prototype, "validate");
    const { PrePersist, PostPersist, PreUpdate, PostUpdate, PostLoad } = this.hooks;
    this.loadsAlone = PostLoad.length === 0 && model.relations.every((field) => field.lazy);
    const saveHooks = PrePersist.length + PostPersist.length + PreUpdate.length + PostUpdate.length;
    this.savesAlone = saveHooks === 0 && !this.validatesItself;
  }
}
