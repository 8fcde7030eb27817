/** Dates as spreadsheets and people spell them. */
import { dateToCell, isDateOnly, isStorableDate } from "../model/date-cells.js";
import type { CsvOptions } from "./options.js";
import { Unreadable } from "./problems.js";

type Order = CsvOptions["dateOrder"];

const MONTHS = "january february march april may june july august september october november december".split(" ");
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const TIME =
  /(?:t|,? (?:at )?)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?$/;
const OWN_FORM = /^(?!0000)\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;
const LONGEST_DATE = 80;

function notADate(): Unreadable {
  return new Unreadable("is not a date. Write it as YYYY-MM-DD, with HH:MM:SS after it for a time.");
}

function monthNamed(name: string): string {
  return String(MONTHS.findIndex((month) => name.length >= 3 && month.startsWith(name)) + 1);
}

function isDayFirst(first: number, second: number, separator: string, order: Order): boolean {
  if (order) return order === "day-first";
  // No locale puts the month first between dots.
  if (first > 12 || first === second || (separator === "." && second <= 12)) return true;
  if (second > 12) return false;
  const remedy = 'Write it as YYYY-MM-DD, or pass { dateOrder: "day-first" } or "month-first" to csv().';
  throw new Unreadable(`is an ambiguous date: the day or the month could come first. ${remedy}`);
}

function partsOf(text: string, order: Order): string[] {
  let match = /^(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)\.?$/.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text);
  if (match) return match.slice(1);
  if ((match = /^(\d\d?)(?:st|nd|rd|th|\.)?[ /-]?([a-z]+)\.?,?[ /-]?(\d{4}|\d\d)$/.exec(text)))
    return [match[3], monthNamed(match[2]), match[1]];
  if ((match = /^([a-z]+)\.?[ /-](\d\d?)(?:st|nd|rd|th)?,?[ /-](\d{4}|\d\d)$/.exec(text)))
    return [match[3], monthNamed(match[1]), match[2]];
  if ((match = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text))) {
    const [, first, separator, second, year] = match;
    return year.length < 4 || isDayFirst(+first, +second, separator, order)
      ? [year, second, first]
      : [year, first, second];
  }
  if (!/^\d+(?:[.,]\d+)?$/.test(text)) throw notADate();
  throw new Unreadable("is a number, perhaps a spreadsheet's count of days. Format the column as YYYY-MM-DD.");
}

function split(text: string, order: Order): { day: string; time: string[] } {
  if (text.length > LONGEST_DATE) throw notADate();
  const plain = text.toLowerCase().replace(/\s+/g, " ").replace(WEEKDAY, "");
  const time = TIME.exec(plain);
  const [year, month, date] = partsOf(plain.slice(0, time?.index), order);
  if (year.length < 4) throw new Unreadable("is an ambiguous date: its year has two digits. Write it as YYYY-MM-DD.");
  const day = `${year}-${month.padStart(2, "0")}-${date.padStart(2, "0")}`;
  if (!isDateOnly(day)) throw new Unreadable("is no day of the calendar. Write it as YYYY-MM-DD.");
  return { day, time: time?.slice(1) ?? [] };
}

function millisecondsOf([hours = "0", minutes = "0", seconds = "0", fraction = "", half]: string[]): number {
  if (+hours > (half ? 12 : 23) || +minutes > 59 || +seconds > 59) throw notADate();
  const hour = half ? (+hours % 12) + (half === "p" ? 12 : 0) : +hours;
  return ((hour * 60 + +minutes) * 60 + +seconds) * 1000 + +fraction.padEnd(3, "0").slice(0, 3);
}

/** Gives the cell of a `Date`. A time without a zone is UTC. */
export function readDate(text: string, order: Order): string {
  // Date.parse takes the 31st of any month, so the day is compared.
  if (OWN_FORM.test(text) && new Date(text).getUTCDate() === +text.slice(8, 10))
    return `${text.slice(0, 10)} ${text.slice(11, 23)}`;
  const { day, time } = split(text, order);
  const [sign, hours = "0", minutes = "0"] = time.slice(5);
  const offset = (sign === "-" ? -60_000 : 60_000) * (+hours * 60 + +minutes);
  const date = new Date(Date.parse(day) + millisecondsOf(time) - offset);
  if (+hours > 23 || +minutes > 59 || !isStorableDate(date)) throw notADate();
  return dateToCell(date);
}

export function readDateOnly(text: string, order: Order): string {
  const { day, time } = split(text, order);
  if (millisecondsOf(time) === 0) return day;
  throw new Unreadable("has a time of day, which its field cannot hold. Write it as YYYY-MM-DD.");
}
