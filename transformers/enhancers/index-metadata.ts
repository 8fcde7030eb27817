/**
 * Index metadata.
 *
 *     @Indexed class User extends Model { @Field name!: string; @Field descr!: string; }
 *
 * gains
 *
 *     static $index() { return { indexed: true, fields: ["name", "descr"] }; }
 *     static isIndexed() { return this.$model().isIndexed(); }
 *     static getIndexedFields() { return this.$model().getIndexedFields(); }
 */
import { builtIn, ownBuiltIn, typeInWords } from "../built-ins.js";
import { code } from "../code.js";
import type { ModelDescription } from "../description.js";
import { diagnostic } from "../diagnostics/diagnostic.js";
import { defineEnhancer, type ClassEdit } from "../enhancer.js";

export function indexedFieldsOf(model: ModelDescription): string[] {
  return builtIn(model, "Indexed")
    ? model.fields.filter((field) => builtIn(field, "Field")).map(({ name }) => name)
    : [];
}

export const indexMetadata = defineEnhancer({
  name: "index",
  priority: 5000,
  enhanceModel(model: ModelDescription, edit: ClassEdit): void {
    for (const field of model.fields) {
      const place = builtIn(field, "Field")?.place;
      if (!place || field.origin === "inherited" || (field.generic && model.abstract)) continue;
      const values = { annotation: "Field", model: model.name, field: field.name };
      const isText =
        field.type === "string" ||
        (field.type === "enum" && field.choices!.every((choice) => typeof choice === "string"));
      if (!isText) edit.report(diagnostic("misfit", place, { ...values, type: typeInWords(field), expected: "text" }));
      // A search would tell which records hold a secret.
      else if (builtIn(field, "Hidden"))
        edit.report(diagnostic("misfit", place, { ...values, type: "@Hidden", expected: "a visible field" }));
    }
    const indexed = ownBuiltIn(model, "Indexed");
    const fields = model.fields.filter((field) => ownBuiltIn(field, "Field")).map(({ name }) => name);
    if (indexed ?? fields.length > 0)
      edit.addMember(code`static $index() { return ${{ indexed: indexed && true, fields }}; }`);
    if (model.abstract) return;
    if (indexed && indexedFieldsOf(model).length === 0 && model.fields.every(({ origin }) => origin !== "external")) {
      edit.report(diagnostic("indexIgnored", indexed.place, { model: model.name }));
    }
    for (const name of ["isIndexed", "getIndexedFields"]) {
      if (!edit.hasMember(`static ${name}`)) edit.addMember(`static ${name}() { return this.$model().${name}(); }`);
    }
  },
  status: (models: readonly ModelDescription[]): string[] =>
    models
      .filter((model) => builtIn(model, "Indexed"))
      .map((model) => `Entity ${model.name}: [${indexedFieldsOf(model).join(", ")}]`),
});
