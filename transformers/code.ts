import type { Expression, Span } from "./description.js";

/** A piece of the user's source within injected code. */
export interface Excerpt extends Span {
  readonly text: string;
}

type Part = string | Excerpt;

const BRAND = Symbol.for("model-enhancer.code");

/** Source text to inject. Make one with the `code` tag. */
export class Code {
  /** @internal */
  readonly [BRAND] = true;

  constructor(readonly parts: readonly Part[]) {}

  toString(): string {
    return this.parts.map((part) => (typeof part === "string" ? part : part.text)).join("");
  }
}

const IDENTIFIER = /^[\p{ID_Start}_$][\p{ID_Continue}$]*$/u;

/** Goes by a shared symbol, since a plugin may bring its own copy of this module. */
export function isCode(value: unknown): value is Code {
  return typeof value === "object" && value !== null && BRAND in value;
}

/** Text that is taken as code, unquoted. Never pass it a name or a value from the user's source. */
export function raw(text: string | Code): Code {
  return typeof text === "string" ? new Code([text]) : text;
}

function print(value: unknown): string {
  if (typeof value === "string")
    return JSON.stringify(value).replace(/[\u2028\u2029]/g, (sign) => `\\u${sign.charCodeAt(0).toString(16)}`);
  if (typeof value === "bigint") return `${value}n`;
  if (isCode(value) || value instanceof RegExp) return String(value);
  if (value instanceof Date) return `new globalThis.Date(${value.getTime()})`;
  if (Array.isArray(value)) return `[${value.map(print).join(", ")}]`;
  if (typeof value === "function" || typeof value === "symbol")
    throw new TypeError(`A ${typeof value} cannot be written as a literal.`);
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  const kind = Object.prototype.toString.call(value).slice(8, -1);
  if (kind !== "Object") throw new TypeError(`A ${kind} cannot be written as a literal.`);
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  const key = (name: string): string =>
    name === "__proto__" ? `[${print(name)}]` : IDENTIFIER.test(name) ? name : print(name);
  return entries.length === 0
    ? "{}"
    : `{ ${entries.map(([name, item]) => `${key(name)}: ${print(item)}`).join(", ")} }`;
}

/** A value as a literal: text is quoted, and arrays and plain objects are written out. */
export function literal(value: unknown): Code {
  return raw(print(value));
}

/** An annotation's argument as the user wrote it. It must be used in the class that has the annotation. */
export function expression({ text, place }: Expression): Code {
  return new Code([place ? { start: place.start, end: place.end, text } : text]);
}

/** Reads a property: `.name`, or `["first name"]`. */
export function property(name: string): Code {
  return raw(IDENTIFIER.test(name) ? `.${name}` : `[${print(name)}]`);
}

/** Names a class member: `name`, or `"first name"`. */
export function memberName(name: string): Code {
  return raw(IDENTIFIER.test(name) ? name : print(name));
}

function append(parts: Part[], part: Part): void {
  const last = parts.length - 1;
  if (typeof part === "string" && typeof parts[last] === "string") parts[last] += part;
  else parts.push(part);
}

/**
 * Builds code in which every substitution is a literal, unless it is itself `Code`.
 *
 * @example code`label() { return ${model.name} + ": " + this${property(field.name)}; }`
 */
export function code(strings: TemplateStringsArray, ...values: unknown[]): Code {
  const parts: Part[] = [strings[0]];
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (isCode(value)) for (const part of value.parts) append(parts, part);
    else append(parts, print(value));
    append(parts, strings[at + 1]);
  }
  return new Code(parts);
}

export function join(pieces: readonly Code[], separator = "\n"): Code {
  const parts: Part[] = [""];
  for (let at = 0; at < pieces.length; at++) {
    if (at > 0) append(parts, separator);
    for (const part of pieces[at].parts) append(parts, part);
  }
  return new Code(parts);
}

/** Indents every line but the first. Code that may hold a template literal stays as it is: its lines are its value. */
export function indented(text: Code): Code {
  if (text.parts.some((part) => typeof part === "string" && /`|\\\n/.test(part))) return text;
  return new Code(text.parts.map((part) => (typeof part === "string" ? part.replaceAll("\n", "\n  ") : part)));
}

/** Statements between braces, one to a line. */
export function block(statements: readonly Code[]): Code {
  return code`{\n  ${join(statements.map(indented), "\n  ")}\n}`;
}
