import { parseInclude } from "../query/paths.js";
import type { Cursor, Maybe, Row } from "../sql/store.js";
import { kindOf } from "./codecs.js";
import type { Descriptor } from "./descriptor.js";
import type { Key } from "./field-types.js";
import { Loader } from "./loader.js";
import { bindQuery, explained, NOTHING, refusal, type QuerySpec } from "./plan.js";
import { wrongValue } from "./query-values.js";
import type { Scope } from "./scope.js";
import { currentScope, type Mapping } from "./session.js";
import type { Instance } from "./state.js";
import { drive, andThen, type Steps } from "./steps.js";

/** Rows that `for await` holds in memory at a time. */
const BATCH = 500;

function* complete(
  loader: Loader,
  model: Descriptor,
  records: Instance[],
  include: readonly string[],
): Steps<Instance[]> {
  for (const path of explained(model, () => include.flatMap((text) => parseInclude(model, text)))) {
    yield* loader.include(records, path);
  }
  yield* loader.finish();
  return records;
}

function recordsOf(scope: Scope, mapping: Mapping, rows: Row[], include: readonly string[]): Maybe<Instance[]> {
  const { model, hydrate } = mapping;
  if (model.behaviour.loadsAlone && include.length === 0) return rows.map((row) => hydrate(row));
  const loader = new Loader(scope);
  return drive(complete(loader, model, loader.admit(mapping, rows), include));
}

function firstOf(records: readonly Instance[]): Instance | null {
  return records[0] ?? null;
}

function recordOf(
  scope: Scope,
  mapping: Mapping,
  include: readonly string[],
  row: Maybe<Row | undefined>,
): Maybe<Instance | null> {
  if (row instanceof Promise) return row.then(recordOf.bind(null, scope, mapping, include));
  if (include.length === 0 && (!row || mapping.model.behaviour.loadsAlone)) return row ? mapping.hydrate(row) : null;
  return andThen(recordsOf(scope, mapping, row ? [row] : [], include), firstOf);
}

// A read whose tables are not ready yet starts again when they are. It needs no closure then, which a hot path would feel.
export function readByKey(model: Descriptor, key: unknown): Maybe<Instance | null> {
  if (key !== null && !model.key.codec.accepts(key))
    throw refusal(model, wrongValue(model.key, model.key.codec.expected, kindOf(key)));
  const scope = currentScope();
  const mapping = scope.session.mapping(scope, model);
  if (mapping instanceof Promise) return mapping.then(readByKey.bind(null, model, key));
  return recordOf(scope, mapping, NOTHING, scope.row(mapping.statements.byKey, [key as Key]));
}

export function readAll(
  scope: Scope,
  model: Descriptor,
  spec: QuerySpec,
  purpose: "rows" | "locked" = "rows",
): Maybe<Instance[]> {
  return andThen(scope.session.mapping(scope, model), (mapping) => {
    const { sql, params } = bindQuery(scope.session, mapping, spec, purpose);
    return andThen(scope.rows(sql, params), (rows) => recordsOf(scope, mapping, rows, spec.include));
  });
}

export function readFirst(scope: Scope, model: Descriptor, spec: QuerySpec): Maybe<Instance | null> {
  const mapping = scope.session.mapping(scope, model);
  if (mapping instanceof Promise) return mapping.then(readFirst.bind(null, scope, model, spec));
  const { filter, search, order, offset, include } = spec;
  const limit = spec.limit === 0 ? 0 : 1;
  const { sql, params } = bindQuery(scope.session, mapping, { filter, search, order, limit, offset, include }, "rows");
  return recordOf(scope, mapping, include, scope.row(sql, params));
}

function countIn(row: Row | undefined): number {
  return row![0] as number;
}

export function readCount(scope: Scope, model: Descriptor, spec: QuerySpec): Maybe<number> {
  const mapping = scope.session.mapping(scope, model);
  if (mapping instanceof Promise) return mapping.then(readCount.bind(null, scope, model, spec));
  const { sql, params } = bindQuery(scope.session, mapping, spec, "count");
  return andThen(scope.row(sql, params), countIn);
}

export function* readKeys(scope: Scope, model: Descriptor, spec: QuerySpec): Steps<Key[]> {
  const { sql, params } = bindQuery(scope.session, yield scope.session.mapping(scope, model), spec, "keys");
  const rows: Row[] = yield scope.rows(sql, params);
  return rows.map((row) => row[0] as Key);
}

function* readBatch(scope: Scope, model: Descriptor, keys: Key[], include: readonly string[]): Steps<Instance[]> {
  const loader = new Loader(scope);
  const found = yield* loader.byKeys(model, keys);
  return yield* complete(
    loader,
    model,
    keys.flatMap((key) => found.get(key) ?? []),
    include,
  );
}

/** An iterator may be advanced inside a transaction that began after it, and must not wait for that to end. */
function readerScope(opened: Scope): Scope {
  const current = currentScope(opened.session);
  for (let outer = current.parent; outer; outer = outer.parent) if (outer === opened) return current;
  return opened;
}

/** Fixes which rows match at the start, then loads them a batch at a time, so that the loop may write freely. */
export async function* stream(model: Descriptor, spec: QuerySpec): AsyncGenerator<Instance, void, undefined> {
  const scope = currentScope();
  const { sql, params } = bindQuery(scope.session, await scope.session.mapping(scope, model), spec, "keys");
  const cursor: Cursor = await scope.use((held) => held.announce(sql, params).cursor(sql, params));
  try {
    for (let rows: Row[] | undefined; !rows || rows.length === BATCH;) {
      const reader = readerScope(scope);
      rows = await reader.use(() => cursor.read(BATCH));
      const keys = rows.map((row) => row[0] as Key);
      yield* await drive(readBatch(reader, model, keys, spec.include));
    }
  } finally {
    if (!scope.ended) await readerScope(scope).use(() => cursor.close());
  }
}
