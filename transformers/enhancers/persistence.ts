/**
 * Persistence and finders.
 *
 *     class User extends Model { name!: string; active = true; }
 *
 * becomes
 *
 *     class User extends Model {
 *       static { this.$register("User", "app/src/user.ts#User"); }
 *       name!: string;
 *       active = this.$loading ? this.active : true;
 *       static $fields() { return { contract: 1, fields: [{ name: "name", type: "string" }, …], entity: {} }; }
 *       static $load(record, row, at, field) { record.name = row[at]; record.active = !!row[at + 1]; }
 *       static $write(record, row, at, field) { if (record.name !== row[at]) row[at] = field[at].encode(record.name); … }
 *       static findById(id) { return this.$model().findById(id); }
 *       …
 *     }
 */
import { CONTRACT, HOOKS } from "../../packages/model/contract.js";
import { storageOf } from "../../packages/query/shape.js";
import { columnName, tableName } from "../../packages/sql/naming.js";
import { entityOf, isTransient, layerOf, ownBuiltIn, specOf } from "../built-ins.js";
import { block, code, literal, property, raw, type Code } from "../code.js";
import type { FieldDescription, ModelDescription } from "../description.js";
import { defineEnhancer, type ClassEdit } from "../enhancer.js";

const FINDERS: Readonly<Record<string, string>> = {
  "static findById": "(id) { return this.$model().findById(id); }",
  "static findAll": "(...query) { return this.$model().findAll(query); }",
  "static find": "(...query) { return this.$model().find(query); }",
  "static count": "(...query) { return this.$model().count(query); }",
  "static build": "(values) { return this.$model().build(values); }",
  "static create": "(values) { return this.$model().create(values); }",
  "static delete": "(...query) { return this.$model().deleteWhere(query); }",
  save: "(options) { return this.constructor.$model().save(this, options); }",
  delete: "() { return this.constructor.$model().delete(this); }",
};

/** Types whose value is its own cell. */
const DIRECT = ["string", "number", "int", "decimal", "dateOnly"];

function targetOf({ target }: FieldDescription, model: ModelDescription, edit: ClassEdit): object | undefined {
  if (!target) return undefined;
  const { id, className: name, file, import: imported } = target;
  if (imported)
    return { name, load: code`() => import(${imported.specifier}).then((module) => module${property(imported.name)})` };
  return { name, id, load: file === model.file ? undefined : code`() => ${edit.lazyImport(file)}` };
}

function describe(model: ModelDescription, edit: ClassEdit): Code {
  const { own, refined } = layerOf(model.fields);
  const list = (fields: FieldDescription[]): Code => {
    const specs = fields.map((field) =>
      literal({ ...specOf(field), target: isTransient(field) ? undefined : targetOf(field, model, edit) }),
    );
    return raw(`[${specs.map((spec) => `\n  ${String(spec)},`).join("")}${specs.length > 0 ? "\n" : ""}]`);
  };
  const { table, key, indexes } = entityOf(model);
  const expected = model.fields.filter(({ origin }) => origin === "external").map(({ name }) => name);
  const hooks = HOOKS.map(
    (hook) => [hook, model.methods.filter((method) => ownBuiltIn(method, hook)).map(({ name }) => name)] as const,
  );
  const used = hooks.filter(([, methods]) => methods.length > 0);
  const keyType = model.keyType === "string" ? "string" : undefined;
  const spec = {
    contract: CONTRACT,
    fields: list(own),
    refined: refined.length > 0 ? list(refined) : undefined,
    expected: expected.length > 0 ? expected : undefined,
    hooks: used.length > 0 ? Object.fromEntries(used) : undefined,
    indexes,
    construct:
      model.needsConstruction || model.fields.some((field) => isTransient(field) && field.initialised) || undefined,
    entity: model.abstract
      ? undefined
      : { table, key, keyType, constructorArguments: model.constructorArguments || undefined },
  };
  return code`static $fields() ${block([code`return ${spec};`])}`;
}

function mapRow(model: ModelDescription, edit: ClassEdit): void {
  const loads: Code[] = [];
  const writes: Code[] = [];
  const columns = layerOf(model.fields).own.filter((field) => columnName(specOf(field)) !== undefined);
  columns.forEach((field, index) => {
    if (field.target) return;
    const at = raw(index === 0 ? "at" : `at + ${index}`);
    const value = code`record${property(field.name)}`;
    if (DIRECT.includes(storageOf(field.type, field.choices))) {
      loads.push(code`${value} = row[${at}]${raw(field.absent === "undefined" ? " ?? undefined" : "")};`);
      writes.push(
        code`if (${field.nullable ? code`(${value} ?? null)` : value} !== row[${at}]) row[${at}] = field[${at}].encode(${value});`,
      );
    } else {
      loads.push(
        field.type === "boolean" && !field.nullable
          ? code`${value} = !!row[${at}];`
          : code`${value} = field[${at}].decode(row[${at}]);`,
      );
      writes.push(code`row[${at}] = field[${at}].update(${value}, row[${at}]);`);
    }
  });
  if (loads.length === 0) return;
  edit.addMember(code`static $load(record, row, at, field) ${block(loads)}`);
  edit.addMember(code`static $write(record, row, at, field) ${block(writes)}`);
}

/** A load may have to run the constructors, for `#private` fields. Then nothing else in them may run. */
function guardConstruction(model: ModelDescription, edit: ClassEdit): void {
  for (const field of model.fields) {
    if (!field.declaration || isTransient(field)) continue;
    // Model's constructor has made the handle or the list, and a bare declaration would reset it.
    const preset = field.lazy ?? field.generic ?? field.type === "toMany";
    if (field.declaration.initializer ?? preset)
      edit.initialise(field.name, code`this${property(field.name)}`, "this.$loading");
  }
  const stored = (name: string): boolean => model.fields.some((field) => field.name === name && !isTransient(field));
  edit.guardConstructor("new.target.$bare", (field) =>
    stored(field) ? "new.target.$bare && new.target.$loading" : undefined,
  );
}

export const persistence = defineEnhancer({
  name: "persistence",
  priority: 5000,
  enhanceModel(model: ModelDescription, edit: ClassEdit): void {
    edit.addMember(describe(model, edit));
    mapRow(model, edit);
    guardConstruction(model, edit);
    if (model.abstract) return;
    edit.onDefined(code`this.$register(${model.name}, ${model.id});`);
    for (const [name, rest] of Object.entries(FINDERS)) if (!edit.hasMember(name)) edit.addMember(name + rest);
  },
  status: (models: readonly ModelDescription[]): string[] =>
    models.map(
      (model) =>
        `${model.name}: table ${tableName(model.name, entityOf(model).table)}, ${model.fields.filter((field) => !isTransient(field)).length} fields`,
    ),
});
