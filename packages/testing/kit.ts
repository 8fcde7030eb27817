import type { ConnectOptions, Database } from "../model/database.js";
import type { FieldName } from "../model/field-types.js";
import type { Store } from "../sql/store.js";
import type * as Models from "./models/models.js";

/** What a case works with. */
export type Kit = typeof Models & { readonly db: Database };

/** What a case gets that connects by itself, to a store that is still empty. */
export type Setup = typeof Models & {
  readonly store: Store;
  /** Connects, runs `work` on that database, and closes it. */
  session<T>(work: (db: Database) => T | Promise<T>, options?: Omit<ConnectOptions, "store">): Promise<T>;
};

/** Several values for each of some fields. */
export type SampleValues = { [K in FieldName<Models.Sample>]?: Models.Sample[K][] };

export type Cases<Given = Kit> = Record<string, (given: Given) => Promise<void>>;

/** One field of each record that a query or a promise gives. */
export async function pluck<M, K extends keyof M>(
  source: { fetch(): Promise<M[]> } | Promise<M[]>,
  field: K,
): Promise<M[K][]> {
  return (await ("fetch" in source ? source.fetch() : source)).map((record) => record[field]);
}
