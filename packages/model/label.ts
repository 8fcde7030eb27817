import { ManyHandle, RefHandle } from "./handles.js";
import type { Slots } from "./layers.js";
import { mask, maskedCopy, textOf } from "./masking.js";
import { stateOf, stateOfValue, type Instance } from "./state.js";

/** Records whose label is being made, so that two that name each other come to an end. */
const underWay = new Set<Instance>();

/** The text for a dotted path of a template. A relation that is not loaded shows its id: a label never queries. */
function show(record: Instance, path: string): string {
  let value: unknown = record;
  for (const name of stateOf(record).model.all.has(path) ? [path] : path.split(".")) {
    if (typeof value !== "object" || value === null) return "";
    const model = stateOfValue(value)?.model;
    const field = model?.field(name);
    // A getter could hand out a masked field.
    const hides = model && !field && [...model.all.values()].some(({ masked }) => masked);
    value = ((hides ? maskedCopy(value as Instance) : value) as Slots)[name];
    if (field?.masked) return mask(value) ?? "";
    if (value instanceof ManyHandle) value = value.known.join(", ");
    if (!(value instanceof RefHandle)) continue;
    value = value.value;
    if (typeof value !== "object")
      return path.endsWith(".id") ? textOf(value) : `${field?.spec.target?.name}[${textOf(value)}]`;
  }
  return textOf(value);
}

/** The work of `toString()`. The nearest class with a `@ToString` decides the form. */
export function labelOf(record: Instance): string {
  const { name, behaviour } = stateOf(record).model;
  const { labels } = behaviour;
  if (labels.length === 0 || underWay.has(record)) return `${name}[${record.id ?? ""}]`;
  underWay.add(record);
  try {
    const { template } = labels[labels.length - 1];
    if (template) return template.map((part, at) => (at % 2 === 0 ? part : show(record, part))).join("");
    const fields = new Set(labels.flatMap((label) => label.fields ?? []));
    return [...fields]
      .map((field) => show(record, field))
      .filter(Boolean)
      .join(" ");
  } finally {
    underWay.delete(record);
  }
}
