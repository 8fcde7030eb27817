import { DatabaseError, type ModelFactory } from "../../model/index.js";
import { history, type Entry } from "../../tracking/index.js";
import { display, displayer, moment } from "../display.js";
import { html, type Html } from "../html.js";
import { pageNumber } from "../http/parameters.js";
import { heading, page, pager, recordTabs } from "../layout.js";
import { existing, findRecord, labelOf } from "../records.js";
import { ownProperties, recordPath, withParameters, type Id, type Visit } from "../site.js";
import { fieldLabel, text } from "../texts.js";

const EVENTS = { "POST PERSIST": "persisted", "POST UPDATE": "updated", "POST REMOVE": "removed" } as const;
const MOST_RELATED = 20;

/** Undefined where the database has no `tableLog()`. */
async function entriesOf({ site }: Visit, model: ModelFactory, id: Id): Promise<Entry[] | undefined> {
  try {
    return await history(site.models.get(model)!, id);
  } catch (error) {
    if (error instanceof DatabaseError && error.message.includes("tableLog()")) return undefined;
    throw error;
  }
}

/** Puts the members that the other side lacks first, so that a long list is not cut before the difference. */
function differenceFirst(side: unknown, other: unknown): unknown {
  if (!Array.isArray(side) || !Array.isArray(other)) return side;
  const shared = new Set(other);
  return [...side.filter((id) => !shared.has(id)), ...side.filter((id) => shared.has(id))];
}

/** The table rows for one field, by entry. The field may since have left the model. */
async function rowsOf({ site }: Visit, model: ModelFactory, name: string, entries: Entry[]): Promise<Map<Entry, Html>> {
  const property = model.properties.find((candidate) => candidate.name === name);
  const changed = entries.filter(({ changes }) => Object.hasOwn(changes, name));
  const pairs = changed.map(
    ({
      changes: {
        [name]: { from, to },
      },
    }) => (property?.type === "toMany" ? [differenceFirst(from, to), differenceFirst(to, from)] : [from, to]),
  );
  const show =
    property && !property.masked
      ? await displayer(site, model, property, pairs.flat(), { most: MOST_RELATED })
      : (value: unknown) => display(model, undefined, value);
  const row = ([from, to]: unknown[]): Html =>
    html`<tr>
      <th scope="row">${fieldLabel(model.name, name)}</th>
      <td class="from">${show(from)}</td>
      <td>${show(to)}</td>
    </tr>`;
  return new Map(changed.map((entry, at) => [entry, row(pairs[at])]));
}

async function timeline(visit: Visit, model: ModelFactory, entries: Entry[]): Promise<Html> {
  const own = ownProperties(model);
  const withheld = model.properties.filter((property) => !own.includes(property)).map(({ name }) => name);
  const changed = entries.flatMap(({ changes }) => Object.keys(changes));
  const names = [...new Set([...own.map(({ name }) => name), ...changed])].filter((name) => !withheld.includes(name));
  const fields = await Promise.all(names.map((name) => rowsOf(visit, model, name, entries)));
  const items = entries.map((entry) => {
    const rows = fields.flatMap((field) => field.get(entry) ?? []);
    const changes = html`<table class="changes">
      <thead>
        <tr>
          ${(["field", "from", "to"] as const).map((key) => html`<th scope="col">${text(key)}</th>`)}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>`;
    const event = EVENTS[entry.event];
    return html`<li class="card">
      <h2><span class="badge ${event}">${text(event)}</span> ${entry.actor} ${moment(entry.at)}</h2>
      ${rows.length > 0 && changes}
    </li>`;
  });
  return html`<ol class="timeline">
    ${items}
  </ol>`;
}

/** Newest first. A deleted record keeps this page. */
export async function historyPage(visit: Visit, model: ModelFactory, id: Id): Promise<Response> {
  const { site, query } = visit;
  const asked = pageNumber(query);
  const record = await findRecord(model, id);
  const stored = await entriesOf(visit, model, id);
  const entries = stored?.toReversed() ?? [];
  const title = record || entries.length === 0 ? labelOf(model, existing(record)) : `${model.name}[${id}]`;
  const last = Math.max(1, Math.ceil(entries.length / site.pageSize));
  const current = Math.min(asked, last);
  const shown = entries.slice((current - 1) * site.pageSize, current * site.pageSize);
  const blank = text(model.tracked ? (stored ? "noEntries" : "noHistory") : "untracked");
  const content = html`${heading(visit, model, title)} ${record && recordTabs(visit, model, id, "history")}
  ${shown.length > 0 ? await timeline(visit, model, shown) : html`<p class="card blank">${blank}</p>`}
  ${pager(current, last, (number) => withParameters(recordPath(site, model, id, "history"), { page: number }))}`;
  return page(visit, { title: `${text("history")} · ${title}`, model, content });
}
