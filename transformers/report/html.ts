/** The report as one page that loads nothing else. It reads without its script, which only filters and highlights. */
import { createHash } from "node:crypto";
import { html, Html } from "../../packages/admin/html.js";
import type { Analysis } from "../pipeline.js";
import { diagramOf } from "./diagram.js";
import type { Report } from "./format.js";
import { cardOf, code, queryTable, table } from "./model-card.js";
import { SCRIPT, STYLE } from "./page-assets.js";
import { headline } from "./words.js";

/** With more models than this, the cards start closed. */
const OPEN_CARDS = 8;

function sourceOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}

function cardsOf({ models, queries }: Report, analysis: Analysis): Html[] {
  const ids = new Map(models.map(({ name }, at) => [name, `m${at}`]));
  const byId = new Map(analysis.models.map((model) => [model.description.id, model]));
  const concrete = new Map(analysis.project.concrete.map((description) => [description.name, description]));
  const link = (name: string, text: string): Html =>
    ids.has(name) ? html`<a href="#${ids.get(name)}">${text}</a>` : html`${text}`;
  return models.map((model) => {
    const { id, bases } = concrete.get(model.name)!;
    const referring = models.filter(({ fields }) =>
      fields.some(({ target, inverse }) => target === model.name && !inverse),
    );
    return cardOf({
      id: ids.get(model.name)!,
      model,
      layers: [id, ...bases.toReversed()].flatMap((layer) => byId.get(layer) ?? []),
      queries: queries.filter((query) => query.model === model.name),
      referrers: referring.map(({ name }) => name),
      open: models.length <= OPEN_CARDS,
      link,
    });
  });
}

function section(title: string, count: number, content: Html): Html | false {
  return (
    count > 0 &&
    html`<h2>${title}</h2>
      <div class="card">${content}</div>`
  );
}

export function htmlReport(report: Report, analysis: Analysis): string {
  const { models, queries, skipped, diagnostics } = report;
  const warnings = diagnostics.map(({ file, line, code: id, message, remedy }) => [
    html`${code(id)} <span class="soft">${[file, line].filter(Boolean).join(":")}</span>`,
    `${message} ${remedy ?? ""}`,
  ]);
  const leftAlone = skipped.map(({ name, file, line, reason }) => [
    html`${code(name)} <span class="soft">${file}:${line}</span>`,
    reason,
  ]);
  const names = new Set(models.map(({ name }) => name));
  const foreign = queries.filter(({ model }) => !names.has(model));
  const diagram =
    models.length > 0 &&
    html`<details class="card" open>
      <summary><b>Diagram</b></summary>
      <figure>
        <div class="scroll">${diagramOf(models)}</div>
        <figcaption>
          An arrow points from a relation's owner to its target; a dashed one is to-many. Point at a model to see its
          relations, and click it for its details.
        </figcaption>
      </figure>
    </details>`;
  return `${html`<!doctype html>
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta
          http-equiv="Content-Security-Policy"
          content="default-src 'none'; style-src ${sourceOf(STYLE)}; script-src ${sourceOf(SCRIPT)}"
        />
        <title>Enhancement report</title>
        ${new Html(`<style>${STYLE}</style>`)}
      </head>
      <body>
        <h1>Enhancement report</h1>
        <p class="soft">${headline(report)}</p>
        <div class="filter" role="search" hidden>
          <input
            id="search"
            type="search"
            aria-label="Filter"
            placeholder="Filter by model, table, field or @annotation"
          />
          <label><input id="scans" type="checkbox" /> With a query that lacks an index</label>
          <output id="count" class="soft"></output>
        </div>
        ${diagram} ${section("Warnings", warnings.length, table(["Where", "Message"], warnings, "queries"))}
        <h2>Models</h2>
        ${cardsOf(report, analysis)}
        <p id="none" class="soft" hidden>No model matches the filter.</p>
        ${models.length === 0 && html`<p class="soft">No class in this project extends Model.</p>`}
        ${section("Queries on models from packages", foreign.length, queryTable(foreign))}
        ${section("Left alone", leftAlone.length, table(["What", "Why"], leftAlone, "queries"))}
        ${new Html(`<script>${SCRIPT}</script>`)}
      </body>
    </html>`.toString()}\n`;
}
