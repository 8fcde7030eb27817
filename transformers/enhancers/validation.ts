/**
 * Validation.
 *
 *     class User extends Model { @Required @MaxSize(40) name!: string; age?: number; }
 *     v.required(city);
 *
 * becomes
 *
 *     static $rules($record, $check, $field) {
 *       if ($check.field($field[0], $record.name)) {
 *         $check.required($record.name);
 *         $check.maxSize($record.name, 40);
 *       }
 *       $check.field($field[1], $record.age);
 *     }
 *     v.key("city").required(city);
 */
import { isBuiltIn, isTransient, layerOf, RULES } from "../built-ins.js";
import { block, code, expression, join, property, raw, type Code } from "../code.js";
import type { AnnotationDescription, FieldDescription, FileDescription, ModelDescription } from "../description.js";
import { defineEnhancer, type ClassEdit, type FileEdit } from "../enhancer.js";

export function isRule(annotation: AnnotationDescription): boolean {
  return annotation.rule !== undefined || (isBuiltIn(annotation) && Object.hasOwn(RULES, annotation.name));
}

function checksOf(field: FieldDescription, index: number): Code[] {
  const rules = field.annotations.filter((annotation) => isRule(annotation) && !annotation.inherited);
  if (isTransient(field) && rules.length === 0) return [];
  const value =
    field.target && !isTransient(field) ? code`$check.related($field[${index}])` : code`$record${property(field.name)}`;
  const start = code`$check.field($field[${index}], ${value})`;
  const calls = rules.map(({ name, rule, args }) => {
    const operands = [value, ...(rule ? [rule, ...args] : args).map(expression)];
    return code`$check.${raw(rule ? "custom" : RULES[name])}(${join(operands, ", ")});`;
  });
  return [calls.length > 0 ? code`if (${start}) ${block(calls)}` : code`${start};`];
}

/** `this.user?.name` gives `user.name`. */
function keyOf(source: string): string {
  return source
    .replace(/\s+/g, " ")
    .replace(/(?<=[\w\])])[?!]\./g, ".")
    .replace(/^this\.#?/, "");
}

export const validation = defineEnhancer({
  name: "validation",
  priority: 5000,
  enhanceModel(model: ModelDescription, edit: ClassEdit): void {
    const { own, refined } = layerOf(model.fields);
    const checks = [...own, ...refined].flatMap(checksOf);
    if (checks.length > 0) edit.addMember(code`static $rules($record, $check, $field) ${block(checks)}`);
  },
  enhanceFile(file: FileDescription, edit: FileEdit): void {
    for (const { rule, receiver, optional, args } of file.validationCalls) {
      const keys = args.slice(0, rule === "equals" ? 2 : 1).map((source) => code`${keyOf(source)}`);
      edit.wrapExpression(receiver, { after: code`${raw(optional ? "?." : ".")}key(${join(keys, ", ")})` });
    }
  },
  status: (models: readonly ModelDescription[]): string[] =>
    models.flatMap((model) => {
      const ruled = model.fields.map(
        (field) => [field.name, field.annotations.filter(isRule).map(({ name }) => `@${name}`)] as const,
      );
      const parts = ruled.filter(([, rules]) => rules.length > 0).map(([name, rules]) => `${name} ${rules.join(" ")}`);
      return parts.length > 0 ? [`${model.name}: ${parts.join(", ")}`] : [];
    }),
});
