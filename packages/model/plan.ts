import { BoundedCache } from "../query/bounded-cache.js";
import { outlineOf, parseOutline, type Outline } from "../query/object-form.js";
import { parseOrder, parseQuery, signatureOf, wrongArgumentCount } from "../query/parse.js";
import type { FieldShape } from "../query/shape.js";
import { QueryProblem, type ParsedQuery, type Value } from "../query/syntax.js";
import type { Dialect } from "../sql/dialect.js";
import { foldCase } from "../sql/letter-case.js";
import { printQuery, type Purpose } from "../sql/select.js";
import { sized, type Statement } from "../sql/statement.js";
import type { Cell } from "../sql/store.js";
import { kindOf } from "./codecs.js";
import type { Descriptor } from "./descriptor.js";
import { QueryError } from "./errors.js";
import { RefHandle } from "./handles.js";
import { codecFor, expectedFor, literalFor, wrongValue } from "./query-values.js";
import type { Mapping, Session } from "./session.js";
import { refuseUndone, stateOfValue, type Instance } from "./state.js";

const MAX_VARIANTS = 64;
const PURPOSES: readonly Purpose[] = ["rows", "count", "keys", "locked", "delete", "update"];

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

export const NOTHING: readonly string[] = [];

export function specOf(filter: readonly unknown[], search?: string): QuerySpec {
  return { filter, search, order: undefined, limit: undefined, offset: undefined, include: NOTHING };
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
      refuseUndone(plain as Instance);
      plain = state.row![0];
    }
    if (plain === null || !codec.accepts(plain)) throw wrongValue(field, expectedFor(value), kindOf(plain));
    return codec.encode((fold ? foldCase(plain as string, fold) : plain) as never);
  };
}

function listOf(field: FieldShape, given: unknown, encode: Encoder, session: Session): Cell[] {
  if (!Array.isArray(given) && !(given instanceof Set)) throw wrongValue(field, "a list", kindOf(given));
  return Array.from(given as Iterable<unknown>, (item) => encode(item, session));
}

/** A parsed query, with its statements for each purpose and each pattern of null arguments. */
export class Plan {
  readonly #signature: ReturnType<typeof signatureOf>;
  readonly #encoders: Encoder[];
  readonly #literals: unknown[];
  readonly #variants = new BoundedCache<string | number, Statement>(MAX_VARIANTS);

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

  /** Puts the cells for `args`, read from `from` on, at the start of `inputs`. Gives the pattern of nulls among them. */
  encode(args: readonly unknown[], from: number, session: Session, inputs: unknown[]): string {
    if (args.length - from !== this.#signature.count)
      throw wrongArgumentCount(this.#signature.count, args.length - from);
    let nulls = "";
    for (let index = 0; index < this.#encoders.length; index++) {
      const given = this.#given(index, args, from);
      const { usage, field } = this.query.values[index];
      const cells = usage === "list" ? listOf(field, given, this.#encoders[index], session) : undefined;
      const hasNull = cells ? cells.includes(null) : (inputs[index] = this.#encoders[index](given, session)) === null;
      if (cells) inputs[index] = hasNull ? cells.filter((cell) => cell !== null) : cells;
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
    const limit = spec.limit !== undefined;
    const offset = spec.offset !== undefined;
    const search = spec.search !== undefined;
    const shape = PURPOSES.indexOf(purpose) * 8 + +limit * 4 + +offset * 2 + +search;
    const key = nulls || set ? `${shape}${nulls}/${set?.map((field) => field.name).join()}` : shape;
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

/** Turns the parser's refusal into the error that callers see, and leaves any other as it is. */
export function refusal(model: Descriptor, error: unknown): unknown {
  if (!(error instanceof QueryProblem)) return error;
  const message = error.message.startsWith(model.name) ? error.message : `${model.name}: ${error.message}`;
  return new QueryError(message, { model: model.name, field: error.field });
}

export function explained<T>(model: Descriptor, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw refusal(model, error);
  }
}

function planOf({ model, plans }: Mapping, source: string | Outline, order: string | undefined): Plan {
  // Keys that start with NUL belong to ordered and object queries, and no text that parses does.
  if (typeof source === "string" && source.charCodeAt(0) === 0) parseQuery(model, source);
  let key = typeof source === "string" ? source : `\0${JSON.stringify(source)}`;
  if (order !== undefined) key = `\0${order.length}\0${order}${key}`;
  const known = plans.get(key);
  if (known) return known;
  const query = typeof source === "string" ? parseQuery(model, source) : parseOutline(model, source);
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
  const { filter, order } = spec;
  const text = filter.length === 0 ? "" : filter[0];
  try {
    const values: unknown[] | undefined = typeof text === "string" ? undefined : [];
    const source = values ? outlineOf(text, values) : (text as string);
    if (values && filter.length > 1) throw wrongArgumentCount(0, filter.length - 1);
    const plan = planOf(mapping, source, order);
    const count = plan.query.values.length;
    const inputs = sized<unknown>(count + 3);
    const nulls = plan.encode(values ?? filter, values ? 0 : Math.min(1, filter.length), session, inputs);
    inputs[count] = spec.limit;
    inputs[count + 1] = spec.offset;
    inputs[count + 2] = spec.search;
    if (set) inputs.push(...set.values());
    const { sql, params } = plan.statement(session.dialect, spec, purpose, nulls, set && [...set.keys()]);
    return { sql, params: params(inputs), filtered: plan.query.where !== undefined };
  } catch (error) {
    throw refusal(mapping.model, error);
  }
}
