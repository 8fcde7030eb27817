/** A field's rules as HTML constraints. Those that HTML cannot express are left to the server, which checks them all. */
import type { ModelProperty } from "../../model/index.js";
import type { Attributes } from "../html.js";
import { isCheckbox } from "./field-text.js";

export function ruleOf({ rules }: ModelProperty, name: string): readonly unknown[] | undefined {
  return rules.findLast((rule) => rule.name === name)?.args;
}

/** Whether the field cannot be left empty. Empty text is a value, and so is an unchecked box. */
export function isRequired(property: ModelProperty): boolean {
  const { type, nullable } = property;
  if (ruleOf(property, "isTrue")) return true;
  if (isCheckbox(property)) return false;
  return ruleOf(property, "required") !== undefined || (!nullable && type !== "string" && type !== "toMany");
}

/** A `pattern` must cover the whole text, has no flags of its own, and is compiled with `v`. */
function patternOf(rule: unknown): string | undefined {
  if (!(rule instanceof RegExp) || /[imsy]/.test(rule.flags)) return undefined;
  const { source } = rule;
  const pattern = /^\^[^|]*[^\\|]\$$/.test(source) ? source : `[\\s\\S]*(?:${source})[\\s\\S]*`;
  try {
    void new RegExp(pattern, "v");
    return pattern;
  } catch {
    return undefined;
  }
}

export function textConstraints(property: ModelProperty, multiline: boolean): Attributes {
  return {
    minlength: ruleOf(property, "minSize")?.[0] as number | undefined,
    maxlength: ruleOf(property, "maxSize")?.[0] as number | undefined,
    pattern: multiline ? undefined : patternOf(ruleOf(property, "match")?.[0]),
  };
}

export function numberConstraints(property: ModelProperty): Attributes {
  const whole = property.type === "int";
  const range = ruleOf(property, "range");
  const bound = (given: unknown, round: (value: number) => number): number | undefined =>
    Number.isFinite(Number(given)) ? (whole ? round(Number(given)) : Number(given)) : undefined;
  return {
    step: whole ? 1 : "any",
    min: bound(ruleOf(property, "min")?.[0] ?? range?.[0], Math.ceil),
    max: bound(ruleOf(property, "max")?.[0] ?? range?.[1], Math.floor),
  };
}

/** To the day, and with a day to spare for a form that stays open. */
export function dateConstraints(property: ModelProperty): Attributes {
  const day = (ahead: number, time: string): string =>
    new Date(Date.now() + ahead * 86_400_000).toISOString().slice(0, 10) + (property.type === "date" ? time : "");
  return {
    min: ruleOf(property, "inFuture") && day(0, "T00:00"),
    max: ruleOf(property, "inPast") && day(1, "T23:59"),
  };
}
