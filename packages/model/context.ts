import { AsyncLocalStorage } from "node:async_hooks";
import type { Scope } from "./scope.js";
import type { Session } from "./session.js";

/** What follows async work around. */
export interface Context {
  /** The innermost open transaction of each database. */
  readonly scopes: readonly Scope[];
  readonly session: Session | undefined;
  readonly actor: string | undefined;
  readonly locale: string | undefined;
}

const OUTSIDE: Context = { scopes: [], session: undefined, actor: undefined, locale: undefined };

// One storage for all four: before Node 24 each storage in use slows every promise in the process.
const storage = new AsyncLocalStorage<Context>();

export function currentContext(): Context {
  return storage.getStore() ?? OUTSIDE;
}

/** Work that was called too early has already run outside the context. */
export function requireFunction(work: unknown): void {
  if (typeof work !== "function") throw new TypeError("Pass the work as a function, as in async () => { … }.");
}

export function within<T>(changes: Partial<Context>, work: () => T): T {
  requireFunction(work);
  const { scopes, session, actor, locale } = currentContext();
  return storage.run({ scopes, session, actor, locale, ...changes }, work);
}

/** Runs `work`, and the user's code that it calls, in a transaction. */
export function withinScope<T>(scope: Scope, work: () => T): T {
  const { scopes, actor, locale } = currentContext();
  const { session } = scope;
  return storage.run(
    { scopes: [scope, ...scopes.filter((other) => other.session !== session)], session, actor, locale },
    work,
  );
}
