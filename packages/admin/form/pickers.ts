/** Controls for relations. They list a few candidates, and a search that posts the form lists others. */
import type { ModelFactory } from "../../model/index.js";
import { attributes, hiddenInput, html, type Html } from "../html.js";
import { MAX_SEARCH_LENGTH } from "../http/parameters.js";
import { fetchLabels, fetchRecords, labelsOf, type Labels } from "../records.js";
import { idOf, recordPath, targetOf, type Id, type Site } from "../site.js";
import { text } from "../texts.js";
import type { FormField } from "./controls.js";
import { ACTION_FIELD, COMPANIONS, type Draft } from "./draft.js";
import { select } from "./inputs.js";

const MOST_CANDIDATES = 50;
const MOST_MEMBERS = 100;

interface Candidates {
  readonly labels: Labels;
  readonly search: string;
  readonly total: number;
}

/** The record whose id was asked for comes first, however many others have those digits in their text. */
async function candidatesFor(target: ModelFactory, search: string): Promise<Candidates> {
  const id = search === "" ? undefined : idOf(target, search.replace(/^#(?=\d+$)/, ""));
  const exact = await fetchLabels(target, id === undefined ? [] : [id]);
  const records = await fetchRecords(target, { search, limit: MOST_CANDIDATES });
  const total = records.length < MOST_CANDIDATES ? records.length : await target.count({ search });
  return { labels: new Map([...exact, ...labelsOf(target, records)]), search, total };
}

function finder(
  { property: { name }, label }: FormField,
  { labels, search, total }: Candidates,
  draft: Draft,
): Html | undefined {
  if (search === "" && total <= labels.size && draft.finding !== name) return undefined;
  const prompt = text("findIn", label);
  const box = {
    name: COMPANIONS.find + name,
    value: search,
    maxlength: MAX_SEARCH_LENGTH,
    autofocus: draft.finding === name,
  };
  const count =
    total > labels.size
      ? text("someCandidates", labels.size, total)
      : total === 0
        ? text("noMatches")
        : text("matches", total);
  return html`<div class="finder">
      <input type="search" ${attributes(box)} placeholder="${prompt}" aria-label="${prompt}" />
      ${hiddenInput(COMPANIONS.found + name, search)}
      <button type="submit" name="${ACTION_FIELD}" value="${COMPANIONS.find + name}" formnovalidate>
        ${text("find")}
      </button>
    </div>
    <p class="hint">${count} ${draft.finding === name && text("notSaved")}</p>`;
}

/** Labels for `ids`. Those that repeat get their id. */
async function distinctLabels(target: ModelFactory, ids: readonly Id[], known: Labels): Promise<Labels> {
  const fetched = await fetchLabels(
    target,
    ids.filter((id) => !known.has(id)),
  );
  const labels = ids.map((id) => known.get(id) ?? fetched.get(id) ?? `${target.name}[${id}]`);
  const repeats = (label: string): boolean => labels.indexOf(label) !== labels.lastIndexOf(label);
  return new Map(ids.map((id, at) => [id, repeats(labels[at]) ? `${labels[at]} (#${id})` : labels[at]]));
}

export async function toOnePicker(site: Site, field: FormField, draft: Draft): Promise<Html> {
  const target = targetOf(field.property);
  const candidates = await candidatesFor(target, draft.searches.get(field.property.name) ?? "");
  const current = field.value === "" ? undefined : idOf(target, field.value);
  const ids = [...candidates.labels.keys()];
  if (current !== undefined && !ids.includes(current)) ids.unshift(current);
  const labels = await distinctLabels(target, ids, candidates.labels);
  const linked = current !== undefined && site.models.has(target) && field.errors.length === 0;
  return html`<div class="row">
      ${select(
        field,
        [...labels].map(([id, label]) => [String(id), label]),
      )}
      ${linked && html`<a href="${recordPath(site, target, current)}" title="${labels.get(current)}">${text("open")}</a>`}
    </div>
    ${finder(field, candidates, draft)}`;
}

/** Members that are not listed are left as they are, so a relation of any size can be edited. */
export async function toManyPicker(field: FormField, stored: readonly Id[], draft: Draft): Promise<Html> {
  const { name } = field.property;
  const target = targetOf(field.property);
  const { added = [], removed = [] } = draft.edits.get(name) ?? {};
  const candidates = await candidatesFor(target, draft.searches.get(name) ?? "");
  const members = new Set(stored);
  const chosen = [...stored.slice(0, MOST_MEMBERS), ...removed, ...added];
  const found = [...candidates.labels.keys()];
  const ids = [...new Set(candidates.search === "" ? [...chosen, ...found] : [...found, ...chosen])];
  const boxes = [...(await distinctLabels(target, ids, candidates.labels))].map(([id, label]) => {
    const checked = added.includes(id) || (members.has(id) && !removed.includes(id));
    return html`<label><input type="checkbox" ${attributes({ name, value: id, checked })} /> ${label}</label>
      ${members.has(id) && hiddenInput(COMPANIONS.member + name, String(id))}`;
  });
  const unlisted = stored.length - ids.filter((id) => members.has(id)).length;
  return html`<div
      class="choices"
      id="${field.id}"
      role="group"
      aria-label="${field.label}"
      aria-describedby="${field.id}-notes"
    >
      ${boxes.length > 0 ? boxes : html`<span class="muted">${text(candidates.search === "" ? "noRecords" : "noMatches")}</span>`}
    </div>
    ${unlisted > 0 && html`<p class="hint">${text("someMembers", unlisted)}</p>`} ${finder(field, candidates, draft)}`;
}
