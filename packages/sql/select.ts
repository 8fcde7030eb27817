import { pathOf } from "../query/paths.js";
import type { FieldShape, ModelShape } from "../query/shape.js";
import type { ParsedQuery } from "../query/syntax.js";
import { ConditionPrinter, ROOT } from "./condition-printer.js";
import type { Dialect } from "./dialect.js";
import { quote } from "./identifiers.js";
import type { Statement } from "./statement.js";
import { columnsNamed } from "./table.js";

export type Purpose = "rows" | "locked" | "keys" | "count" | "delete" | "update";

/** A statement's inputs are the query's values, then the limit, the offset, the search text and the cells of `set`. */
export interface Request {
  readonly purpose: Purpose;
  readonly nulls?: string;
  readonly limit?: boolean;
  readonly offset?: boolean;
  readonly search?: boolean;
  readonly set?: readonly FieldShape[] | undefined;
}

const selectLists = new WeakMap<ModelShape, { dialect: Dialect; text: string }>();

/** The model's columns as cells, in the order of a row. */
export function selectList(dialect: Dialect, model: ModelShape): string {
  const known = selectLists.get(model);
  if (known?.dialect === dialect) return known.text;
  const text = model.columns
    .map(({ column, storage }) => dialect.select(`${ROOT}.${quote(column!)}`, storage))
    .join(", ");
  selectLists.set(model, { dialect, text });
  return text;
}

function searchOf(printer: ConditionPrinter, input: number): ReturnType<Dialect["search"]> {
  const { dialect, model, parameters } = printer;
  const columns = columnsNamed(model, model.indexedFields);
  const target = { table: model.table, alias: ROOT, key: model.key.column!, keyType: model.key.storage, columns };
  const text = parameters.mark(input, "string", (words: string) => dialect.searchText(words));
  return dialect.search(target, text);
}

function assignments({ model, parameters }: ConditionPrinter, set: readonly FieldShape[], input: number): string {
  const parts = set.map((field, index) => `${quote(field.column!)} = ${parameters.mark(input + index, field.storage)}`);
  const version = model.columns.find((field) => field.version)?.column;
  if (version !== undefined) parts.push(`${quote(version)} = ${quote(version)} + 1`);
  return parts.join(", ");
}

/** Prints a parsed query. Names come from the model and values are bound, so no text of the caller's reaches the SQL. */
export function printQuery(dialect: Dialect, model: ModelShape, query: ParsedQuery, request: Request): Statement {
  const { purpose, limit, offset } = request;
  const printer = new ConditionPrinter(dialect, model, query.values, request.nulls ?? "");
  const { parameters } = printer;
  const extra = query.values.length;
  const table = quote(model.table);
  const key = quote(model.key.column!);
  const search = request.search ? searchOf(printer, extra + 2) : undefined;
  const filters = [query.where && printer.condition(query.where), search?.where].filter(Boolean);
  const where =
    filters.length > 1 ? ` WHERE (${filters.join(") AND (")})` : filters.length > 0 ? ` WHERE ${filters[0]}` : "";
  const writes = purpose === "delete" || purpose === "update";

  let tail = "";
  if (purpose !== "count" && (!writes || limit || offset)) {
    const order = query.order.map((ordering) => printer.ordering(ordering));
    if (search) order.push(search.rank);
    if (!query.order.some(({ path }) => path.field === model.key && path.hops.length === 0 && !path.fold)) {
      order.push(printer.ordering({ path: pathOf([model.key], 0), descending: false }));
    }
    tail = ` ORDER BY ${order.join(", ")}`;
    if (limit || offset) {
      tail += dialect.window(
        limit ? parameters.mark(extra, "int") : undefined,
        offset ? parameters.mark(extra + 1, "int") : undefined,
      );
    }
  }

  const source = `FROM ${table} ${ROOT}${search?.join ?? ""}${printer.joins}${where}${tail}`;
  if (purpose === "count") return parameters.finish(`SELECT ${dialect.select("count(*)", "int")} ${source}`);
  if (purpose === "keys")
    return parameters.finish(`SELECT ${dialect.select(`${ROOT}.${key}`, model.key.storage)} ${source}`);
  if (!writes) {
    return parameters.finish(
      `SELECT ${selectList(dialect, model)} ${source}${purpose === "locked" ? dialect.lock(ROOT) : ""}`,
    );
  }
  const direct = !search && printer.joins === "" && tail === "";
  const matching = direct ? where : ` WHERE ${key} IN (SELECT ${ROOT}.${key} ${source})`;
  if (purpose === "delete") return parameters.finish(`DELETE FROM ${table} AS ${ROOT}${matching}`);
  return parameters.finish(
    `UPDATE ${table} AS ${ROOT} SET ${assignments(printer, request.set!, extra + 3)}${matching}`,
  );
}
