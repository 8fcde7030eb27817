import type { Row } from "../sql/store.js";
import type { RecordChecks } from "../validation/record-checks.js";
import {
  CONTRACT,
  type FieldSpec,
  type IndexSpec,
  type LabelSpec,
  type LayerSpec,
  type TrackingSpec,
} from "./contract.js";
import { overlooked } from "./erasure.js";
import { NotEnhancedError } from "./errors.js";
import type { Field } from "./field.js";

/** A record as injected code sees it. */
export type Slots = Record<string, unknown>;

/** Copies between a record and the cells of a row from `at` on. `columns` is indexed like the row. */
export type Mapper = (record: Slots, row: Row, at: number, columns: readonly Field[]) => void;

/** Checks a record. `fields` are the class's own, then those that it refines. */
export type Rules = (record: Slots, checks: RecordChecks, fields: readonly Field[]) => void;

/** The static methods that the enhancers give a class. */
export interface Injected {
  $fields(): LayerSpec;
  $load: Mapper;
  $write: Mapper;
  $rules: Rules;
  $index(): IndexSpec;
  $tracking(): TrackingSpec;
  $label(): LabelSpec;
}

/** What one class in a model's prototype chain contributes. */
export interface Layer {
  readonly spec: LayerSpec;
  readonly own: Partial<Injected>;
}

const MEMBERS = ["$load", "$write", "$rules", "$index", "$tracking", "$label"] as const;

/** The enhanced classes from the topmost base down to `type`. */
export function layersOf(type: object, model: string): Layer[] {
  const layers: Layer[] = [];
  for (let current = type as Injected | null; current; current = Object.getPrototypeOf(current) as Injected | null) {
    if (overlooked.has(current)) throw NotEnhancedError.forAnnotation(model);
    if (!Object.hasOwn(current, "$fields")) continue;
    const spec = current.$fields();
    if (spec.contract !== CONTRACT) throw NotEnhancedError.forContract(model, spec.contract, CONTRACT);
    const own: Record<string, unknown> = {};
    for (const member of MEMBERS) if (Object.hasOwn(current, member)) own[member] = current[member];
    layers.unshift({ spec, own });
  }
  return layers;
}

/** A redeclared field takes its type from the subclass, and keeps the annotations of its base. */
export function refine(base: FieldSpec, spec: FieldSpec): FieldSpec {
  const {
    absent: _absent,
    choices: _choices,
    list: _list,
    object: _object,
    items: _items,
    target: _target,
    lazy: _lazy,
    ...kept
  } = base;
  return { ...kept, ...spec };
}

/** Every field of a model, in order of first declaration. */
export function mergeFields(layers: readonly Layer[], prototype: object, model: string): Map<string, FieldSpec> {
  const merged = new Map<string, FieldSpec>();
  for (const { spec: layer } of layers) {
    for (const name of layer.expected ?? []) {
      // Declaration files spell some accessors as fields.
      if (!merged.has(name) && !(name in prototype)) throw NotEnhancedError.forBase(model, name);
    }
    for (const spec of [...(layer.refined ?? []), ...layer.fields]) {
      const base = merged.get(spec.name);
      if (base || layer.fields.includes(spec) || !(spec.name in prototype))
        merged.set(spec.name, base ? refine(base, spec) : spec);
    }
  }
  return merged;
}

/** The mappers for a run of columns that no class could specialise, such as those of a generic base. */
export function generalMappers(count: number): { load: Mapper; write: Mapper } {
  return {
    load(record, row, at, columns) {
      for (let index = at; index < at + count; index++) {
        const field = columns[index];
        if (!field.relation) record[field.name] = field.decode(row[index]);
      }
    },
    write(record, row, at, columns) {
      for (let index = at; index < at + count; index++) {
        const field = columns[index];
        if (!field.relation) row[index] = field.update(record[field.name], row[index]);
      }
    },
  };
}
