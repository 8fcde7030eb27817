import { BoundedCache } from "../query/bounded-cache.js";
import type { Dialect } from "../sql/dialect.js";
import { ModelStatements } from "../sql/model-statements.js";
import type { Driver, Maybe, Row, SchemaMode } from "../sql/store.js";
import { tablesOf } from "../sql/table.js";
import { currentContext, within } from "./context.js";
import type { Descriptor } from "./descriptor.js";
import { DatabaseError, SchemaError } from "./errors.js";
import type { Plan } from "./plan.js";
import type { ModelEvent, Plugin } from "./plugin.js";
import { hydrator } from "./records.js";
import { generation, link } from "./registry.js";
import { Scope } from "./scope.js";
import type { Instance } from "./state.js";
import { awaited, drive, type Steps } from "./steps.js";

const MAX_PLANS = 500;

/** A model in one database, its tables ready. Its parts are made when first needed. */
export class Mapping {
  readonly generation = generation;
  #statements: ModelStatements | undefined;
  #plans: BoundedCache<string, Plan> | undefined;
  #hydrate: ((row: Row) => Instance) | undefined;

  constructor(
    readonly model: Descriptor,
    readonly session: Session,
  ) {}

  get statements(): ModelStatements {
    return (this.#statements ??= new ModelStatements(this.session.dialect, this.model));
  }

  get plans(): BoundedCache<string, Plan> {
    return (this.#plans ??= new BoundedCache(MAX_PLANS));
  }

  get hydrate(): (row: Row) => Instance {
    return (this.#hydrate ??= hydrator(this.model, this.session));
  }
}

export interface SessionSettings {
  readonly schema: SchemaMode;
  readonly onQuery: ((sql: string, params: readonly unknown[]) => void) | undefined;
  readonly onError: ((error: unknown, source: string) => void) | undefined;
}

/** Open databases, oldest first. */
export const sessions: Session[] = [];

/** The scope in which the caller's work on a database runs: on `session`, or else on the current one. */
export function currentScope(session?: Session): Scope {
  const context = currentContext();
  session ??= context.session ?? sessions[0];
  if (!session) throw DatabaseError.none();
  let scope = session.root;
  for (let index = 0; index < context.scopes.length; index++) {
    if (context.scopes[index].session === session) scope = context.scopes[index];
  }
  while (scope.ended) scope = scope.successor();
  return scope;
}

/** One open database, as the run time sees it. `Database` is its public face. */
export class Session {
  readonly root: Scope;
  readonly onQuery: SessionSettings["onQuery"];
  /** Started plugins, in order of priority. */
  readonly plugins: Plugin[] = [];
  /** Whether a plugin wants events, so that every write needs its rows. */
  observed = false;
  /** As `Descriptor.moves`, for what may have moved records of any model: raw SQL, and another connection's commit. */
  moves = 0;
  /** Whether one wants them at once, and may then refuse the write. */
  intercepted = false;
  /** The ids of the models that this database is limited to. */
  only: Set<string> | undefined;
  readonly #mappings = new Map<Descriptor, Mapping>();
  readonly #running = new Set<Promise<unknown>>();

  constructor(
    readonly dialect: Dialect,
    readonly driver: Driver,
    readonly settings: SessionSettings,
  ) {
    this.onQuery = settings.onQuery;
    this.root = new Scope(this, driver);
  }

  /** The models whose tables are ready, as far as `scope` can see. */
  models(scope: Scope = this.root): Descriptor[] {
    const all = [...this.#mappings.keys(), ...(scope.journal?.mappings.keys() ?? [])];
    return [...new Map(all.map((model) => [model.id, model])).values()];
  }

  adopt(model: Descriptor, mapping: Mapping): void {
    this.#mappings.set(model, mapping);
  }

  #known(scope: Scope, model: Descriptor): Mapping | undefined {
    const own = scope.journal?.mappings;
    const mapping = (own?.size ? own.get(model) : undefined) ?? this.#mappings.get(model);
    return mapping?.generation === generation ? mapping : undefined;
  }

  /** A model's mapping. One that arrives after `connect` gets its tables here. */
  mapping(scope: Scope, model: Descriptor): Maybe<Mapping> {
    return this.#known(scope, model) ?? drive(this.#late(scope, model));
  }

  *#late(scope: Scope, model: Descriptor): Steps<Mapping> {
    if (this.only && !this.only.has(model.id)) {
      const remedy = "Add it to connect({ models }), or run this in another database's use().";
      throw new DatabaseError(`${model.name} is not among this database's models. ${remedy}`, { model: model.name });
    }
    yield* this.prepare(scope, [model]);
    return yield this.mapping(scope, model);
  }

  /** Makes the tables of `roots`, and of all that they refer to, ready. */
  *prepare(scope: Scope, roots: readonly Descriptor[]): Steps<Descriptor[]> {
    const reached = yield* link(roots);
    yield scope.use((held) => drive(this.#migrate(held, reached)));
    return reached;
  }

  *#migrate(scope: Scope, reached: readonly Descriptor[]): Steps<void> {
    const fresh = reached.filter((model) => !this.#known(scope, model));
    if (fresh.length === 0) return;
    refuseClashes([...this.models(scope), ...fresh]);
    // After a hot reload the old class may still be in use beside the new one, and both have one table.
    const tables = new Map(fresh.flatMap(tablesOf).map((table) => [table.name, table]));
    yield scope.connection.migrate([...tables.values()], this.settings.schema);
    const { journal } = scope;
    for (const model of fresh) {
      (journal?.mappings ?? this.#mappings).set(model, new Mapping(model, this));
      journal?.undo.push(() => journal.mappings.delete(model));
    }
  }

  /** Hands a committed transaction's events to the plugins. */
  publish(events: readonly ModelEvent[]): Maybe<void> {
    return within({ session: this }, () => drive(this.#publish(events)));
  }

  *#publish(events: readonly ModelEvent[]): Steps<void> {
    for (const plugin of this.plugins) {
      try {
        yield awaited(plugin.afterCommit?.(events));
      } catch (error) {
        this.report(error, plugin.name);
      }
    }
  }

  /** Tells of a failure that must not make committed work look failed, even if `onError` itself throws. */
  report(error: unknown, source: string): void {
    try {
      if (this.settings.onError) return this.settings.onError(error, source);
    } catch {
      // The warning below tells the original cause.
    }
    const message = error instanceof Error ? error.message : String(error);
    process.emitWarning(`The ${source} plugin failed, and committed work stands: ${message}`, "ModelEnhancerWarning");
  }

  /** Notes work that `drain` must wait for. */
  track<T>(work: Maybe<T>): Maybe<T> {
    if (!(work instanceof Promise)) return work;
    const tracked: Promise<T> = work.finally(() => this.#running.delete(work));
    this.#running.add(work);
    return tracked;
  }

  async drain(): Promise<void> {
    while (this.#running.size > 0) await Promise.allSettled(this.#running);
  }
}

/** The build sees one project at a time, so two packages can still meet on a name or a table. */
function refuseClashes(models: readonly Descriptor[]): void {
  const claims = new Map<string, Descriptor>();
  for (const model of models) {
    const tables = [model.table, ...model.fields.flatMap((field) => field.joinTable?.name ?? [])];
    for (const claim of [`name ${model.name}`, ...tables.map((table) => `table ${table.toLowerCase()}`)]) {
      const other = claims.get(claim) ?? model;
      claims.set(claim, model);
      if (other.id === model.id) continue;
      const remedy = "Tell them apart with @Entity({ name, table }), or list one in connect({ models }).";
      throw new SchemaError(`${other.id} and ${model.id} both have the ${claim}. ${remedy}`, { model: model.name });
    }
  }
}
