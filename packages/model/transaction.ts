import type { Maybe, Transaction } from "../sql/store.js";
import { withinScope } from "./context.js";
import { Scope, type Journal } from "./scope.js";
import { awaited, drive, andThen, type Steps } from "./steps.js";
import { constraintError } from "./violations.js";

/** Runs a steering statement for a caller that holds the turn. */
function steer(scope: Scope, sql: string): Maybe<void> {
  return (scope.announce(sql, []) as Transaction).control(sql);
}

/** Postpones foreign-key checks until `checkKeys`, for rows that cannot be written one before the other. */
export function deferKeys(scope: Scope): Maybe<void> {
  if (scope.session.dialect.checkKeys === undefined) scope.journal!.deferred = true;
  return scope.use((held) => steer(held, held.session.dialect.deferKeys));
}

export function checkKeys(scope: Scope): Maybe<void> {
  const sql = scope.session.dialect.checkKeys;
  return sql === undefined ? undefined : scope.use((held) => steer(held, sql));
}

/** Waits for the work that is under way in a scope, and refuses any that comes later. */
function* end(scope: Scope): Steps<void> {
  if (scope.ended) return;
  yield scope.acquire();
  scope.ended = true;
  scope.release();
}

function* runIn<T>(scope: Scope, work: (scope: Scope) => Maybe<T>): Steps<T> {
  try {
    return yield withinScope(scope, () => work(scope));
  } finally {
    yield* end(scope);
  }
}

function undoDownTo({ undo }: Journal, length: number): void {
  while (undo.length > length) undo.pop()!.call(undefined);
}

function* savepoint<T>(parent: Scope, implicit: boolean, work: (scope: Scope) => Maybe<T>): Steps<T> {
  const journal = parent.journal!;
  const undone = journal.undo.length;
  const seen = journal.events.length;
  const name = `SAVEPOINT enhance_${parent.depth}`;
  yield steer(parent, name);
  try {
    const result = yield* runIn(new Scope(parent.session, parent.connection, parent, journal, implicit), work);
    yield steer(parent, `RELEASE ${name}`);
    return result;
  } catch (error) {
    undoDownTo(journal, undone);
    journal.events.length = seen;
    try {
      yield steer(parent, `ROLLBACK TO ${name}`);
      yield steer(parent, `RELEASE ${name}`);
    } catch {
      // The connection is lost, and the commit will say so. The first error tells the cause.
    }
    throw error;
  }
}

/** Lets plugins write what belongs to the transaction. What they save is shown to them in turn. */
function* beforeCommit(root: Scope, connection: Transaction, journal: Journal): Steps<void> {
  const { session } = root;
  for (let shown = 0; shown < journal.events.length;) {
    const events = journal.events.slice(shown);
    shown = journal.events.length;
    for (const plugin of session.plugins) {
      if (!plugin.beforeCommit) continue;
      yield* runIn(new Scope(session, connection, root, journal, true), () => awaited(plugin.beforeCommit!(events)));
    }
  }
}

function* outermost<T>(root: Scope, journal: Journal, implicit: boolean, work: (scope: Scope) => Maybe<T>): Steps<T> {
  const { session } = root;
  root.announce("BEGIN", []);
  const connection: Transaction = yield session.driver.begin();
  // What the user's own work throws is passed on as it is.
  let ours = implicit;
  try {
    const result = yield* runIn(new Scope(session, connection, root, journal, implicit), work);
    ours = true;
    yield* beforeCommit(root, connection, journal);
    root.announce("COMMIT", []);
    yield connection.commit();
    // Other connections read the old rows until now.
    if (session.driver.concurrent) session.moves++;
    for (const [model, mapping] of journal.mappings) session.adopt(model, mapping);
    return result;
  } catch (error) {
    undoDownTo(journal, 0);
    try {
      yield connection.rollback();
      root.announce("ROLLBACK", []);
    } catch {
      // As for a savepoint.
    }
    throw ours ? constraintError(session, error) : error;
  }
}

/** Runs `work` in a transaction, or in a savepoint of the one that `parent` is. A failure also restores the records. */
export function transact<T>(parent: Scope, implicit: boolean, work: (scope: Scope) => Maybe<T>): Maybe<T> {
  const { session } = parent;
  let published: Maybe<void>;
  const result = parent.use((held) => {
    if (held.journal) return drive(savepoint(held, implicit, work));
    const journal: Journal = { undo: [], events: [], mappings: new Map(), deferred: false };
    return andThen(drive(outermost(held, journal, implicit, work)), (value) => {
      // Begun before the next transaction's turn, to keep the order of commits. Awaited after it: a plugin may query.
      if (journal.events.length > 0) published = session.publish(journal.events);
      return value;
    });
  });
  const finished = andThen(result, (value) => andThen(published, () => value));
  return parent.parent ? finished : session.track(finished);
}
