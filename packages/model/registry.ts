import { fieldNamed } from "../query/shape.js";
import { Descriptor } from "./descriptor.js";
import { NotEnhancedError, SchemaError } from "./errors.js";
import type { ModelClass } from "./field-types.js";
import type { Field } from "./field.js";
import type { Steps } from "./steps.js";

interface Registration {
  readonly type: ModelClass;
  readonly name: string;
  readonly id: string;
  descriptor?: Descriptor;
}

const byClass = new WeakMap<object, Registration>();
const byId = new Map<string, Registration>();

/** Moves on when a class takes another's place, so that everything derived from the old one is made again. */
export let generation = 0;

export function register(type: ModelClass, name: string, id: string): void {
  if (byId.has(id)) generation++;
  const registration = { type, name, id };
  byClass.set(type, registration);
  byId.set(id, registration);
}

function describe(registration: Registration): Descriptor {
  return (registration.descriptor ??= new Descriptor(registration.type, registration.name, registration.id));
}

export function descriptorOf(type: object): Descriptor {
  const registration = byClass.get(type);
  if (!registration) throw NotEnhancedError.forClass(typeof type === "function" ? type.name : String(type));
  return registration.descriptor ?? describe(registration);
}

export function registeredModels(): Descriptor[] {
  return [...byId.values()].map(describe);
}

function* resolveTarget(field: Field): Steps<Descriptor> {
  const { id, name, load } = field.spec.target!;
  const loaded: unknown = id !== undefined && byId.has(id) ? undefined : yield load?.();
  if (id === undefined) return descriptorOf(loaded as object);
  const registration = byId.get(id);
  if (registration) return describe(registration);
  const message = `${field.model.name}.${field.name} refers to ${name}, which is not loaded or was not enhanced.`;
  throw new NotEnhancedError(`${message} Build and evaluate that class first.`, { model: name, field: field.name });
}

/** Resolves the relations of `roots`, importing targets that nothing else has. Gives them and all they reach. */
export function* link(roots: readonly Descriptor[]): Steps<Descriptor[]> {
  const reached = new Set(roots);
  for (const model of reached) {
    for (const field of model.relations) {
      const target = yield* resolveTarget(field);
      field.target = target;
      field.storage = target.key.storage;
      reached.add(target);
      if (field.inverse === undefined || fieldNamed(target, field.inverse)) continue;
      const message = `${model.name}.${field.name} is the inverse of ${target.name}.${field.inverse}, which does not exist.`;
      throw new SchemaError(`${message} Build both models again.`, { model: model.name, field: field.name });
    }
  }
  for (const model of reached) model.linked = generation;
  return [...reached];
}
