/** Markup that is safe to send. Only `html` makes it. */
export class Html {
  readonly #markup: string;

  /** @internal */
  constructor(markup: string) {
    this.#markup = markup;
  }

  toString(): string {
    return this.#markup;
  }
}

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };

function markupOf(value: unknown): string {
  if (value instanceof Html) return value.toString();
  if (Array.isArray(value)) return value.map(markupOf).join("");
  if (value === null || value === undefined || value === false) return "";
  return String(value).replace(/[&<>"']/g, (character) => ENTITIES[character]);
}

/**
 * Markup in which every value stays text, unless it came from `html` itself. Arrays are joined; null, undefined and
 * false give nothing. Put quotes around attribute values.
 *
 * @example html`<input type="color" ${field.attributes} value="${field.value}" />`
 */
export function html(strings: TemplateStringsArray, ...values: unknown[]): Html {
  return new Html(strings.reduce((markup, text, at) => markup + markupOf(values[at - 1]) + text));
}

export type Attributes = Record<string, string | number | boolean | undefined>;

/** `true` gives the bare name; `false` and undefined give nothing. */
export function attributes(values: Attributes): Html {
  const present = Object.entries(values).filter(([, value]) => value !== undefined && value !== false);
  return new Html(present.map(([name, value]) => (value === true ? name : `${name}="${markupOf(value)}"`)).join(" "));
}

export function hiddenInput(name: string, value: string): Html {
  return html`<input type="hidden" name="${name}" value="${value}" />`;
}

/** A parser drops the line end that follows the start tag, so one is added for it to drop. */
export function textarea(attributeList: Html, text: string): Html {
  return new Html(`<textarea ${attributeList.toString()}>\n${markupOf(text)}</textarea>`);
}
