import { DatabaseError } from "../model/errors.js";
import type { Store } from "../sql/store.js";
import { postgresDialect } from "./dialect.js";
import { PostgresDriver } from "./driver.js";
import { Links } from "./links.js";
import type { PostgresPool } from "./pool.js";

export type { PostgresPool };

export interface PostgresOptions {
  /** `false` keeps nothing on a connection between transactions, as a transaction pooler such as PgBouncer needs. */
  readonly prepare?: boolean | undefined;
  /** With a URL: the most connections open at once. The default is 10. */
  readonly poolSize?: number | undefined;
  /** With a URL: how long the server may take to accept a connection, in milliseconds. The default is 10,000. */
  readonly connectTimeout?: number | undefined;
}

async function createPool(url: string, { poolSize, connectTimeout = 10_000 }: PostgresOptions): Promise<PostgresPool> {
  const { default: pg } = await import("pg").catch((cause: unknown) => {
    const { code, message } = cause as NodeJS.ErrnoException;
    throw new DatabaseError(
      code?.endsWith("MODULE_NOT_FOUND")
        ? 'The PostgreSQL store needs the package pg. Run "npm install pg".'
        : `The package pg failed to load: ${message}. In a bundle, mark it external, as with esbuild's external: ["pg"].`,
      { cause },
    );
  });
  // The pool's own timeout would also fail work that merely queues for a connection.
  class Client extends pg.Client {
    constructor() {
      super({ connectionString: url, connectionTimeoutMillis: connectTimeout, keepAlive: true });
    }
  }
  return new pg.Pool({ Client, max: poolSize, allowExitOnIdle: true });
}

function checkArguments(source: string | PostgresPool, { poolSize, connectTimeout }: PostgresOptions): void {
  const usable =
    typeof source === "string" ? /^(postgres(ql)?:\/\/|socket:|\/)/i.test(source) : source?.totalCount !== undefined;
  // The source is not shown: it may hold a password.
  if (!usable) throw new DatabaseError('postgres() takes a URL such as "postgres://user@host/database", or a pg.Pool.');
  for (const [name, value] of Object.entries({ poolSize, connectTimeout })) {
    if (value === undefined) continue;
    if (typeof source !== "string") throw new DatabaseError(`${name} applies to a URL. Set it on your own pool.`);
    if (!Number.isSafeInteger(value) || value < 1) throw new DatabaseError(`${name} must be a whole number from 1.`);
  }
}

/** Also the first contact with the server. Another encoding still stores text, so it is no reason to refuse. */
async function checkEncoding(driver: PostgresDriver): Promise<void> {
  const [[encoding]] = (await driver.send("SHOW server_encoding", [], "once")).rows as string[][];
  if (encoding === "UTF8") return;
  const effect = "patterns, letter case and search are right for ASCII text only";
  process.emitWarning(
    `The database's encoding is ${encoding}, so ${effect}. Create it with ENCODING 'UTF8'.`,
    "ModelEnhancerWarning",
  );
}

/**
 * The PostgreSQL store, from a URL or a `pg.Pool`. A pool that is handed in stays open after `close()`.
 *
 * @example await connect({ store: postgres("postgres://app@localhost/app") });
 */
export function postgres(source: string | PostgresPool, options: PostgresOptions = {}): Store {
  checkArguments(source, options);
  return {
    name: "postgres",
    dialect: postgresDialect,
    async open() {
      const owned = typeof source === "string";
      const links = new Links(owned ? await createPool(source, options) : source, owned);
      const driver = new PostgresDriver(links, options.prepare ?? true);
      try {
        await checkEncoding(driver);
      } catch (error) {
        await links.close();
        throw error;
      }
      return driver;
    },
  };
}
