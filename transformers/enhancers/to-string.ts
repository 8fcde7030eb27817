/**
 * `toString`.
 *
 *     @ToString("{brand} {type}") class Car extends Model { brand!: string; type!: string; }
 *
 * gains
 *
 *     static $label() { return { template: ["", "brand", " ", "type", ""] }; }
 *     toString() { return this.constructor.$model().label(this); }
 */
import { builtIn, ownBuiltIn } from "../built-ins.js";
import { code } from "../code.js";
import type { ModelDescription } from "../description.js";
import { diagnostic } from "../diagnostics/diagnostic.js";
import { defineEnhancer, type ClassEdit } from "../enhancer.js";

/** Splits a template into text alternating with paths. `{{` and `}}` are the braces themselves. Undefined if a brace is alone. */
export function parseTemplate(template: string): string[] | undefined {
  const parts = [""];
  for (const [whole, path] of template.matchAll(/\{\{|\}\}|\{([^{}]+)\}|[^]/g)) {
    if (path !== undefined) parts.push(path.trim(), "");
    else if (whole === "{" || whole === "}") return undefined;
    else parts[parts.length - 1] += whole[0];
  }
  return parts;
}

export const toString = defineEnhancer({
  name: "toString",
  priority: 5000,
  enhanceModel(model: ModelDescription, edit: ClassEdit): void {
    const annotation = ownBuiltIn(model, "ToString");
    const text = annotation?.args[0]?.value;
    const fields = model.fields.filter((field) => ownBuiltIn(field, "ToString")).map(({ name }) => name);
    if (typeof text === "string") {
      const template = parseTemplate(text);
      if (!template) edit.report(diagnostic("badTemplate", annotation!.place, { model: model.name }));
      edit.addMember(code`static $label() { return ${{ template }}; }`);
    } else if (fields.length > 0) edit.addMember(code`static $label() { return ${{ fields }}; }`);
    if (!model.abstract && !edit.hasMember("toString"))
      edit.addMember("toString() { return this.constructor.$model().label(this); }");
  },
  status: (models: readonly ModelDescription[]): string[] =>
    models.map((model) => {
      const fields = model.fields.filter((field) => builtIn(field, "ToString")).map(({ name }) => `{${name}}`);
      const form =
        (builtIn(model, "ToString")?.args[0]?.value as string | undefined) ??
        (fields.join(" ") || `${model.name}[{id}]`);
      return `${model.name}: ${model.members.includes("toString") ? "its own" : form}`;
    }),
});
