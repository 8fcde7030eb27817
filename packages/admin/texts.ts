/** The words on the pages. Each can be replaced by the message `admin.<key>`. */
import { message, type ModelProperty } from "../model/index.js";

const TEXTS = {
  language: "en",
  skip: "Skip to the content",
  models: "Models",
  signedIn: "Signed in as",
  record: "1 record",
  records: "%s records",
  new: "New",
  newRecord: "New %s",
  search: "Search",
  clear: "Show all",
  noRecords: "There are no records yet.",
  noMatches: "No record matches.",
  pages: "Pages",
  page: "Page %s of %2$s",
  first: "First",
  previous: "Previous",
  next: "Next",
  last: "Last",
  yes: "Yes",
  no: "No",
  none: "None",
  empty: "Empty text",
  more: "and %s more",
  bytes: "%s bytes",
  edit: "Edit",
  history: "History",
  delete: "Delete",
  save: "Save",
  cancel: "Cancel",
  required: "required",
  choose: "Choose…",
  find: "Find",
  findIn: "Find %s by text or id",
  someCandidates: "Showing %s of %2$s. Search to find others.",
  matches: "%s found.",
  open: "Open",
  someMembers: "%s more are chosen, and stay so. Search to find them.",
  notSaved: "Your input is kept, but not saved yet.",
  utc: "In UTC.",
  json: "As JSON.",
  newKey: "Leave it empty for a UUID. It cannot change later.",
  download: "Download",
  removeFile: "Remove the file",
  keptFile: "%s will be stored when you save.",
  lostFile: "%s is too large to keep between pages. Choose it again.",
  created: "Created.",
  saved: "Saved.",
  unchanged: "Nothing changed, so nothing was written.",
  deleted: "Deleted.",
  invalid: "Not saved. Correct the following:",
  hiddenInvalid: "A hidden field breaks the rule “%s”. These pages cannot set it.",
  stale: "This record changed meanwhile, so nothing was saved.",
  staleAdvice: "The form now shows it as it is stored, with your edits on top. Check it, then save again.",
  staleField: "Changed meanwhile to:",
  staleDelete: "This record changed meanwhile, so it was not deleted. Check it, then delete again.",
  confirm: "Delete “%s”?",
  permanent: "This cannot be undone.",
  cascade: "These are deleted with it:",
  refused: "This record was not deleted.",
  referrers: "Show the records that refer to it",
  persisted: "Created",
  updated: "Changed",
  removed: "Deleted",
  field: "Field",
  from: "From",
  to: "To",
  noEntries: "No change to this record is on file.",
  noHistory: "This database keeps no history. Connect with tracking({ sinks: [tableLog()] }) to keep one.",
  untracked: "This model is marked @NoTracking, so it has no history.",
  home: "Go to the start page",
  badParameter: "The parameter “%s” is not valid.",
  badForm: "The form is incomplete or damaged. Open the page again.",
  forbidden: "You may not use these pages.",
  forged: "The form has no valid token. Allow cookies, open the page again and repeat the change.",
  noPage: "There is no such page.",
  noRecord: "There is no such record. It may have been deleted.",
  badMethod: "This page does not take that method.",
  tooLarge: "The form is larger than the limit of %s bytes. Go back and choose a smaller file.",
  failed: "Something went wrong. The server's log has the cause.",
};

export type TextKey = keyof typeof TEXTS;

function lookUp(key: string, ...args: unknown[]): string | undefined {
  const found = message(key, ...args);
  return found === key ? undefined : found;
}

export function text(key: TextKey, ...args: unknown[]): string {
  const shown = args.map((arg) => (typeof arg === "number" ? digits(arg) : arg));
  return lookUp(`admin.${key}`, ...shown) ?? message(TEXTS[key], ...shown);
}

export function digits(count: number): string {
  return count.toLocaleString(text("language"));
}

export function recordCount(count: number): string {
  return text(count === 1 ? "record" : "records", count);
}

/** `postedAt` gives "Posted at", and `homeURL` "Home URL". */
function spaced(name: string): string {
  const words = name
    .replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|_+/gu, " ")
    .replace(/(?<= )\p{Lu}(?=\p{Ll})/gu, (letter) => letter.toLowerCase());
  return words.trim().replace(/^./u, (letter) => letter.toUpperCase()) || name;
}

export function modelLabel(model: string): string {
  return lookUp(model) ?? spaced(model);
}

export function fieldLabel(model: string, field: string): string {
  return lookUp(`${model}.${field}`) ?? lookUp(field) ?? spaced(field);
}

export function choiceLabel(model: string, { name }: ModelProperty, choice: unknown): string {
  return lookUp(`${model}.${name}.${String(choice)}`) ?? (String(choice) || text("empty"));
}

/** An issue's message, with the field called what its label calls it. */
export function relabelled(model: string, field: string, issue: string): string {
  const name = lookUp(field) ?? field;
  return issue.startsWith(`${name} `) ? fieldLabel(model, field) + issue.slice(name.length) : issue;
}
