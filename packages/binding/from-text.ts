/** Reads text as a field's type, for forms and fixtures alike. Each reader gives undefined for text that it refuses. */
import { codecOf, type Typed } from "../model/codecs.js";
import { isDateOnly } from "../model/date-cells.js";
import { normalDecimal } from "../model/decimals.js";
import type { Choice } from "../query/shape.js";

const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
/** `1.000` is a thousand in much of the world, so it is no whole number here. */
const WHOLE = /^([+-]?\d{1,40})(?:\.00?)?$/;
const DAY = /^(\d{4})([-/])(\d\d?)\2(\d\d?)(.*)$/s;
const TIME = /^(?:T|[ \t]+)(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d+))?)?[ \t]*(?:Z|UTC|GMT|([+-])(\d\d?)(?::?(\d\d))?)?$/i;

/** The day with which the text starts, and the rest. Only a year that comes first leaves no doubt about the month. */
function splitDay(text: string): [day: string, rest: string] | undefined {
  const [, year, , month = "", date = "", rest] = DAY.exec(text) ?? [];
  const day = `${year}-${month.padStart(2, "0")}-${date.padStart(2, "0")}`;
  return isDateOnly(day) ? [day, rest] : undefined;
}

function dateFrom(text: string): Date | undefined {
  const [day, rest] = splitDay(text) ?? [];
  const time = day !== undefined && TIME.exec(rest || "T00:00");
  if (!time) return undefined;
  const [, hour, minute, second = "00", fraction = "", sign = "+", zoneHour = "", zoneMinute = "00"] = time;
  const clock = `${hour.padStart(2, "0")}:${minute}:${second}.${fraction.padEnd(3, "0").slice(0, 3)}`;
  return new Date(`${day}T${clock}${sign}${zoneHour.padStart(2, "0")}:${zoneMinute}`);
}

function booleanFrom(text: string): boolean | undefined {
  if (/^(?:true|on|yes|1)$/i.test(text)) return true;
  return /^(?:false|off|no|0)$/i.test(text) ? false : undefined;
}

function numberFrom(text: string): number | undefined {
  return NUMBER.test(text) ? Number(text) : undefined;
}

function choiceFrom(text: string, choices: readonly Choice[]): Choice | undefined {
  const trimmed = text.trim();
  const readings = [text, trimmed, numberFrom(trimmed), booleanFrom(trimmed)];
  return readings.find((reading) => choices.includes(reading as Choice));
}

function jsonFromText(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Either alphabet, with or without padding and line breaks. */
export function bytesFromBase64(text: string): Uint8Array | undefined {
  const digits = text.replace(/\s/g, "").replace(/==?$/, "");
  return /[^\w+/-]/.test(digits) || digits.length % 4 === 1 ? undefined : new Uint8Array(Buffer.from(digits, "base64"));
}

function read({ type, choices }: Typed, text: string): unknown {
  const trimmed = text.trim();
  switch (type) {
    case "string":
      return text;
    case "enum":
      return choiceFrom(text, choices!);
    case "number":
      return numberFrom(trimmed);
    case "int":
    case "bigint": {
      const digits = WHOLE.exec(trimmed)?.[1];
      if (digits === undefined) return undefined;
      return type === "int" ? Number(BigInt(digits)) : BigInt(digits);
    }
    case "decimal":
      return normalDecimal(trimmed);
    case "boolean":
      return booleanFrom(trimmed);
    case "date":
      return dateFrom(trimmed);
    case "dateOnly": {
      const [day, rest] = splitDay(trimmed) ?? [];
      return rest === "" ? day : undefined;
    }
    case "json":
      return jsonFromText(text);
    default:
      return undefined;
  }
}

/** The value that `text` spells, if the type can store it. A date without a zone is UTC. */
export function fromText(typed: Typed, text: string): unknown {
  const value = read(typed, text);
  return value !== undefined && codecOf(typed).accepts(value) ? value : undefined;
}

/** The type of a list's elements. */
export function itemType({ items = "json", choices }: Typed): Typed {
  return { type: items, choices };
}

const EXPECTED: Partial<Record<Typed["type"], string>> = {
  string: "text",
  number: "a number",
  bigint: "a whole number of up to 64 bits",
  decimal: "a decimal number such as 12.50",
  date: "a date written YYYY-MM-DD, or YYYY-MM-DD HH:MM",
  bytes: "a file",
};

/** Finishes the sentence "… must be" for someone who writes text. */
export function expectedText(typed: Typed): string {
  if (typed.list) return typed.items ? `a list in which each item is ${expectedText(itemType(typed))}` : "a JSON list";
  return EXPECTED[typed.type] ?? codecOf(typed).expected;
}
