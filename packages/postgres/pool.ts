/** A `Pool` of the `pg` package, spelt out so that users need no types of `pg` or Node. */
export interface PostgresPool {
  connect(): Promise<unknown>;
  end(): Promise<void>;
  on(event: "error", listener: () => void): unknown;
  removeListener(event: "error", listener: () => void): unknown;
  readonly totalCount: number;
  readonly options?: { readonly max?: number | undefined };
}
