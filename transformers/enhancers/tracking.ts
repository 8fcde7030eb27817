/**
 * Record tracking. The run time raises an event for each persist, update and removal; this says which models are
 * tracked, and which of their values no entry may show.
 *
 *     class Author extends Model { @Mask age!: number; }
 *
 * gains
 *
 *     static $tracking() { return { tracked: true, masked: ["age"] }; }
 */
import { builtIn, ownBuiltIn } from "../built-ins.js";
import { code } from "../code.js";
import type { FieldDescription, ModelDescription } from "../description.js";
import { defineEnhancer, type ClassEdit } from "../enhancer.js";

export function isMasked(field: FieldDescription): boolean {
  return (builtIn(field, "Mask") ?? builtIn(field, "Hidden")) !== undefined;
}

export const tracking = defineEnhancer({
  name: "tracking",
  priority: 5000,
  enhanceModel(model: ModelDescription, edit: ClassEdit): void {
    const marked = (annotation: string): string[] | undefined => {
      const names = model.fields.filter((field) => ownBuiltIn(field, annotation)).map(({ name }) => name);
      return names.length > 0 ? names : undefined;
    };
    const spec = { tracked: !ownBuiltIn(model, "NoTracking"), masked: marked("Mask"), hidden: marked("Hidden") };
    edit.addMember(code`static $tracking() { return ${spec}; }`);
  },
  status: (models: readonly ModelDescription[]): string[] =>
    models.map((model) => {
      const masked = model.fields.filter(isMasked).map(({ name }) => name);
      return `${model.name}: ${builtIn(model, "NoTracking") ? "not tracked" : "tracked"}${masked.length > 0 ? `, masks [${masked.join(", ")}]` : ""}`;
    }),
});
