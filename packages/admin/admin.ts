import { createHash } from "node:crypto";
import { modelFactory, type ModelClass } from "../model/index.js";
import { withActor } from "../tracking/index.js";
import { checkControls, controls, type Controls } from "./form/controls.js";
import { readForm } from "./http/body.js";
import { passFor, refuseForgery } from "./http/csrf.js";
import { Refusal } from "./http/refusal.js";
import { refusalPage } from "./layout.js";
import { routeOf } from "./routes.js";
import type { Site, Visit } from "./site.js";
import { STYLESHEET } from "./stylesheet.js";

export interface AdminOptions {
  /** The models that get pages, in the order of the menu. */
  readonly models: readonly ModelClass[];
  /** Gives the name under which changes are tracked, or null to refuse with 403. It must not read the body. */
  readonly authorize: (request: Request) => string | null | undefined | PromiseLike<string | null | undefined>;
  /** The path of the start page as browsers see it. The default is `/`. */
  readonly basePath?: string | undefined;
  readonly controls?: Controls | undefined;
  /** The name above the menu. The default is "Admin". */
  readonly title?: string | undefined;
  /** Rows in a list, and entries in a history. The default is 25. */
  readonly pageSize?: number | undefined;
  /** A larger request gets 413. The default is 10 MiB. */
  readonly maxBodyBytes?: number | undefined;
  /** Gets the cause of each 500. The default is `console.error`. */
  readonly onError?: ((error: unknown, request: Request) => void) | undefined;
}

export type AdminHandler = (request: Request) => Promise<Response>;

function siteOf(options: AdminOptions): Site {
  const { models, basePath = "/", title = "Admin", pageSize = 25, maxBodyBytes = 10 * 2 ** 20 } = options;
  if (!Array.isArray(models) || models.length === 0)
    throw new TypeError("admin() needs models, as in { models: [User, Post] }.");
  if (typeof basePath !== "string" || !/^\/(?![/\\])[^?#]*$/.test(basePath))
    throw new TypeError('admin(): basePath must be a path such as "/admin".');
  for (const [name, value] of Object.entries({ pageSize, maxBodyBytes })) {
    if (!Number.isSafeInteger(value) || value < 1)
      throw new TypeError(`admin(): ${name} must be a whole number from 1.`);
  }
  const factories = new Map(models.map((model: ModelClass) => [modelFactory(model), model]));
  const style = controls(options.controls ?? {});
  checkControls(style, [...factories.keys()]);
  return {
    title,
    base: new URL(basePath, "http://localhost").pathname.replace(/\/+$/, ""),
    models: factories,
    controls: style,
    // Browsers hash the text as parsed, in which every line ends in LF.
    stylesheet: (STYLESHEET + style.css).replace(/\r\n?/g, "\n").replaceAll("</", "<\\/"),
    pageSize,
    maxBodyBytes,
  };
}

function securityHeaders({ stylesheet }: Site): Record<string, string> {
  const style = `'sha256-${createHash("sha256").update(stylesheet).digest("base64")}'`;
  return {
    "content-security-policy": `default-src 'none'; style-src ${style}; img-src data:; form-action 'self'; base-uri 'none'; frame-ancestors 'none'`,
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
    "referrer-policy": "same-origin",
    "cache-control": "no-store",
  };
}

/**
 * Pages to list, search, create, edit and delete the records of `models`, and to read their history.
 *
 * @example const handler = admin({ models: [User, Post], authorize: (request) => staffName(request), basePath: "/admin" });
 */
export function admin(options: AdminOptions): AdminHandler {
  if (typeof options?.authorize !== "function")
    throw new TypeError("admin() needs authorize: a function from the request to the actor's name, or to null.");
  const { authorize, onError = (error) => console.error(error) } = options;
  const site = siteOf(options);
  const headers = securityHeaders(site);

  async function respond(request: Request): Promise<Response> {
    let visit: Visit | undefined;
    try {
      const actor = await authorize(request);
      if (typeof actor !== "string" || actor === "") throw new Refusal(403, "forbidden");
      const { pathname, searchParams } = new URL(request.url);
      const pass = passFor(request, actor);
      visit = { site, actor, query: searchParams, token: pass.token };
      const { get, post } = await routeOf(visit, pathname);
      if (request.method === "POST" && post) {
        const form = await readForm(request, site.maxBodyBytes);
        refuseForgery(request, form, pass);
        return await withActor(actor, () => post(form));
      }
      if (request.method !== "GET" && request.method !== "HEAD") {
        const refusal = refusalPage(site, visit, new Refusal(405, "badMethod"));
        refusal.headers.set("allow", post ? "GET, HEAD, POST" : "GET, HEAD");
        return refusal;
      }
      const response = await withActor(actor, get);
      if (pass.cookie) response.headers.append("set-cookie", pass.cookie);
      return response;
    } catch (error) {
      if (error instanceof Refusal) return refusalPage(site, visit, error);
      onError(error, request);
      return refusalPage(site, visit, new Refusal(500, "failed"));
    }
  }

  return async (request) => {
    const response = await respond(request);
    for (const [name, value] of Object.entries(headers)) response.headers.set(name, value);
    return request.method === "HEAD" ? new Response(null, response) : response;
  };
}
