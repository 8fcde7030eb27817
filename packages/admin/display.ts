/** Values as people read them, outside a control. */
import type { ModelFactory, ModelProperty } from "../model/index.js";
import { html, type Html } from "./html.js";
import { fetchLabels, recordLinks, shortened } from "./records.js";
import { isRelation, targetOf, type Id, type Site } from "./site.js";
import { choiceLabel, text } from "./texts.js";

export const MASKED = html`<span class="muted">********</span>`;

export function nothing(): Html {
  return html`<span class="muted" role="img" aria-label="${text("none")}">–</span>`;
}

/** In UTC, since the server does not know the reader's zone. */
export function moment(date: Date, exact = false): Html {
  const iso = date.toJSON() as string | null;
  if (iso === null) return html`${String(date)}`;
  const shown = iso.slice(0, exact && date.getUTCMilliseconds() > 0 ? -1 : -5);
  const [day, time] = shown.split("T");
  return html`<time datetime="${iso}"
    ><span class="day">${day}</span> ${time}&nbsp;<span class="muted">UTC</span></time
  >`;
}

/** Shows a value that is no relation. Without `length` it is shown whole. */
export function display(
  model: ModelFactory,
  property: ModelProperty | undefined,
  value: unknown,
  length?: number,
): Html {
  if (value === null || value === undefined) return nothing();
  if (value instanceof Date) return moment(value, length === undefined);
  if (value instanceof Uint8Array) return html`${text("bytes", value.length)}`;
  if (property?.type === "enum") return html`<span class="badge">${choiceLabel(model.name, property, value)}</span>`;
  if (typeof value === "boolean")
    return html`<span class="badge ${value && "on"}">${text(value ? "yes" : "no")}</span>`;
  if (value === "") return html`<em class="muted">${text("empty")}</em>`;
  if (typeof value === "object") return html`<code>${shortened(JSON.stringify(value), length ?? Infinity)}</code>`;
  return html`<span class="text">${shortened(String(value), length ?? Infinity)}</span>`;
}

function idsIn(value: unknown): Id[] {
  return [value ?? []].flat() as Id[];
}

/**
 * Prepares to show `values` of one property, where a relation's are ids or lists of them. The labels of the first `most`
 * in each list are fetched together, so the number of statements does not depend on the number of values.
 */
export async function displayer(
  site: Site,
  model: ModelFactory,
  property: ModelProperty,
  values: readonly unknown[],
  { most, length }: { most: number; length?: number },
): Promise<(value: unknown) => Html> {
  if (!isRelation(property)) return (value) => display(model, property, value, length);
  const target = targetOf(property);
  // History may hold values from a time when the field had another type.
  const kind = target.properties[0].type === "string" ? "string" : "number";
  const wanted = values.flatMap((value) => idsIn(value).slice(0, most)).filter((id) => typeof id === kind);
  const labels = await fetchLabels(target, [...new Set(wanted)]);
  return (value) => {
    const ids = idsIn(value);
    return ids.length === 0 ? nothing() : recordLinks(site, target, ids.slice(0, most), labels, ids.length);
  };
}
