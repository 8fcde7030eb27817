import { setImmediate } from "node:timers/promises";
import { DatabaseError } from "../model/errors.js";
import { unreachable } from "./errors.js";
import { Link, type PoolClient } from "./link.js";
import type { PostgresPool } from "./pool.js";

/** Puts right the settings under which values would be printed in another form, or rounded. */
const SETTINGS = `SELECT
  CASE WHEN current_setting('DateStyle') NOT LIKE 'ISO%' THEN set_config('DateStyle', 'ISO', false) END,
  CASE WHEN current_setting('extra_float_digits')::int < 1 THEN set_config('extra_float_digits', '3', false) END,
  CASE WHEN current_setting('bytea_output') <> 'hex' THEN set_config('bytea_output', 'hex', false) END`;

/** After this many idle milliseconds, the server's goodbye may be waiting unread. */
const RESTED = 5;

/** Two stores on one pool share each connection's prepared statements. */
const known = new WeakMap<PoolClient, Link>();

/** Lends out a pool's connections, and keeps dead ones from being lent. */
export class Links {
  #lastLoss = -1;
  readonly #noteLoss = (): void => void (this.#lastLoss = performance.now());

  constructor(
    readonly pool: PostgresPool,
    readonly owned: boolean,
  ) {
    // The pool reports an idle connection that drops, which without a listener ends the process.
    pool.on("error", this.#noteLoss);
  }

  async take(): Promise<Link> {
    for (;;) {
      let client: PoolClient;
      try {
        client = (await this.pool.connect()) as PoolClient;
      } catch (error) {
        throw unreachable(error as Error);
      }
      const link = known.get(client);
      if (!link) return this.#adopt(client);
      // Connections tend to drop together, so one that was idle through a loss is tried first.
      if (link.idleSince <= this.#lastLoss) await link.send("SELECT 1").catch(() => {});
      // Only the second turn of the event loop is sure to come after a read of the sockets.
      else if (performance.now() - link.idleSince > RESTED) await setImmediate().then(() => setImmediate());
      if (!link.lost) return link;
      this.give(link);
    }
  }

  async #adopt(client: PoolClient): Promise<Link> {
    if (!client.connection || client.pipeline) {
      client.release();
      throw new DatabaseError(
        "postgres() cannot use a pool of pg-native or in pipeline mode. Pass a URL or a plain pg.Pool.",
      );
    }
    const link = new Link(client);
    try {
      await link.send(SETTINGS);
    } catch (error) {
      client.release(true);
      throw error;
    }
    known.set(client, link);
    return link;
  }

  give(link: Link): void {
    link.idleSince = performance.now();
    if (link.lost) this.#noteLoss();
    link.client.release(link.lost !== undefined);
  }

  async close(): Promise<void> {
    if (this.owned) await this.pool.end();
    else this.pool.removeListener("error", this.#noteLoss);
  }
}
