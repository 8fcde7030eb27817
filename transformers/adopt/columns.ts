import type { PropertyDeclaration } from "ts-morph";
import { columnNameOf, columnOptions, fieldTypeOf, initialValueOf } from "./column-types.js";
import { literalOf, optionsOf, refuseOptions, textOf, useNamed, type Use } from "./decorators.js";
import type { FieldPlan } from "./field-plan.js";
import { Unconvertible } from "./findings.js";
import { ours } from "./source-edits.js";

export const COLUMNS = ["Column", "CreateDateColumn", "UpdateDateColumn", "VersionColumn"];

const REFUSED_OPTIONS = {
  transformer:
    "a transformer has no counterpart. Store the column's own value, and convert it in a getter and a setter.",
  primary: "write primary: true in place, so that the key can be found.",
  array: "a native array has no counterpart, since a model stores arrays as JSON.",
  asExpression: "a model cannot hold a generated column. Use a getter.",
  onUpdate: "set the field in a @PreUpdate method in place of onUpdate.",
};

const REFUSED_INDEXES = {
  where: "a partial index has no counterpart. The database keeps the one that it has.",
  spatial: "a spatial index has no counterpart. The database keeps the one that it has.",
  fulltext: "for full-text search, use @Indexed and @Field.",
};

export function isUniqueIndex(use: Use): boolean {
  const options = optionsOf(use);
  refuseOptions(options, REFUSED_INDEXES);
  return use.name === "Unique" || literalOf(options.get("unique")) === true;
}

/** Takes over the `@Index` and `@Unique` decorators of a property. */
export function planIndexes(plan: FieldPlan, uses: readonly Use[]): void {
  for (const use of uses.filter(({ name }) => name === "Index" || name === "Unique")) {
    if (isUniqueIndex(use)) plan.unique = [];
    else plan.index = true;
  }
}

export function planColumn(property: PropertyDeclaration, uses: readonly Use[]): FieldPlan {
  const use = useNamed(uses, ...COLUMNS)!;
  const { options, type: given } = columnOptions(use);
  refuseOptions(options, REFUSED_OPTIONS);
  const flag = (name: string): unknown => literalOf(options.get(name));
  const frozen = ["insert", "update"].find((name) => flag(name) === false);
  if (frozen) throw new Unconvertible(options.get(frozen)!, `${frozen}: false has no counterpart. Make it readonly.`);

  const stamped = use.name.endsWith("DateColumn");
  const type = fieldTypeOf(property, given ?? (stamped ? "datetime" : undefined), options);
  const fallback = options.get("default");
  const plan: FieldPlan = {
    property,
    uses,
    column: columnNameOf(property, options),
    type: type.text,
    nullable: flag("nullable") === true,
    unique: flag("unique") === true ? [] : undefined,
    initial: fallback && !stamped && !property.hasInitializer() ? initialValueOf(property, fallback, type) : undefined,
    annotations: [],
    notes: type.note ? [type.note] : [],
    comment: textOf(options.get("comment")),
    touched: use.name === "UpdateDateColumn",
  };
  planIndexes(plan, uses);
  if (stamped) plan.initial = "new Date()";
  if (use.name === "VersionColumn") {
    plan.annotations.push(`@${ours("Version")}`);
    // TypeORM counts from 1.
    plan.initial = "1";
  }
  const generator = useNamed(uses, "Generated");
  const strategy = generator ? (textOf(generator.args[0]) ?? "increment") : flag("generated");
  if (strategy === "uuid") plan.initial = "crypto.randomUUID()";
  else if (strategy) throw new Unconvertible(generator?.node ?? use.node, "only a model's key is counted up.");
  const length = Number(flag("length"));
  if (length > 0 && property.getType().getNonNullableType().isString() && !type.text)
    plan.annotations.push(`@${ours("MaxSize")}(${length})`);
  if (flag("select") === false) {
    plan.annotations.push(`@${ours("Hidden")}`);
    plan.notes.push("select: false became @Hidden. The field now loads, but stays out of toJSON and the logs.");
  }
  return plan;
}
