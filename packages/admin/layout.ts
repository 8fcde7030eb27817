/** The frame around every page, and the parts that several pages share. */
import type { ModelFactory } from "../model/index.js";
import { attributes, html, Html } from "./html.js";
import type { Refusal } from "./http/refusal.js";
import { listPath, recordPath, type Id, type Site, type Visit } from "./site.js";
import { modelLabel, text, type TextKey } from "./texts.js";

export interface Page {
  readonly title: string;
  readonly model?: ModelFactory;
  readonly status?: number | undefined;
  readonly content: Html;
}

const OUTCOMES = ["created", "saved", "unchanged", "deleted"] as const;

/** What a write came to. It travels to the next page as `?done=`. */
export type Outcome = (typeof OUTCOMES)[number];

const STATUS_NAMES: Record<Refusal["status"], string> = {
  400: "Bad request",
  403: "Forbidden",
  404: "Not found",
  405: "Method not allowed",
  413: "Too large",
  500: "Server error",
};

function link(href: string, label: string, current: boolean): Html {
  return html`<a ${attributes({ href, "aria-current": current && "page" })}>${label}</a>`;
}

function sidebar({ site, actor }: Visit, current: ModelFactory | undefined): Html {
  const links = [...site.models.keys()].map((model) =>
    link(listPath(site, model), modelLabel(model.name), model === current),
  );
  return html`<a class="skip" href="#content">${text("skip")}</a>
    <header class="sidebar">
      <a class="brand" href="${site.base}/">${site.title}</a>
      <nav aria-label="${text("models")}">${links}</nav>
      <p class="actor"><span>${text("signedIn")}</span> <strong>${actor}</strong></p>
    </header>`;
}

/** Without a visit, the page tells nothing about the models. */
function documentOf(site: Site, visit: Visit | undefined, { title, model, status = 200, content }: Page): Response {
  const markup = html`<!doctype html>
    <html lang="${text("language")}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>${title} · ${site.title}</title>
        <link rel="icon" href="data:," />
        ${new Html(`<style>${site.stylesheet}</style>`)}
      </head>
      <body>
        ${visit && sidebar(visit, model)}
        <main id="content">${content}</main>
      </body>
    </html>`;
  return new Response(markup.toString(), { status, headers: { "content-type": "text/html; charset=utf-8" } });
}

export function page(visit: Visit, parts: Page): Response {
  return documentOf(visit.site, visit, parts);
}

export function refusalPage(site: Site, visit: Visit | undefined, { status, message }: Refusal): Response {
  const title = STATUS_NAMES[status];
  const content = html`<div class="refusal">
    <p class="muted">${status}</p>
    <h1>${title}</h1>
    <p>${message}</p>
    ${visit && html`<a class="button" href="${site.base}/">${text("home")}</a>`}
  </div>`;
  return documentOf(site, visit, { title, status, content });
}

export function redirect(path: string, done: Outcome): Response {
  return new Response(null, { status: 303, headers: { location: `${path}?done=${done}` } });
}

export function outcomeNotice({ query }: Visit): Html | undefined {
  const done = OUTCOMES.find((outcome) => outcome === query.get("done"));
  return done && html`<p class="notice success" role="status">${text(done)}</p>`;
}

export function heading({ site }: Visit, model: ModelFactory, title: string): Html {
  return html`<a class="crumb" href="${listPath(site, model)}">${modelLabel(model.name)}</a>
    <h1>${title}</h1>`;
}

export function recordTabs({ site }: Visit, model: ModelFactory, id: Id, current: "edit" | "history" | "delete"): Html {
  const tab = (name: typeof current, ...rest: string[]): Html =>
    link(recordPath(site, model, id, ...rest), text(name), name === current);
  return html`<nav class="tabs" aria-label="${modelLabel(model.name)}">
    ${tab("edit")}${tab("history", "history")}${tab("delete", "delete")}
  </nav>`;
}

export function pager(current: number, last: number, pathOf: (page: number) => string): Html | undefined {
  if (last <= 1) return undefined;
  const step = (key: TextKey, to: number, rel?: string): Html =>
    to === current || to < 1 || to > last
      ? html`<span class="button" aria-disabled="true">${text(key)}</span>`
      : html`<a class="button" ${attributes({ href: pathOf(to), rel })}>${text(key)}</a>`;
  return html`<nav class="pager" aria-label="${text("pages")}">
    <span class="muted">${text("page", current, last)}</span>
    ${step("first", 1)}${step("previous", current - 1, "prev")}${step("next", current + 1, "next")}${step("last", last)}
  </nav>`;
}
