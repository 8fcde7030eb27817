const FIRST = Date.parse("0001-01-01T00:00:00Z");
const LAST = Date.parse("9999-12-31T23:59:59.999Z");

/** Years 1 to 9999, whose text sorts as the time does. */
export function isStorableDate(value: unknown): value is Date {
  return value instanceof Date && value.getTime() >= FIRST && value.getTime() <= LAST;
}

export function isDateOnly(value: unknown): value is string {
  if (typeof value !== "string" || !/^\d{4}-\d\d-\d\d$/.test(value)) return false;
  const date = new Date(value);
  return isStorableDate(date) && date.toISOString().startsWith(value);
}

const DAY = 86_400_000;
/** The calendar repeats every 400 years. Counting from 1 March puts the leap day last. */
const ERA_DAYS = 146_097;
const MARCH_OF_YEAR_0 = -719_468;

const PAIRS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, "0"));

/** Most rows that are written together share their day, which is the slow part to spell. */
let lastDay = { number: NaN, text: "" };

export function dateToCell(date: Date): string {
  const time = date.getTime();
  const number = Math.floor(time / DAY);
  if (number !== lastDay.number) lastDay = { number, text: `${date.toISOString().slice(0, 10)} ` };
  const milliseconds = time - number * DAY;
  const seconds = Math.floor(milliseconds / 1000);
  const clock = `${PAIRS[Math.floor(seconds / 3600)]}:${PAIRS[Math.floor(seconds / 60) % 60]}:${PAIRS[seconds % 60]}`;
  return `${lastDay.text}${clock}.${PAIRS[Math.floor(milliseconds / 10) % 100]}${milliseconds % 10}`;
}

/** The number that the two digits from `at` spell. */
export function pair(text: string, at: number): number {
  return text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528;
}

function daysSince1970(year: number, month: number, day: number): number {
  const shifted = month > 2 ? year : year - 1;
  const inEra = shifted % 400;
  const inYear = Math.floor((153 * (month > 2 ? month - 3 : month + 9) + 2) / 5) + day - 1;
  return (
    Math.floor(shifted / 400) * ERA_DAYS +
    inEra * 365 +
    (inEra >> 2) -
    Math.floor(inEra / 100) +
    inYear +
    MARCH_OF_YEAR_0
  );
}

/** Reads our own form quickly, and also what other tools store: ISO text, or milliseconds. No zone means UTC. */
export function cellToTime(cell: string | number): number {
  if (typeof cell === "number") return cell;
  if (cell.length === 23 && cell.charCodeAt(19) === 46 && cell.charCodeAt(22) < 58 && cell.charCodeAt(4) === 45) {
    const days = daysSince1970(pair(cell, 0) * 100 + pair(cell, 2), pair(cell, 5), pair(cell, 8));
    const seconds = pair(cell, 11) * 3600 + pair(cell, 14) * 60 + pair(cell, 17);
    return days * DAY + seconds * 1000 + pair(cell, 20) * 10 + cell.charCodeAt(22) - 48;
  }
  const text = cell.replace(" ", "T").replace(" ", "");
  return Date.parse(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}

export function cellToDate(cell: string | number): Date {
  return new Date(cellToTime(cell));
}
