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

/** Most rows that are written together share their day, which is the slow part to spell. */
let lastDay = { number: NaN, codes: [0] };

const digit = (value: number, unit: number, base: number): number => 48 + (((value / unit) | 0) % base);

/** Made from character codes, which gives one flat string where joining gives a tree of ten. */
export function dateToCell(date: Date): string {
  const time = date.getTime();
  const number = Math.floor(time / DAY);
  if (number !== lastDay.number) lastDay = { number, codes: [...Buffer.from(date.toISOString())] };
  const day = lastDay.codes;
  const rest = (time - number * DAY) | 0;
  const hours = (rest / 3_600_000) | 0;
  // oxfmt-ignore
  return String.fromCharCode(
    day[0], day[1], day[2], day[3], 45, day[5], day[6], 45, day[8], day[9], 32,
    digit(hours, 10, 10), digit(hours, 1, 10), 58, digit(rest, 600_000, 6), digit(rest, 60_000, 10), 58,
    digit(rest, 10_000, 6), digit(rest, 1000, 10), 46, digit(rest, 100, 10), digit(rest, 10, 10), digit(rest, 1, 10),
  );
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
