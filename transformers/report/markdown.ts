/** The report for a pull request or a job summary: what needs attention first, then as much detail as fits. */
import type { Report, ReportedModel, ReportedQuery } from "./format.js";
import { headline, isMasked, storageOf, typeOf } from "./words.js";

/** GitHub refuses a comment of more than 65,536 characters. */
const LIMIT = 60_000;
const MAX_CELL = 400;

function oneLine(text: string): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, " ").trim();
  return line.length > MAX_CELL ? `${line.slice(0, MAX_CELL).toWellFormed()}…` : line;
}

/** A code span, in which nothing is markup, a link or a mention. It is fit for a table cell. */
function code(text: string): string {
  const line = oneLine(text).replaceAll("|", "\\|");
  if (line === "") return "";
  const fence = "`".repeat(Math.max(0, ...(line.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
  return fence.length > 1 || line.endsWith("\\") ? `${fence} ${line} ${fence}` : fence + line + fence;
}

function list(names: readonly string[]): string {
  return code(names.join(", "));
}

function row(cells: readonly string[]): string {
  return `| ${cells.join(" | ")} |`;
}

/** The first of `parts` that fit in `room` characters, and a line that counts the rest. */
function fitting(parts: readonly string[], room: number, what: string): string[] {
  let left = room;
  const shown = parts.filter((part) => (left -= part.length + 1) >= 0);
  const rest = parts.length - shown.length;
  return rest === 0 ? shown : [...shown, "", `… and ${rest} more ${what}. The HTML and JSON reports have them all.`];
}

function table(head: readonly string[], rows: readonly string[][], room: number): string {
  return [row(head), row(head.map(() => "---")), ...fitting(rows.map(row), room, "rows")].join("\n");
}

function queryTable(queries: readonly ReportedQuery[], room: number): string {
  const rows = queries.map(({ file, line, model, method, query, sql }) =>
    [`${file}:${line}`, `${model}.${method}(${JSON.stringify(query)})`, sql ?? ""].map(code),
  );
  return table(["Where", "Query", "SQL"], rows, room);
}

function detailsOf(model: ReportedModel, queries: readonly ReportedQuery[]): string {
  const fields = model.fields.map((field) => [
    code(field.name),
    code(typeOf(field) + (field.nullable ? "?" : "")),
    code(storageOf(field)),
    code(field.annotations.map((name) => `@${name}`).join(" ")),
  ]);
  const injected = [...new Set(model.injected.map(({ enhancer }) => enhancer))].map((name) => {
    const members = model.injected.filter(({ enhancer }) => enhancer === name);
    return [code(name), list([...new Set(members.map(({ member }) => member))])];
  });
  const summary = oneLine(model.name).replace(/[^\p{L}\p{N} ]/gu, (sign) => `&#${sign.codePointAt(0)};`);
  return [
    `<details><summary>${summary}</summary>`,
    table(["Field", "Type", "Stored as", "Annotations"], fields, 6000),
    table(["Enhancer", "Injected"], injected, 2000),
    ...(queries.length > 0 ? [queryTable(queries, 4000)] : []),
    "</details>\n",
  ].join("\n\n");
}

export function markdownReport(report: Report): string {
  const { models, queries, diagnostics } = report;
  const sections = ["## Enhancement report", headline(report)];
  const warnings = diagnostics.map(({ file, line, code: id, message }) =>
    [[file, line].filter(Boolean).join(":"), id, message].map(code),
  );
  if (warnings.length > 0) sections.push("### Warnings", table(["Where", "Code", "Message"], warnings, 8000));
  const scans = queries.filter(({ indexed }) => !indexed);
  if (scans.length > 0) sections.push("### Queries that filter on no indexed column", queryTable(scans, 12_000));
  if (models.length > 0) {
    const rows = models.map(({ name, table: stored, fields, tracked, indexedFields }) => [
      code(name),
      code(stored),
      String(fields.length),
      tracked ? "yes" : "no",
      list(fields.filter(isMasked).map((field) => field.name)),
      list(indexedFields),
    ]);
    sections.push("### Models", table(["Model", "Table", "Fields", "Tracked", "Masked", "Searched"], rows, 24_000));
    const details = models.map((model) =>
      detailsOf(
        model,
        queries.filter((query) => query.model === model.name),
      ),
    );
    sections.push(
      fitting(details, LIMIT - sections.join("\n\n").length, "models in detail")
        .join("\n")
        .trimEnd(),
    );
  }
  return `${sections.join("\n\n")}\n`;
}
