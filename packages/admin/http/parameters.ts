import { Refusal } from "./refusal.js";

export const MAX_SEARCH_LENGTH = 200;
const MAX_SEARCH_WORDS = 10;

export function pageNumber(query: URLSearchParams): number {
  const page = query.get("page") || "1";
  if (/^[1-9]\d{0,14}$/.test(page)) return Number(page);
  throw new Refusal(400, "badParameter", "page");
}

/** Each word is a scan of every text column, so words past the tenth are dropped. */
export function searchText(given: string | null | undefined, name: string): string {
  const search = given ?? "";
  if (search.length > MAX_SEARCH_LENGTH || search.includes("\0")) throw new Refusal(400, "badParameter", name);
  return search.trim().replace(new RegExp(`^((?:\\S+\\s+){${MAX_SEARCH_WORDS - 1}}\\S+)[^]*`), "$1");
}
