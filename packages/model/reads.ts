import { parseInclude } from "../query/paths.js";
import type { Cursor, Maybe, Row } from "../sql/store.js";
import { kindOf } from "./codecs.js";
import type { Descriptor } from "./descriptor.js";
import type { Key } from "./field-types.js";
import { Loader } from "./loader.js";
import { bindQuery, explained, type QuerySpec } from "./plan.js";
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
  if (model.loadsAlone && include.length === 0) return rows.map((row) => hydrate(row));
  const loader = new Loader(scope);
  return drive(complete(loader, model, loader.admit(mapping, rows), include));
}

function recordOf(
  scope: Scope,
  mapping: Mapping,
  row: Row | undefined,
  include: readonly string[],
): Maybe<Instance | null> {
  if (include.length === 0 && (!row || mapping.model.loadsAlone)) return row ? mapping.hydrate(row) : null;
  return andThen(recordsOf(scope, mapping, row ? [row] : [], include), (records) => records[0] ?? null);
}

const NOTHING: readonly string[] = [];

export function readByKey(model: Descriptor, key: unknown): Maybe<Instance | null> {
  const { codec } = model.key;
  if (key !== null && !codec.accepts(key)) {
    explained(model, () => {
      throw wrongValue(model.key, codec.expected, kindOf(key));
    });
  }
  const scope = currentScope();
  return andThen(scope.session.mapping(scope, model), (mapping) =>
    andThen(scope.row(mapping.statements.byKey, [key as Key]), (row) => recordOf(scope, mapping, row, NOTHING)),
  );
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
  return andThen(scope.session.mapping(scope, model), (mapping) => {
    const { sql, params } = bindQuery(scope.session, mapping, { ...spec, limit: spec.limit === 0 ? 0 : 1 }, "rows");
    return andThen(scope.row(sql, params), (row) => recordOf(scope, mapping, row, spec.include));
  });
}

export function readCount(scope: Scope, model: Descriptor, spec: QuerySpec): Maybe<number> {
  return andThen(scope.session.mapping(scope, model), (mapping) => {
    const { sql, params } = bindQuery(scope.session, mapping, spec, "count");
    return andThen(scope.row(sql, params), (row) => row![0] as number);
  });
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
