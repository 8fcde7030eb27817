import { BoundedCache } from "../query/bounded-cache.js";
import { outlineOf, parseOutline } from "../query/object-form.js";
import { EVERYTHING, parseOrder, parseQuery, signatureOf, wrongArgumentCount } from "../query/parse.js";
import type { FieldShape } from "../query/shape.js";
import { QueryProblem, type ParsedQuery, type Value } from "../query/syntax.js";
import type { Dialect } from "../sql/dialect.js";
import { foldCase } from "../sql/letter-case.js";
import { printQuery, type Purpose } from "../sql/select.js";
import type { Statement } from "../sql/statement.js";
import type { Cell } from "../sql/store.js";
import { kindOf } from "./codecs.js";
import type { Descriptor } from "./descriptor.js";
import { QueryError } from "./errors.js";
import { RefHandle } from "./handles.js";
import { codecFor, expectedFor, literalFor, wrongValue } from "./query-values.js";
import type { Mapping, Session } from "./session.js";
import { stateOfValue } from "./state.js";

const MAX_VARIANTS = 64;

/** What a `Query` asks for. */
export interface QuerySpec {
  /** The arguments of `find`: none, an object, or a string and its values. */
  readonly filter: readonly unknown[];
  readonly search: string | undefined;
  readonly order: string | undefined;
  readonly limit: number | undefined;
  readonly offset: number | undefined;
  readonly include: readonly string[];
}

export function specOf(filter: readonly unknown[], search?: string): QuerySpec {
  return { filter, search, order: undefined, limit: undefined, offset: undefined, include: [] };
}

type Encoder = (given: unknown, session: Session) => Cell;

function encoderFor(value: Value): Encoder {
  const { field, usage, fold } = value;
  const codec = codecFor(value);
  const target = field.target as Descriptor | undefined;
  return (given, session) => {
    let plain = given instanceof RefHandle ? given.value : given;
    if (plain === null && (usage === "equal" || usage === "list")) return null;
    const state = target && stateOfValue(plain);
    if (state?.model.id === target?.id && state) {
      if (state.session !== session)
        throw wrongValue(field, expectedFor(value), state.row ? "from another database" : "not saved");
      plain = state.row![0];
    }
    if (plain === null || !codec.accepts(plain)) throw wrongValue(field, expectedFor(value), kindOf(plain));
    return codec.encode((fold ? foldCase(plain as string, fold) : plain) as never);
  };
}

/** A parsed query, with its statements for each purpose and each pattern of null arguments. */
export class Plan {
  readonly #signature: ReturnType<typeof signatureOf>;
  readonly #encoders: Encoder[];
  readonly #literals: unknown[];
  readonly #variants = new BoundedCache<string, Statement>(MAX_VARIANTS);

  constructor(
    readonly model: Descriptor,
    readonly query: ParsedQuery,
  ) {
    this.#signature = signatureOf(query);
    this.#encoders = query.values.map(encoderFor);
    this.#literals = query.values.map(literalFor);
  }

  #given(index: number, args: readonly unknown[], from: number): unknown {
    const { source } = this.query.values[index];
    if (!("slot" in source)) return this.#literals[index];
    if (typeof source.slot === "number") return args[from + source.slot];
    const named = args[from] as Record<string, unknown> | undefined;
    if (typeof named === "object" && named !== null && source.slot in named) return named[source.slot];
    throw new QueryProblem("arguments", `No value for :${source.slot}.`, "Pass one object that has each :name.");
  }

  /** Appends the cells for `args`, read from `from` on, to `inputs`. Gives the pattern of nulls among them. */
  encode(args: readonly unknown[], from: number, session: Session, inputs: unknown[]): string {
    if (args.length - from !== this.#signature.count)
      throw wrongArgumentCount(this.#signature.count, args.length - from);
    let nulls = "";
    for (let index = 0; index < this.#encoders.length; index++) {
      const given = this.#given(index, args, from);
      const { usage, field } = this.query.values[index];
      let hasNull: boolean;
      if (usage === "list") {
        if (!Array.isArray(given) && !(given instanceof Set)) throw wrongValue(field, "a list", kindOf(given));
        const cells = Array.from(given as Iterable<unknown>, (item) => this.#encoders[index](item, session));
        hasNull = cells.includes(null);
        inputs.push(hasNull ? cells.filter((cell) => cell !== null) : cells);
      } else hasNull = inputs[inputs.push(this.#encoders[index](given, session)) - 1] === null;
      if (hasNull) nulls = `${nulls.padEnd(index)}n`;
    }
    return nulls;
  }

  statement(
    dialect: Dialect,
    spec: QuerySpec,
    purpose: Purpose,
    nulls: string,
    set?: readonly FieldShape[],
  ): Statement {
    const [limit, offset, search] = [spec.limit !== undefined, spec.offset !== undefined, spec.search !== undefined];
    const plain = !limit && !offset && !search && !nulls && !set;
    const key = plain
      ? purpose
      : `${purpose} ${+limit}${+offset}${+search}${nulls}/${set?.map((field) => field.name).join()}`;
    const known = this.#variants.get(key);
    return (
      known ??
      this.#variants.remember(
        key,
        printQuery(dialect, this.model, this.query, { purpose, nulls, limit, offset, search, set }),
      )
    );
  }
}

/** Runs `work`, and turns the parser's refusal into the error that callers see. */
export function explained<T>(model: Descriptor, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof QueryProblem)) throw error;
    const message = error.message.startsWith(model.name) ? error.message : `${model.name}: ${error.message}`;
    throw new QueryError(message, { model: model.name, field: error.field });
  }
}

function planOf({ model, plans }: Mapping, key: string, order: string | undefined, parse: () => ParsedQuery): Plan {
  if (order !== undefined) key = `\0${order.length}\0${order}${key}`;
  const known = plans.get(key);
  if (known) return known;
  const query = parse();
  return plans.remember(
    key,
    new Plan(model, order === undefined ? query : { ...query, order: parseOrder(model, order) }),
  );
}

export interface BoundQuery {
  readonly sql: string;
  readonly params: Cell[];
  /** False where the query has no condition at all. */
  readonly filtered: boolean;
}

/** Parses a query, or finds it parsed, and binds its arguments. `set` maps the fields of an update to their cells. */
export function bindQuery(
  session: Session,
  mapping: Mapping,
  spec: QuerySpec,
  purpose: Purpose,
  set?: Map<FieldShape, Cell>,
): BoundQuery {
  const { model } = mapping;
  return explained(model, () => {
    const { filter, order } = spec;
    const text = filter.length === 0 ? "" : filter[0];
    const inputs: unknown[] = [];
    let plan: Plan;
    let nulls: string;
    if (typeof text === "string") {
      // Keys that start with NUL belong to ordered and object queries, and no text that parses does.
      if (text.charCodeAt(0) === 0) parseQuery(model, text);
      plan = planOf(mapping, text, order, () => (text === "" ? EVERYTHING : parseQuery(model, text)));
      nulls = plan.encode(filter, Math.min(1, filter.length), session, inputs);
    } else {
      const values: unknown[] = [];
      const outline = outlineOf(text, values);
      if (filter.length > 1) throw wrongArgumentCount(0, filter.length - 1);
      plan = planOf(mapping, `\0${JSON.stringify(outline)}`, order, () => parseOutline(model, outline));
      nulls = plan.encode(values, 0, session, inputs);
    }
    inputs.push(spec.limit, spec.offset, spec.search);
    if (set) inputs.push(...set.values());
    const { sql, params } = plan.statement(session.dialect, spec, purpose, nulls, set && [...set.keys()]);
    return { sql, params: params(inputs), filtered: plan.query.where !== undefined };
  });
}
