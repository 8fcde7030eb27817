import type { ModelShape } from "../query/shape.js";
import { tableName } from "../sql/naming.js";
import { HOOKS, type Hook, type LabelSpec } from "./contract.js";
import { NotEnhancedError } from "./errors.js";
import type { ModelClass } from "./field-types.js";
import { Field } from "./field.js";
import { generalMappers, layersOf, mergeFields, type Layer, type Mapper, type Rules } from "./layers.js";
import { Rollback } from "./state.js";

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

/** Everything that the run time knows of one concrete model, joined from what the enhancers injected into its classes. */
export class Descriptor implements ModelShape {
  readonly table: string;
  readonly key: Field;
  /** Every field but the key, `@Transient` ones too. */
  readonly all = new Map<string, Field>();
  readonly fields: readonly Field[];
  readonly columns: readonly Field[];
  /** A row for a record that was never saved: every cell is undefined. */
  readonly unsaved: readonly undefined[];
  readonly relations: readonly Field[];
  /** To-one relations with a column. */
  readonly references: readonly Field[];
  /** Relations without one: to-many, and inverse sides. */
  readonly collections: readonly Field[];
  readonly version: Field | undefined;
  readonly indexes: readonly (readonly string[])[];
  readonly indexed: boolean;
  readonly indexedFields: readonly string[];
  readonly tracked: boolean;
  readonly labels: readonly LabelSpec[];
  readonly hooks: Record<Hook, readonly string[]>;
  readonly segments: Segment[] = [];
  readonly rules: { readonly check: Rules; readonly fields: readonly Field[] }[] = [];
  readonly constructs: boolean;
  readonly constructorArguments: boolean;
  /** Whether the user or a plugin gave the model a `validate` of its own. */
  readonly validatesItself: boolean;
  /** Whether a row alone makes a finished record. */
  readonly loadsAlone: boolean;
  /** Whether saving runs no hook and touches no other row, given that the records it refers to are saved. */
  readonly savesAlone: boolean;
  /** The registry's generation in which the relations were last resolved. */
  linked = -1;
  /** Counts the writes that may have moved a record of this model into or out of a to-many. */
  moves = 0;
  nextRollback = new Rollback();

  constructor(
    readonly type: ModelClass,
    readonly name: string,
    /** The same for a class that is evaluated again, as in a hot reload. */
    readonly id: string,
  ) {
    const layers = layersOf(type, name);
    const entity = layers.at(-1)?.spec.entity;
    if (!entity) throw NotEnhancedError.forClass(name);
    this.table = tableName(name, entity.table);
    this.key = new Field(this, { name: "id", type: entity.keyType ?? "int", column: entity.key ?? "id" });
    for (const spec of mergeFields(layers, type.prototype, name).values())
      this.all.set(spec.name, new Field(this, spec));
    this.fields = [...this.all.values()].filter((field) => !field.spec.transient);
    this.columns = [this.key, ...this.fields.filter((field) => field.column !== undefined)];
    this.columns.forEach((field, at) => (field.at = at));
    this.unsaved = this.columns.map(() => undefined);
    this.relations = this.fields.filter((field) => field.relation);
    this.references = this.relations.filter((field) => field.at > 0);
    this.collections = this.relations.filter((field) => field.at < 0);
    this.version = this.columns.find((field) => field.version);
    this.indexes = layers.flatMap(({ spec }) => spec.indexes ?? []);
    this.constructs = layers.some(({ spec }) => spec.construct);
    this.constructorArguments = entity.constructorArguments === true;

    const index = layers.map(({ own }) => own.$index?.() ?? {});
    this.indexed = index.some((spec) => spec.indexed);
    const searched = new Set(this.indexed ? index.flatMap((spec) => spec.fields ?? []) : []);
    this.indexedFields = this.fields.map((field) => field.name).filter((field) => searched.has(field));
    this.labels = layers.flatMap(({ own }) => own.$label?.() ?? []);
    this.tracked = this.#readTracking(layers);

    const methods = (hook: Hook): string[] => [...new Set(layers.flatMap(({ spec }) => spec.hooks?.[hook] ?? []))];
    const hooks = (this.hooks = Object.fromEntries(HOOKS.map((hook) => [hook, methods(hook)])) as Record<
      Hook,
      string[]
    >);
    this.loadsAlone = hooks.PostLoad.length === 0 && this.relations.every((field) => field.lazy);
    this.validatesItself = isOverridden(type.prototype, "validate");
    const { PrePersist, PostPersist, PreUpdate, PostUpdate } = hooks;
    const saveHooks = PrePersist.length + PostPersist.length + PreUpdate.length + PostUpdate.length;
    this.savesAlone = saveHooks === 0 && !this.validatesItself;
    this.#readCode(layers);
  }

  #readTracking(layers: readonly Layer[]): boolean {
    const specs = layers.map(({ own }) => own.$tracking?.() ?? {});
    for (const { masked = [], hidden = [] } of specs) {
      for (const name of [...masked, ...hidden]) {
        const field = this.all.get(name);
        if (field) Object.assign(field, { masked: true, hidden: field.hidden || hidden.includes(name) });
      }
    }
    return specs.every((spec) => spec.tracked !== false);
  }

  /** A class's specialised mappers serve as long as no subclass changed one of its fields. */
  #readCode(layers: readonly Layer[]): void {
    let mapped = 1;
    const mapUpTo = (end: number, mappers = generalMappers(end - mapped)): void => {
      if (end > mapped) this.segments.push({ at: mapped, ...mappers });
      mapped = end;
    };
    for (const { spec, own } of layers) {
      const fields = spec.fields.map(({ name }) => this.all.get(name)!);
      const columns = fields.filter((field) => field.at > 0);
      if (
        own.$load &&
        own.$write &&
        columns.length > 0 &&
        fields.every((field, at) => field.spec === spec.fields[at])
      ) {
        mapUpTo(columns[0].at);
        mapUpTo(mapped + columns.length, { load: own.$load, write: own.$write });
      }
      const refined = (spec.refined ?? []).map(({ name }) => this.all.get(name)!);
      if (own.$rules) this.rules.push({ check: own.$rules, fields: [...fields, ...refined] });
    }
    mapUpTo(this.columns.length);
  }

  field(name: string): Field | undefined {
    return name === "id" ? this.key : this.all.get(name);
  }
}
