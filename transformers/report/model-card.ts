/** One model's part of the HTML report. */
import { html, type Html } from "../../packages/admin/html.js";
import type { AnnotationDescription } from "../description.js";
import type { EnhancedModel } from "../enhance/enhance.js";
import { isRule } from "../enhancers/validation.js";
import type { ReportedField, ReportedModel, ReportedQuery } from "./format.js";
import { counted, isMasked, storageOf, typeOf } from "./words.js";

export interface Card {
  readonly id: string;
  readonly model: ReportedModel;
  /** The model itself, then its bases, nearest first. */
  readonly layers: readonly EnhancedModel[];
  readonly queries: readonly ReportedQuery[];
  readonly referrers: readonly string[];
  readonly open: boolean;
  /** `text` as a link to a model's card, where the report has one. */
  link(model: string, text: string): Html;
}

export function table(head: readonly string[], rows: readonly (readonly unknown[])[], kind = ""): Html {
  const body = rows.map(
    (cells) =>
      html`<tr>
        ${cells.map((cell) => html`<td>${cell}</td>`)}
      </tr>`,
  );
  return html`<div class="scroll">
    <table class="${kind}">
      <tr>
        ${head.map((title) => html`<th>${title}</th>`)}
      </tr>
      ${body}
    </table>
  </div>`;
}

export function code(text: unknown): Html {
  return html`<code>${text}</code>`;
}

function tag(text: string, kind = ""): Html {
  return html`<span class="tag ${kind}">${text}</span> `;
}

function written(annotations: readonly AnnotationDescription[]): Html[] {
  return annotations.map(({ name, args }) => {
    const list = args.map(({ text }) => text).join(", ");
    return html`${code(`@${name}${list && `(${list.length > 80 ? `${list.slice(0, 80)}…` : list})`}`)} `;
  });
}

/** Equal queries share a row, and those without an index come first. */
export function queryTable(queries: readonly ReportedQuery[]): Html {
  const groups = new Map<string, ReportedQuery[]>();
  for (const item of queries.toSorted((a, b) => Number(a.indexed) - Number(b.indexed))) {
    const key = JSON.stringify([item.model, item.method, item.query, item.sql]);
    groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  const rows = [...groups.values()].map((calls) => {
    const [{ model, method, query, sql, indexed }] = calls;
    const places = calls.map(({ file, line }) => `${file}:${line}`).join(", ");
    return [
      html`${code(`${model}.${method}(${JSON.stringify(query)})`)}<br /><span class="soft">${places}</span>
        ${!indexed && tag("filters on no indexed column", "warn")}`,
      sql === undefined ? "Known at run time: a package names the table or its columns." : code(sql),
    ];
  });
  return table(["Query", "SQL, for SQLite"], rows, "queries");
}

function fieldRow(field: ReportedField, { layers, link }: Card): unknown[] {
  const { annotations } = layers[0].description.fields.find(({ name }) => name === field.name)!;
  const type = typeOf(field) + (field.nullable ? "?" : "");
  const others = annotations.filter((item) => !isRule(item) && item.name !== "Mask" && item.name !== "Hidden");
  return [
    html`${code(field.name)} ${isMasked(field) && tag(field.annotations.includes("Hidden") ? "hidden" : "masked")}`,
    code(field.target === undefined ? type : link(field.target, type)),
    field.column === undefined ? html`<span class="soft">${storageOf(field)}</span>` : code(field.column),
    written(annotations.filter(isRule)),
    written(others),
  ];
}

function injectedCode({ layers }: Card): Html[] {
  return layers.flatMap(({ description, injections }, depth) =>
    [...new Set(injections.map(({ enhancer }) => enhancer))].map((name) => {
      const own = injections.filter(({ enhancer }) => enhancer === name);
      const members = [...new Set(own.map(({ member }) => member))].join(", ");
      const text = [...new Set(own.map((injection) => injection.code))].join("\n");
      const origin = depth > 0 && tag(`in ${description.name || "a mixin"}`);
      return html`<details>
        <summary><b>${name}</b> ${origin}<code class="soft">${members}</code></summary>
        <pre>${text}</pre>
      </details>`;
    }),
  );
}

export function cardOf(card: Card): Html {
  const { id, model, layers, queries, referrers, link } = card;
  const { name, fields, key, indexes, indexedFields } = model;
  const scans = queries.filter(({ indexed }) => !indexed).length;
  const masks = fields.filter(isMasked).length;
  const marks = [
    layers[0].description.annotations,
    ...layers[0].description.methods.map((method) => method.annotations),
  ].flat();
  const words = new Set([
    name,
    model.table,
    model.file,
    ...marks.map((mark) => `@${mark.name}`),
    ...fields.flatMap((field) => [field.name, field.column ?? "", ...field.annotations.map((mark) => `@${mark}`)]),
  ]);
  const indexList = [
    ...indexes.map(({ columns, unique }) => `${unique ? "unique " : ""}(${columns.join(", ")})`),
    ...(indexedFields.length > 0 ? [`full text (${indexedFields.join(", ")})`] : []),
  ];
  const keyRow = [html`${code("id")} ${tag("key")}`, code(key.type), code(key.column), "", ""];
  return html`<details
    class="card"
    id="${id}"
    data-words="${[...words].join(" ").toLowerCase()}"
    data-scans="${scans}"
    ${card.open && "open"}
  >
    <summary>
      <b>${name}</b> <code class="soft">${model.table}</code>
      <span class="soft">${counted(fields.length, "field")}</span>
      ${!model.tracked && tag("not tracked")}${masks > 0 && tag(`${masks} masked`)}${scans > 0 && tag(`${counted(scans, "query", "queries")} without an index`, "warn")}
    </summary>
    <p><span class="soft">${model.file}:${model.line}</span> ${written(layers[0].description.annotations)}</p>
    ${table(["Field", "Type", "Stored as", "Rules", "Other annotations"], [keyRow, ...fields.map((field) => fieldRow(field, card))])}
    ${indexList.length > 0 && html`<p><span class="soft">Indexes:</span> ${code(indexList.join(", "))}</p>`}
    ${referrers.length > 0 && html`<p><span class="soft">Referred to by:</span> ${referrers.map((other, at) => [at > 0 && ", ", link(other, other)])}</p>`}
    ${
      queries.length > 0 &&
      html`<h3>Queries</h3>
        ${queryTable(queries)}`
    }
    <h3>Injected code</h3>
    ${injectedCode(card)}
  </details>`;
}
