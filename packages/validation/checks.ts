import { isDateOnly } from "../model/date-cells.js";
import { compareNumbers } from "../model/decimals.js";
import { NotEnhancedError, type ValidationIssue } from "../model/errors.js";
import { isEmail, isIPv4, isIPv6, isPhone, isUrl, isUuid } from "./formats.js";
import { issueOf } from "./messages.js";

export interface RuleOptions {
  /** A message key, or the text itself. */
  readonly message?: string;
}

/** A string is an exact decimal. */
export type Bound = number | bigint | string;

/** Null, undefined, blank text or an empty list. Only `required` and `isTrue` fail on these. */
export function isMissing(value: unknown): boolean {
  if (typeof value === "string") return !(value.charCodeAt(0) > 32 && value.charCodeAt(0) < 127) && value.trim() === "";
  return value === null || value === undefined || (Array.isArray(value) && value.length === 0);
}

/** Text counts in code points, so that an emoji is one. */
function sizeOf(value: unknown): number {
  if (typeof value === "string") return /[\ud800-\udbff]/.test(value) ? [...value].length : value.length;
  return Array.isArray(value) || value instanceof Uint8Array ? value.length : NaN;
}

/** Above zero for the future. A day is compared with today in UTC, and today is neither. */
function fromNow(value: unknown): number {
  if (value instanceof Date) return value.getTime() - Date.now();
  return isDateOnly(value) ? Date.parse(value) - Date.parse(new Date().toISOString().slice(0, 10)) : NaN;
}

export function sameValue(a: unknown, b: unknown): boolean {
  return a instanceof Date && b instanceof Date ? a.getTime() === b.getTime() : a === b;
}

function passesText(value: unknown, test: (text: string) => boolean): boolean {
  return isMissing(value) || (typeof value === "string" && test(value));
}

/** The rules that need nothing but a value. Each gives true if the value passes. */
export abstract class Checks {
  /** Takes the outcome of one rule. `first` and `second` are its parameters. */
  protected abstract outcome(
    passed: boolean,
    rule: string,
    options?: RuleOptions,
    first?: unknown,
    second?: unknown,
  ): boolean;

  required(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(!isMissing(value), "required", options);
  }

  isTrue(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(value === true, "isTrue", options);
  }

  min(value: unknown, min: Bound, options?: RuleOptions): boolean {
    return this.outcome(isMissing(value) || compareNumbers(value, min) >= 0, "min", options, min);
  }

  max(value: unknown, max: Bound, options?: RuleOptions): boolean {
    return this.outcome(isMissing(value) || compareNumbers(value, max) <= 0, "max", options, max);
  }

  range(value: unknown, min: Bound, max: Bound, options?: RuleOptions): boolean {
    const passed = isMissing(value) || (compareNumbers(value, min) >= 0 && compareNumbers(value, max) <= 0);
    return this.outcome(passed, "range", options, min, max);
  }

  minSize(value: unknown, size: number, options?: RuleOptions): boolean {
    const clear = typeof value === "string" && value.length >= 2 * size;
    return this.outcome(clear || isMissing(value) || sizeOf(value) >= size, "minSize", options, size);
  }

  maxSize(value: unknown, size: number, options?: RuleOptions): boolean {
    const clear = typeof value === "string" && value.length <= size;
    return this.outcome(clear || isMissing(value) || sizeOf(value) <= size, "maxSize", options, size);
  }

  /** The pattern may match anywhere, as with `RegExp.test`; anchor it to cover the whole text. */
  match(value: unknown, pattern: RegExp, options?: RuleOptions): boolean {
    pattern.lastIndex = 0;
    return this.outcome(
      isMissing(value) || (typeof value === "string" && pattern.test(value)),
      "match",
      options,
      pattern,
    );
  }

  email(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(passesText(value, isEmail), "email", options);
  }

  url(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(passesText(value, isUrl), "url", options);
  }

  phone(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(passesText(value, isPhone), "phone", options);
  }

  ipv4Address(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(passesText(value, isIPv4), "ipv4Address", options);
  }

  ipv6Address(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(passesText(value, isIPv6), "ipv6Address", options);
  }

  uuid(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(passesText(value, isUuid), "uuid", options);
  }

  inFuture(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(isMissing(value) || fromNow(value) > 0, "inFuture", options);
  }

  inPast(value: unknown, options?: RuleOptions): boolean {
    return this.outcome(isMissing(value) || fromNow(value) < 0, "inPast", options);
  }
}

/** Checks loose values. The build puts `.key("name")` before each rule, from the source text of its first argument. */
export class Validation extends Checks {
  /** How the build knows these calls. It does not exist at run time. */
  declare readonly "~validation": true;
  readonly #issues: ValidationIssue[] = [];
  readonly #keys: string[][] = [];

  /** Names the value of the next rule. `other` names the second value of `equals`. */
  key(name: string, other = "the other value"): this {
    // A stack, since the arguments of that rule may themselves run one.
    this.#keys.push([name, other]);
    return this;
  }

  protected override outcome(
    passed: boolean,
    rule: string,
    options?: RuleOptions,
    first?: unknown,
    second?: unknown,
  ): boolean {
    const [key, other] = this.#keys.pop() ?? [];
    if (key === undefined) throw NotEnhancedError.forValidation(rule);
    if (!passed) this.#issues.push(issueOf(key, rule, rule === "equals" ? [other] : [first, second], options?.message));
    return passed;
  }

  equals(value: unknown, other: unknown, options?: RuleOptions): boolean {
    return this.outcome(isMissing(value) || sameValue(value, other), "equals", options);
  }

  errors(): ValidationIssue[] {
    return [...this.#issues];
  }

  hasErrors(): boolean {
    return this.#issues.length > 0;
  }
}

/**
 * Checks loose values with the rules of models. Keys come from the source, also in a minified bundle.
 *
 * @example const v = validation(); v.required(name); v.min(age, 0); v.errors();
 */
export function validation(): Validation {
  return new Validation();
}
