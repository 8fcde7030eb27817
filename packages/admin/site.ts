import { modelFactory, type ModelClass, type ModelFactory, type ModelProperty } from "../model/index.js";
import type { Controls } from "./form/controls.js";

export type Id = number | string;

/** The query of a link. Empty values are left out. */
export type Parameters = Record<string, string | number | undefined>;

/** One call of `admin`, with its defaults filled in. */
export interface Site {
  readonly title: string;
  /** Without a closing slash, so empty at the root. */
  readonly base: string;
  readonly models: ReadonlyMap<ModelFactory, ModelClass>;
  readonly controls: Controls;
  readonly stylesheet: string;
  readonly pageSize: number;
  readonly maxBodyBytes: number;
}

/** One authorised request. */
export interface Visit {
  readonly site: Site;
  readonly actor: string;
  readonly query: URLSearchParams;
  /** The CSRF token for the page's forms. */
  readonly token: string;
}

export function targetOf(property: ModelProperty): ModelFactory {
  return modelFactory(property.target!);
}

/** The properties that the pages may show. The inverse side of a hidden relation would give it away. */
export function visibleProperties(model: ModelFactory): ModelProperty[] {
  return model.properties.filter(({ hidden, inverse, target }) => {
    const owner =
      inverse !== undefined && target && modelFactory(target).properties.find(({ name }) => name === inverse);
    return !hidden && !(owner && owner.hidden);
  });
}

/** The visible properties that belong to the record itself: no inverse sides. */
export function ownProperties(model: ModelFactory): ModelProperty[] {
  return model.properties.filter(({ hidden, inverse }) => !hidden && inverse === undefined);
}

export function isRelation({ type }: ModelProperty): boolean {
  return type === "toOne" || type === "toMany";
}

export function hasTextKey(model: ModelFactory): boolean {
  return model.properties[0].type === "string";
}

/** The id that `text` spells, if it is one that the model can have. */
export function idOf(model: ModelFactory, text: string): Id | undefined {
  if (hasTextKey(model)) return text.includes("\0") ? undefined : text;
  return Number.isSafeInteger(Number(text)) && String(Number(text)) === text ? Number(text) : undefined;
}

/** A tilde goes before an id that would read as another route, or that browsers would drop from the path. */
function segmentOf(id: Id): string {
  return (/^(new$|\.{0,2}$|~)/.test(String(id)) ? "~" : "") + encodeURIComponent(id);
}

export function idInPath(model: ModelFactory, segment: string): Id | undefined {
  return idOf(model, hasTextKey(model) ? segment.replace(/^~/, "") : segment);
}

export function withParameters(path: string, parameters: Parameters): string {
  const present = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== "");
  const query = new URLSearchParams(present.map(([name, value]) => [name, String(value)])).toString();
  return query === "" ? path : `${path}?${query}`;
}

export function listPath(site: Site, model: ModelFactory, parameters: Parameters = {}): string {
  return withParameters(`${site.base}/${encodeURIComponent(model.table)}`, parameters);
}

export function recordPath(site: Site, model: ModelFactory, id: Id, ...rest: string[]): string {
  return [listPath(site, model), segmentOf(id), ...rest.map(encodeURIComponent)].join("/");
}
