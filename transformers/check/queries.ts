/** Checks literal queries with the parser that the run time uses, and prints their SQL for the report. */
import { literalFor } from "../../packages/model/query-values.js";
import { parseOrder, parseQuery, signatureOf, wrongArgumentCount } from "../../packages/query/parse.js";
import { parseInclude } from "../../packages/query/paths.js";
import type { ModelShape } from "../../packages/query/shape.js";
import { QueryProblem, type Condition, type ParsedQuery } from "../../packages/query/syntax.js";
import { printQuery } from "../../packages/sql/select.js";
import { indexesOf } from "../../packages/sql/table.js";
import { sqliteDialect } from "../../packages/sqlite/dialect.js";
import { builtIn, isTransient } from "../built-ins.js";
import type { FinderCall, ModelDescription, Place, QueryText } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import { argumentProblem, namedArgument, type MayBe } from "./arguments.js";
import { isStored, type Project } from "./project.js";

const DIAGNOSTICS = {
  field: "queryField",
  syntax: "querySyntax",
  operator: "queryOperator",
  arguments: "queryArguments",
  value: "queryValue",
} as const;
const PURPOSES = { find: "rows", count: "count", delete: "delete" } as const;

export interface CheckedQuery {
  readonly model: string;
  readonly method: string;
  readonly query: string;
  readonly place: Place;
  /** For SQLite. Absent where a package may have named the table or its columns. */
  readonly sql: string | undefined;
  /** False if it filters, and on no column that starts an index. */
  readonly indexed: boolean;
}

function refusal({ kind, summary, remedy }: QueryProblem, place: Place): Diagnostic {
  return diagnostic(DIAGNOSTICS[kind], place, { problem: summary, remedy });
}

/** The place of a problem within a query's text. */
function placeIn({ text, place, exact }: QueryText, { at, field, kind }: QueryProblem): Place {
  if (!exact || kind === "arguments") return place;
  const skipped = text.slice(0, at).split("\n");
  const start = place.start + 1 + at;
  const column = skipped.length > 1 ? skipped.at(-1)!.length + 1 : place.column + 1 + at;
  return {
    ...place,
    start,
    end: start + (kind === "field" ? (field?.length ?? 1) : 1),
    line: place.line + skipped.length - 1,
    column,
  };
}

const leading = new WeakMap<ModelShape, Set<string>>();

/** The columns that start an index. */
function indexedColumns(shape: ModelShape): Set<string> {
  if (!leading.has(shape)) leading.set(shape, new Set(indexesOf(shape).map(({ columns }) => columns[0])));
  return leading.get(shape)!;
}

function usesIndex(shape: ModelShape, condition: Condition): boolean {
  if ("items" in condition)
    return condition.items[condition.kind === "and" ? "some" : "every"]((item) => usesIndex(shape, item));
  if (condition.kind === "not") return usesIndex(shape, condition.item);
  const { hops, field } = condition.path;
  const owner = hops.at(-1)?.target ?? shape;
  return field === owner.key || field.column === undefined || indexedColumns(owner).has(field.column);
}

export class QueryChecker {
  readonly queries: CheckedQuery[] = [];
  readonly #known = new Map<string, unknown>();

  /** `overridden` tells whether the user or a plugin replaced a member, which may then take anything. */
  constructor(
    readonly project: Project,
    /** Whether every model is right, without which no SQL can be printed. */
    readonly sound: boolean,
    readonly overridden: (model: ModelDescription, member: string) => boolean,
  ) {}

  /** Many calls share a text. */
  #once<T>(key: string, work: () => T): T | QueryProblem {
    if (!this.#known.has(key)) {
      try {
        this.#known.set(key, work());
      } catch (error) {
        if (!(error instanceof QueryProblem)) throw error;
        this.#known.set(key, error);
      }
    }
    return this.#known.get(key) as T | QueryProblem;
  }

  readonly #mayBe: MayBe = (id, target) => {
    const given = this.project.model(id);
    if (!given) return true;
    return [given, ...this.project.descendantsOf(given)].some((model) => this.project.shapeOf(model) === target);
  };

  *#checkArguments(
    call: FinderCall,
    query: ParsedQuery,
    { count, names }: ReturnType<typeof signatureOf>,
  ): Generator<Diagnostic> {
    const { args } = call;
    if (!args) return;
    if (args.length !== count)
      return yield refusal(wrongArgumentCount(count, args.length), args[count]?.place ?? call.query!.place);
    for (const value of query.values) {
      if (!("slot" in value.source)) continue;
      const { slot } = value.source;
      const { alternatives, place } = args[names.length > 0 ? 0 : (slot as number)];
      const given = typeof slot === "string" ? namedArgument(alternatives, slot) : alternatives;
      const problem = given instanceof QueryProblem ? given : argumentProblem(value, given, this.#mayBe);
      if (problem) yield refusal(problem, place);
    }
  }

  *#checkCreate(call: FinderCall, model: ModelDescription): Generator<Diagnostic> {
    const { keys } = call;
    const hooked = model.methods.some((method) => builtIn(method, "PrePersist"));
    const overridden = ["static build", "save"].some((member) => this.overridden(model, member));
    const throughSetter = keys?.some((key) => key !== "id" && !model.fields.some(({ name }) => name === key));
    if (!keys || call.open || model.opaque || hooked || overridden || throughSetter) return;
    const missing = model.fields.filter((field) => {
      const supplied =
        field.nullable || field.initialised || field.decorated || field.type === "toMany" || builtIn(field, "Version");
      return isStored(field) && !supplied && !keys.includes(field.name);
    });
    if (missing.length > 0)
      yield diagnostic("missingValues", call.place, {
        model: model.name,
        fields: missing.map(({ name }) => name).join(", "),
      });
  }

  #checkAgainst(call: FinderCall, model: ModelDescription): Diagnostic[] {
    if (call.method === "create") return [...this.#checkCreate(call, model)];
    const shape = this.project.shapeOf(model);
    const partial = this.project.isPartial(model);
    const found: Diagnostic[] = [];
    const parse = <T>(kind: string, text: QueryText, work: () => T): T | undefined => {
      const result = this.#once(`${kind} ${model.id}\n${text.text}`, work);
      if (!(result instanceof QueryProblem)) return result;
      // A declaration file hides the type of a private field, and one that cannot be stored is reported already.
      const hidden =
        result.kind === "field" &&
        model.fields.some((field) => field.name === result.field && field.type === "unknown" && !isTransient(field));
      if (!hidden) found.push(refusal(result, placeIn(text, result)));
      return undefined;
    };
    const order = call.orderBy.map((text) => parse("order", text, () => parseOrder(shape, text.text))).at(-1);
    for (const text of call.include) parse("include", text, () => parseInclude(shape, text.text));
    if (call.method === "search" && shape.indexedFields.length === 0 && !partial)
      found.push(diagnostic("notSearchable", call.place, { model: model.name }));
    const text = call.query;
    if (!text) return found;

    const parsed = parse("query", text, () => {
      const query = parseQuery(shape, text.text);
      query.values.forEach(literalFor);
      return { query, signature: signatureOf(query) };
    });
    if (!parsed) return found;
    const { query, signature } = parsed;
    found.push(...this.#checkArguments(call, query, signature));
    if (call.method === "delete" && !query.where)
      found.push(diagnostic("deleteEverything", text.place, { model: model.name }));
    if (found.length > 0 || !this.sound) return found;
    const purpose = PURPOSES[call.method as keyof typeof PURPOSES];
    const printed = this.#once(`sql ${purpose} ${model.id}\n${text.text}\n${call.orderBy.at(-1)?.text}`, () => ({
      sql: partial
        ? undefined
        : printQuery(sqliteDialect, shape, { ...query, order: order ?? query.order }, { purpose }).sql,
      indexed: partial || !query.where || usesIndex(shape, query.where),
    })) as Pick<CheckedQuery, "sql" | "indexed">;
    this.queries.push({ model: model.name, method: call.method, query: text.text, place: text.place, ...printed });
    return found;
  }

  /** A call on `this` or on a variable is right if it is right for any class that may be there. */
  check(call: FinderCall): Diagnostic[] {
    const model = this.project.model(call.model);
    if (!model) return [];
    const possible =
      call.open || model.abstract
        ? [model, ...this.project.descendantsOf(model)].filter(({ abstract }) => !abstract)
        : [model];
    if (possible.some((candidate) => this.overridden(candidate, `static ${call.method}`))) return [];
    let first: Diagnostic[] | undefined;
    for (const candidate of possible) {
      const found = this.#checkAgainst(call, candidate);
      if (found.length === 0) return found;
      first ??= found;
    }
    return first ?? [];
  }
}
