/** libsql has no way to reset a statement, and in two cases leaves one that needs it. */
import type { DriverDatabase, Parameter, Prepared } from "./engine.js";

export function isBusy(error: unknown): boolean {
  return error instanceof Error && /database is locked/.test(error.message);
}

/**
 * A statement that met a lock stays half run, and SQLite then commits nothing else on that connection. Running it once
 * more with writing forbidden ends it, and changes nothing.
 */
function end(database: DriverDatabase, statement: Prepared, params: readonly Parameter[]): void {
  const [readOnly] = (database.prepare("PRAGMA query_only") as Prepared).all([]).flatMap(Object.values);
  database.exec("PRAGMA query_only = ON");
  try {
    statement.all(params);
  } catch {
    // The refusal is what ends it.
  } finally {
    if (!readOnly) database.exec("PRAGMA query_only = OFF");
  }
}

/**
 * After `all`, `run` or an error, libsql's `get` ignores its parameters and answers for the previous ones. So `get` has
 * a statement to itself, which an error discards.
 */
export function libsqlStatement(database: DriverDatabase, first: Prepared, prepare: () => Prepared): Prepared {
  let unused: Prepared | undefined = first;
  const method = <Name extends keyof Prepared>(name: Name): Prepared[Name] => {
    let statement: Prepared | undefined;
    return ((params: readonly Parameter[]) => {
      if (!statement) [statement, unused] = [unused ?? prepare(), undefined];
      try {
        return statement[name](params);
      } catch (error) {
        if (isBusy(error)) end(database, statement, params);
        if (name === "get") statement = undefined;
        throw error;
      }
    }) as Prepared[Name];
  };
  return { all: method("all"), get: method("get"), run: method("run") };
}
