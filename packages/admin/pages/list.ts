import { has, type AnyModel, type Filter, type ModelFactory, type ModelProperty } from "../../model/index.js";
import { display, displayer, MASKED, nothing } from "../display.js";
import { attributes, hiddenInput, html, type Html } from "../html.js";
import { MAX_SEARCH_LENGTH, pageNumber, searchText } from "../http/parameters.js";
import { Refusal } from "../http/refusal.js";
import { outcomeNotice, page, pager } from "../layout.js";
import { fetchLabels, fetchRecords, labelOf, labelsOf, recordLink, valueOf } from "../records.js";
import {
  idOf,
  isRelation,
  listPath,
  ownProperties,
  recordPath,
  targetOf,
  type Parameters,
  type Visit,
} from "../site.js";
import { fieldLabel, modelLabel, recordCount, text } from "../texts.js";

const CELL = { most: 3, length: 80 };
/** A column with more characters than this gets room, before the table squeezes it to a word a line. */
const LONG_CELL = 24;
const NUMERIC = ["int", "number", "bigint", "decimal"];

interface Order {
  readonly property: ModelProperty;
  readonly descending: boolean;
}

/** `?order=name`, `name asc`, `name desc` or `-name`. */
function orderOf(model: ModelFactory, given: string): Order {
  const [, minus, name, direction] = /^(-?)(.+?)(?: (asc|desc))?$/i.exec(given || "id") ?? [];
  const property = model.properties.find((candidate) => candidate.name === name && candidate.sortable);
  if (!property) throw new Refusal(400, "badParameter", "order");
  return { property, descending: minus === "-" || direction?.toLowerCase() === "desc" };
}

/** `?by=author&id=3` keeps the records whose relation holds that record. */
async function filterOf(
  { site, query }: Visit,
  model: ModelFactory,
): Promise<{ where?: Filter<AnyModel>; note?: Html }> {
  if (!query.has("by")) return {};
  const property = ownProperties(model).find((candidate) => candidate.name === query.get("by"));
  if (!property || !isRelation(property)) throw new Refusal(400, "badParameter", "by");
  const target = targetOf(property);
  const id = idOf(target, query.get("id") ?? "");
  if (id === undefined) throw new Refusal(400, "badParameter", "id");
  const link = recordLink(site, target, id, await fetchLabels(target, [id]));
  return {
    where: { [property.name]: property.type === "toMany" ? has(id) : id },
    note: html` · ${fieldLabel(model.name, property.name)}: ${link}`,
  };
}

/** The cells of one column. */
async function cellsOf(
  { site }: Visit,
  model: ModelFactory,
  property: ModelProperty,
  records: AnyModel[],
): Promise<Html[]> {
  if (property.masked)
    return records.map((record) => ((valueOf(record, property) ?? null) === null ? nothing() : MASKED));
  if (property.type === "toMany") {
    const members = await model.relatedIds(
      property.name,
      records.map(({ id }) => id),
    );
    const show = await displayer(site, model, property, [...members.values()], CELL);
    return records.map(({ id }) => show(members.get(id)));
  }
  const values = records.map((record) => valueOf(record, property));
  if (property.type !== "toOne") return values.map((value) => display(model, property, value, CELL.length));
  const target = targetOf(property);
  const loaded = property.lazy ? await Promise.all(values.map((ref) => (ref as { load(): unknown }).load())) : values;
  return (loaded as (AnyModel | null | undefined)[]).map((related) =>
    related ? recordLink(site, target, related.id, labelsOf(target, [related])) : nothing(),
  );
}

async function table(
  visit: Visit,
  model: ModelFactory,
  records: AnyModel[],
  order: Order,
  kept: Parameters,
): Promise<Html> {
  const { site } = visit;
  const properties = ownProperties(model).filter((property, at) => at === 0 || !property.generated);
  const named = properties.find(({ type, masked, generated }) => type === "string" && !masked && !generated);
  const columns = await Promise.all(properties.map((property) => cellsOf(visit, model, property, records)));
  const labels = properties.map(({ name }) => fieldLabel(model.name, name));
  const kinds = properties.map(({ type }, at) => {
    if (at === 0 || NUMERIC.includes(type)) return at === 0 ? "key" : "numeric";
    return (
      columns[at].some((cell) => String(cell).replace(/<[^>]*>/g, "").length > LONG_CELL) && type !== "date" && "long"
    );
  });

  const headers = properties.map((property, at) => {
    const sorted = property === order.property && (order.descending ? "descending" : "ascending");
    const href = listPath(site, model, { ...kept, order: property.name + (sorted === "ascending" ? " desc" : "") });
    const label = property.sortable ? html`<a href="${href}">${labels[at]}</a>` : labels[at];
    return html`<th ${attributes({ scope: "col", class: kinds[at], "aria-sort": sorted })}>${label}</th>`;
  });
  const rows = records.map((record, row) => {
    const [href, title] = [recordPath(site, model, record.id), labelOf(model, record)];
    const cells = properties.map((property, at) => {
      const cell = columns[at][row];
      // One stop for the Tab key in each row.
      const link = attributes(at === 0 ? { href, title } : { href, class: "name", tabindex: -1 });
      const content = at === 0 || property === named ? html`<a ${link}>${cell}</a>` : cell;
      return html`<td ${attributes({ class: kinds[at], "data-label": labels[at] })}><div>${content}</div></td>`;
    });
    return html`<tr>
      ${cells}
    </tr>`;
  });
  return html`<div class="card scroller" role="region" aria-label="${modelLabel(model.name)}" tabindex="0">
    <table class="list">
      <thead>
        <tr>
          ${headers}
        </tr>
      </thead>
      <tbody>
        ${rows}
      </tbody>
    </table>
  </div>`;
}

export async function listPage(visit: Visit, model: ModelFactory): Promise<Response> {
  const { site, query } = visit;
  const search = searchText(query.get("q"), "q");
  const order = orderOf(model, query.get("order") ?? "");
  const asked = pageNumber(query);
  const { where, note } = await filterOf(visit, model);
  const orderBy = `"${order.property.name}" ${order.descending ? "desc" : "asc"}`;
  const read = (number: number): Promise<AnyModel[]> =>
    fetchRecords(model, { search, where, orderBy, offset: (number - 1) * site.pageSize, limit: site.pageSize });
  // A search scans the table. If it does not fill its first page, it need not scan again for a count.
  const found = search !== "" && asked === 1 ? await read(1) : undefined;
  const total = found && found.length < site.pageSize ? found.length : await model.count({ search, where });
  const last = Math.max(1, Math.ceil(total / site.pageSize));
  const current = Math.min(asked, last);
  const records = found ?? (await read(current));

  const standing = ["order", ...(where ? ["by", "id"] : [])].filter((name) => query.get(name));
  const kept = { q: search, ...Object.fromEntries(standing.map((name) => [name, query.get(name)!])) };
  const [title, path] = [modelLabel(model.name), listPath(site, model)];
  const narrowed = search !== "" || where !== undefined;
  const content = html`<div class="heading">
      <div>
        <h1>${title}</h1>
        <p class="muted">${recordCount(total)}${note}${narrowed && html` · <a href="${path}">${text("clear")}</a>`}</p>
      </div>
      <form class="finder" role="search" method="get" action="${path}">
        <input
          type="search"
          name="q"
          value="${search}"
          maxlength="${MAX_SEARCH_LENGTH}"
          aria-label="${text("search")}"
        />
        ${standing.map((name) => hiddenInput(name, query.get(name)!))}
        <button type="submit">${text("search")}</button>
      </form>
      <a class="button primary" href="${path}/new">${text("newRecord", title)}</a>
    </div>
    ${outcomeNotice(visit)}
    ${records.length > 0 ? await table(visit, model, records, order, kept) : html`<p class="card blank">${text(narrowed ? "noMatches" : "noRecords")}</p>`}
    ${pager(current, last, (number) => listPath(site, model, { ...kept, page: number }))}`;
  return page(visit, { title, model, content });
}
