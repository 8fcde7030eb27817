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

export function dateToCell(date: Date): string {
  const text = date.toISOString();
  return `${text.slice(0, 10)} ${text.slice(11, 23)}`;
}

/** The number that the two digits from `at` spell. */
export function pair(text: string, at: number): number {
  return text.charCodeAt(at) * 10 + text.charCodeAt(at + 1) - 528;
}

/** Reads our own form quickly, and also what other tools store: ISO text, or milliseconds. No zone means UTC. */
export function cellToDate(cell: string | number): Date {
  if (typeof cell === "number") return new Date(cell);
  const century = pair(cell, 0);
  if (cell.length === 23 && century > 0 && cell.charCodeAt(19) === 46 && cell.charCodeAt(22) < 58) {
    const day = Date.UTC(century * 100 + pair(cell, 2), pair(cell, 5) - 1, pair(cell, 8));
    const seconds = pair(cell, 11) * 3600 + pair(cell, 14) * 60 + pair(cell, 17);
    return new Date(day + seconds * 1000 + pair(cell, 20) * 10 + cell.charCodeAt(22) - 48);
  }
  const text = cell.replace(" ", "T").replace(" ", "");
  return new Date(/T[\d:.]+$/.test(text) ? `${text}Z` : text);
}
