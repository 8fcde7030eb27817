/** Reads records, and names them. */
import { oneOf, type AnyModel, type ModelFactory, type ModelProperty } from "../model/index.js";
import { html, type Html } from "./html.js";
import { Refusal } from "./http/refusal.js";
import { ownProperties, recordPath, type Id, type Site } from "./site.js";
import { text } from "./texts.js";

const MAX_LABEL_LENGTH = 100;

/** Records' labels by id. */
export type Labels = ReadonlyMap<Id, string>;

export function valueOf(record: AnyModel, { name }: ModelProperty): unknown {
  return (record as unknown as Record<string, unknown>)[name];
}

/** The id in a to-one, which holds a record or a `Ref`. */
export function referenceOf(record: AnyModel, property: ModelProperty): Id | null {
  return (valueOf(record, property) as { id?: Id | null } | null | undefined)?.id ?? null;
}

export function shortened(whole: string, length: number): string {
  return whole.length > length ? `${whole.slice(0, length).replace(/[\ud800-\udbff]$/, "")}…` : whole;
}

export function labelOf(model: ModelFactory, record: AnyModel): string {
  return shortened(String(record).trim(), MAX_LABEL_LENGTH) || `${model.name}[${record.id}]`;
}

/** Fetches with each `Ref` loaded, since `toString()` may name it and never queries. */
export function fetchRecords(model: ModelFactory, options: Parameters<ModelFactory["fetch"]>[0]): Promise<AnyModel[]> {
  const references = ownProperties(model).filter(({ type, lazy }) => type === "toOne" && lazy);
  return model.fetch({ ...options, include: references.map(({ name }) => name) });
}

export async function findRecord(model: ModelFactory, id: Id): Promise<AnyModel | undefined> {
  return (await fetchRecords(model, { where: { id } }))[0];
}

export function existing(record: AnyModel | null | undefined): AnyModel {
  if (record) return record;
  throw new Refusal(404, "noRecord");
}

export function labelsOf(model: ModelFactory, records: readonly AnyModel[]): Labels {
  return new Map(records.map((record) => [record.id, labelOf(model, record)]));
}

export async function fetchLabels(model: ModelFactory, ids: readonly Id[]): Promise<Labels> {
  return labelsOf(model, ids.length === 0 ? [] : await fetchRecords(model, { where: { id: oneOf(ids) } }));
}

/** A related record: a link if it exists and its model has pages. */
export function recordLink(site: Site, model: ModelFactory, id: Id, labels: Labels): Html {
  const label = labels.get(id);
  return label !== undefined && site.models.has(model)
    ? html`<a href="${recordPath(site, model, id)}">${label}</a>`
    : html`${label ?? `${model.name}[${id}]`}`;
}

/** The records `ids`, and how many more there are of `total`. */
export function recordLinks(site: Site, model: ModelFactory, ids: readonly Id[], labels: Labels, total: number): Html {
  const links = ids.map((id, at) => html`${at > 0 && ", "}${recordLink(site, model, id, labels)}`);
  return html`${links}${total > ids.length && html` <span class="muted">${text("more", total - ids.length)}</span>`}`;
}
