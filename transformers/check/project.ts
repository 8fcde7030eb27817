import { storageOf, type FieldShape, type ModelShape, type StorageType } from "../../packages/query/shape.js";
import { columnName, joinTableOf, tableName } from "../../packages/sql/naming.js";
import { entityOf, isTransient, specOf } from "../built-ins.js";
import type { FieldDescription, ModelDescription } from "../description.js";
import { indexedFieldsOf } from "../enhancers/index-metadata.js";

/** Whether a field has a column or a relation. One from a package whose type cannot be stored must be `@Transient` there. */
export function isStored(field: FieldDescription): boolean {
  return !isTransient(field) && field.type !== "unknown";
}

function keyType(model: ModelDescription): "int" | "string" {
  return model.keyType === "string" ? "string" : "int";
}

function storedFormOf(field: FieldDescription, table: string, targetKey: StorageType | undefined): FieldShape {
  const spec = specOf(field);
  return Object.assign(spec, {
    storage: storageOf(spec.type, spec.choices, targetKey),
    nullable: field.nullable,
    column: columnName(spec),
    joinTable: joinTableOf(table, spec),
  });
}

/** Makes its target's shape on demand, since models refer to each other in circles. */
class Relation {
  readonly #project: Project;
  readonly #target: ModelDescription;

  constructor(project: Project, target: ModelDescription) {
    this.#project = project;
    this.#target = target;
  }

  get target(): ModelShape {
    return this.#project.shapeOf(this.#target);
  }
}

/** What some work asked of a project, with the answers. A file that was not read again keeps its very descriptions. */
interface Consulted {
  readonly models: Map<string, ModelDescription | undefined>;
  readonly descendants: Map<string, readonly ModelDescription[]>;
}

export type Kept<Subject extends object, T> = WeakMap<Subject, [T, Consulted]>;

/** All the models that the build knows, with the shapes that the run time will give them. */
export class Project {
  readonly #byId: Map<string, ModelDescription>;
  readonly #shapes = new Map<string, ModelShape>();
  readonly #descendants = new Map<string, ModelDescription[]>();
  #consulted: Consulted | undefined;

  constructor(
    /** The project's own, abstract ones too. */
    readonly models: readonly ModelDescription[],
    externals: readonly ModelDescription[],
  ) {
    this.#byId = new Map([...externals, ...models].map((model) => [model.id, model]));
  }

  get concrete(): ModelDescription[] {
    return this.models.filter((model) => !model.abstract);
  }

  model(id: string | undefined): ModelDescription | undefined {
    if (id === undefined) return undefined;
    const model = this.#byId.get(id);
    this.#consulted?.models.set(id, model);
    return model;
  }

  descendantsOf({ id }: Pick<ModelDescription, "id">): readonly ModelDescription[] {
    if (!this.#descendants.has(id))
      this.#descendants.set(
        id,
        this.models.filter((model) => model.bases.includes(id)),
      );
    this.#consulted?.descendants.set(id, this.#descendants.get(id)!);
    return this.#descendants.get(id)!;
  }

  /**
   * Gives the result of `work` on `subject`. In watch mode that is the one in `kept` from an earlier state of the project,
   * if every model that the work looked at is still the same.
   */
  recall<Subject extends object, T>(kept: Kept<Subject, T>, subject: Subject, work: () => T): T {
    const known = kept.get(subject);
    if (known && this.#agreesWith(known[1])) return known[0];
    const consulted = (this.#consulted = { models: new Map(), descendants: new Map() });
    try {
      const result = work();
      kept.set(subject, [result, consulted]);
      return result;
    } finally {
      this.#consulted = undefined;
    }
  }

  #agreesWith({ models, descendants }: Consulted): boolean {
    const same = (a: readonly unknown[], b: readonly unknown[]): boolean =>
      a.length === b.length && a.every((item, at) => item === b[at]);
    for (const [id, model] of models) if (this.#byId.get(id) !== model) return false;
    return [...descendants].every(([id, list]) => same(this.descendantsOf({ id }), list));
  }

  /** Whether a package may have annotated the model in ways that the build cannot see. */
  isPartial(model: ModelDescription): boolean {
    return model.external || model.bases.some((id) => this.model(id)?.external ?? true);
  }

  shapeOf(model: ModelDescription): ModelShape {
    this.#consulted?.models.set(model.id, model);
    const known = this.#shapes.get(model.id);
    if (known) return known;
    const entity = entityOf(model);
    const table = tableName(model.name, entity.table);
    const key: FieldShape = {
      name: "id",
      type: keyType(model),
      storage: keyType(model),
      nullable: false,
      column: entity.key ?? "id",
    };
    const fields = model.fields.filter(isStored).map((field): FieldShape => {
      const target = this.model(field.target?.id);
      const stored = storedFormOf(field, table, target && keyType(target));
      return target ? Object.assign(new Relation(this, target), stored) : stored;
    });
    const indexes = [...model.bases.flatMap((id) => this.model(id) ?? []), model].flatMap(
      (owner) => entityOf(owner).indexes ?? [],
    );
    const columns = [key, ...fields.filter(({ column }) => column !== undefined)];
    const shape = { name: model.name, table, key, fields, columns, indexes, indexedFields: indexedFieldsOf(model) };
    this.#shapes.set(model.id, shape);
    return shape;
  }
}
