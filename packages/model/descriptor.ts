import type { ModelShape } from "../query/shape.js";
import { tableName } from "../sql/naming.js";
import { Behaviour } from "./behaviour.js";
import { NotEnhancedError } from "./errors.js";
import type { ModelClass } from "./field-types.js";
import { Field } from "./field.js";
import { layersOf, mergeFields, type Layer } from "./layers.js";
import { Rollbacks } from "./rollbacks.js";

/** The shape of one concrete model, joined from what the enhancers injected into its classes. */
export class Descriptor implements ModelShape {
  readonly table: string;
  readonly key: Field;
  /** Every field but the key, `@Transient` ones too. */
  readonly all = new Map<string, Field>();
  readonly fields: readonly Field[];
  readonly columns: readonly Field[];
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
  readonly constructorArguments: boolean;
  /** The registry's generation in which the relations were last resolved. */
  linked = -1;
  /** Counts the writes that may have moved a record of this model into or out of a to-many. */
  moves = 0;
  readonly rollbacks = new Rollbacks();
  readonly #layers: readonly Layer[];
  #behaviour: Behaviour | undefined;

  constructor(
    readonly type: ModelClass,
    readonly name: string,
    /** The same for a class that is evaluated again, as in a hot reload. */
    readonly id: string,
  ) {
    const layers = (this.#layers = layersOf(type, name));
    const entity = layers.at(-1)?.spec.entity;
    if (!entity) throw NotEnhancedError.forClass(name);
    this.table = tableName(name, entity.table);
    this.key = new Field(this, { name: "id", type: entity.keyType ?? "int", column: entity.key ?? "id" });
    for (const spec of mergeFields(layers, type.prototype, name).values())
      this.all.set(spec.name, new Field(this, spec));
    this.fields = [...this.all.values()].filter((field) => !field.spec.transient);
    this.columns = [this.key, ...this.fields.filter((field) => field.column !== undefined)];
    this.columns.forEach((field, at) => (field.at = at));
    this.relations = this.fields.filter((field) => field.relation);
    this.references = this.relations.filter((field) => field.at > 0);
    this.collections = this.relations.filter((field) => field.at < 0);
    this.version = this.columns.find((field) => field.version);
    this.indexes = layers.flatMap(({ spec }) => spec.indexes ?? []);
    this.constructorArguments = entity.constructorArguments === true;

    const index = layers.map(({ own }) => own.$index?.() ?? {});
    this.indexed = index.some((spec) => spec.indexed);
    const searched = new Set(this.indexed ? index.flatMap((spec) => spec.fields ?? []) : []);
    this.indexedFields = this.fields.map((field) => field.name).filter((field) => searched.has(field));
    this.tracked = this.#readTracking(layers);
  }

  /** Joined on first use: `connect` needs the shape of every model, and a short program the code of few. */
  get behaviour(): Behaviour {
    return (this.#behaviour ??= new Behaviour(this, this.#layers));
  }

  #readTracking(layers: readonly Layer[]): boolean {
    const specs = layers.map(({ own }) => own.$tracking?.() ?? {});
    for (const { masked = [], hidden = [] } of specs) {
      for (const name of [...masked, ...hidden]) {
        const field = this.all.get(name);
        if (field) [field.masked, field.hidden] = [true, field.hidden || hidden.includes(name)];
      }
    }
    return specs.every((spec) => spec.tracked !== false);
  }

  field(name: string): Field | undefined {
    return name === "id" ? this.key : this.all.get(name);
  }
}
