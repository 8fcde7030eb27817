import { currentContext, within } from "../model/context.js";
import type { ValidationIssue } from "../model/errors.js";

const DEFAULTS: Record<string, string> = {
  required: "%s is required",
  min: "%s must be at least %2$s",
  max: "%s must be at most %2$s",
  range: "%s must be between %2$s and %3$s",
  minSize: "%s must have a length of at least %2$s",
  maxSize: "%s must have a length of at most %2$s",
  match: "%s must match %2$s",
  email: "%s must be an email address",
  url: "%s must be a web address",
  phone: "%s must be a phone number",
  ipv4Address: "%s must be an IPv4 address",
  ipv6Address: "%s must be an IPv6 address",
  uuid: "%s must be a UUID",
  isTrue: "%s must be true",
  equals: "%s must equal %2$s",
  inFuture: "%s must be in the future",
  inPast: "%s must be in the past",
  unique: "%s is already taken",
  checkWith: "%s is not valid",
  type: "%s must be %2$s",
  version: "The record has changed since it was loaded",
};

const MAX_REFERENCE_DEPTH = 10;

/** Messages by locale in lower case; the default ones are under "". */
let catalogues: ReadonlyMap<string, ReadonlyMap<string, string>> = new Map();

export function normalLocale(locale: string): string {
  return locale.toLowerCase().replaceAll("_", "-");
}

export function setCatalogues(loaded: typeof catalogues): void {
  catalogues = loaded;
}

/** Runs `work` with messages from `messages.<locale>`, falling back from `fr-CA` to `fr` to the default. */
export function withLocale<T>(locale: string, work: () => T): T {
  return within({ locale: normalLocale(locale) }, work);
}

/** A key's message in the current locale, before anything is filled in. */
export function lookUp(key: string): string | undefined {
  for (let locale = currentContext().locale ?? ""; catalogues.size > 0; locale = locale.replace(/-?[^-]*$/, "")) {
    const found = catalogues.get(locale)?.get(key);
    if (found !== undefined) return found;
    if (locale === "") break;
  }
  const rule = key.startsWith("validation.") ? key.slice("validation.".length) : "";
  return Object.hasOwn(DEFAULTS, rule) ? DEFAULTS[rule] : undefined;
}

/** One pass over the message, so that nothing in an argument is read as a placeholder. */
function fill(text: string, args: readonly unknown[], depth: number): string {
  let next = 0;
  const show = (at: number): string => (args[at] instanceof Date ? args[at].toISOString() : String(args[at] ?? ""));
  return text.replace(/%%|%(?:(\d+)\$)?[sd]|&\{([^{}]*)\}/g, (whole, position?: string, reference?: string) => {
    if (whole === "%%") return "%";
    if (reference === undefined) return show(position ? Number(position) - 1 : next++);
    // `&{%s}` is how Play 1 looks the field's name up.
    if (/^%(\d+\$)?s$/.test(reference)) return show(reference === "%s" ? next++ : parseInt(reference.slice(1), 10) - 1);
    return depth < MAX_REFERENCE_DEPTH ? fill(lookUp(reference) ?? reference, args, depth + 1) : reference;
  });
}

/** The message for `key` in the current locale, with `%s`, `%2$s` and `&{other}` filled in. A key without one is its own text. */
export function message(key: string, ...args: unknown[]): string {
  return fill(lookUp(key) ?? key, args, 0);
}

/** A field's name as messages show it. */
export function fieldLabel(name: string): string {
  return lookUp(name) === undefined ? name : message(name);
}

/** `text` is the key or the text of a message to use in place of the rule's own. */
export function issueOf(
  field: string,
  rule: string,
  params: readonly unknown[] = [],
  text?: string,
  prefix = "",
): ValidationIssue {
  return { key: prefix + field, rule, message: message(text ?? `validation.${rule}`, fieldLabel(field), ...params) };
}
