import { storageOf, type FieldShape, type ModelShape } from "../../packages/query/shape.js";
import { columnName, joinTableOf, tableName } from "../../packages/sql/naming.js";
import { entityOf, isTransient, specOf } from "../built-ins.js";
import type { FieldDescription, ModelDescription } from "../description.js";
import { indexedFieldsOf } from "../enhancers/index-metadata.js";

/** Whether a field has a column or a relation. One from a package whose type cannot be stored must be `@Transient` there. */
export function isStored(field: FieldDescription): boolean {
  return !isTransient(field) && field.type !== "unknown";
}

/** All the models that the build knows, with the shapes that the run time will give them. */
export class Project {
  readonly #byId: Map<string, ModelDescription>;
  readonly #shapes = new Map<string, ModelShape>();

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
    return id === undefined ? undefined : this.#byId.get(id);
  }

  descendantsOf({ id }: ModelDescription): ModelDescription[] {
    return this.models.filter((model) => model.bases.includes(id));
  }

  /** Whether a package may have annotated the model in ways that the build cannot see. */
  isPartial(model: ModelDescription): boolean {
    return model.external || model.bases.some((id) => !this.#byId.has(id) || this.#byId.get(id)!.external);
  }

  shapeOf(model: ModelDescription): ModelShape {
    const known = this.#shapes.get(model.id);
    if (known) return known;
    const entity = entityOf(model);
    const table = tableName(model.name, entity.table);
    const keyType = (of: ModelDescription): "int" | "string" => (of.keyType === "string" ? "string" : "int");
    const key: FieldShape = {
      name: "id",
      type: keyType(model),
      storage: keyType(model),
      nullable: false,
      column: entity.key ?? "id",
    };
    const fields = model.fields.filter(isStored).map((field): FieldShape => {
      const spec = specOf(field);
      const target = this.model(field.target?.id);
      const targetShape = (): ModelShape | undefined => target && this.shapeOf(target);
      return {
        ...spec,
        storage: storageOf(spec.type, spec.choices, target && keyType(target)),
        nullable: field.nullable,
        column: columnName(spec),
        joinTable: joinTableOf(table, spec),
        get target() {
          return targetShape();
        },
      };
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
