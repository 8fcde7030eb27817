import type { Parameter, Parser } from "./cells.js";

interface ParameterTypes {
  readonly dataTypeIDs: readonly number[];
}

/** The messages of the wire protocol, as `pg` offers them to a custom query. */
export interface Wire {
  readonly stream: { cork?(): void; uncork?(): void };
  parse(message: { name?: string; text: string }): void;
  bind(message: { statement?: string; values?: readonly Parameter[] }): void;
  describe(message: { type: "S"; name: string }): void;
  execute(message: object): void;
  close(message: { type: "S"; name: string }): void;
  sync(): void;
  sendCopyFail(reason: string): void;
  on(event: "parameterDescription", listener: (message: ParameterTypes) => void): unknown;
  off(event: "parameterDescription", listener: (message: ParameterTypes) => void): unknown;
}

export interface ResultColumn {
  readonly name: string;
  readonly parse: Parser | undefined;
}

/** A statement on one connection. The empty name is parsed anew each time. */
export interface Statement {
  readonly name: string;
  readonly sql: string;
  /** Set once it has run. The server then knows a named one, and refuses to change its result's types. */
  columns?: readonly ResultColumn[];
}

export interface Request {
  readonly statement: Statement;
  readonly values: readonly Parameter[];
  readonly parserOf: (typeId: number) => Parser | undefined;
  /** Runs it inside `GUARD`, which is left standing if it fails. */
  readonly guarded: boolean;
  /** Prepared statements for the server to forget first. */
  readonly retired: readonly string[];
}

export const GUARD = "SAVEPOINT enhance_statement";

function sendPlain(wire: Wire, text: string): void {
  wire.parse({ text });
  wire.bind({});
  wire.execute({});
}

/**
 * One round trip, as a custom query of `pg` like pg-cursor's. `pg`'s own query would take two more for the savepoint,
 * could not drop a prepared statement, and would have the result described and each row copied every time.
 */
export class Exchange {
  readonly rows: unknown[][] = [];
  columns: readonly ResultColumn[];
  /** The server's summary, such as `UPDATE 3`. */
  tag = "";
  /** The type ids that the server chose for the parameters, where it parsed the statement in this exchange. */
  parameterTypes: readonly number[] | undefined;
  /** Instrumentation of `pg` reads this. */
  readonly text: string;
  readonly #request: Request;
  #completed = 0;
  #unreadable: Error | undefined;
  #stopListening: (() => void) | undefined;

  /** `pg` wraps `callback` where the pool has a query timeout. */
  constructor(
    request: Request,
    public callback: (error?: Error) => void,
  ) {
    this.#request = request;
    this.text = request.statement.sql;
    this.columns = request.statement.columns ?? [];
  }

  submit(wire: Wire): void {
    const { statement, values, guarded, retired } = this.#request;
    const { name } = statement;
    const known = name !== "" && statement.columns !== undefined;
    wire.stream.cork?.();
    for (const old of retired) wire.close({ type: "S", name: old });
    if (guarded) sendPlain(wire, GUARD);
    if (!known) this.#parse(wire, statement);
    wire.bind({ statement: name, values });
    wire.execute({});
    if (guarded) sendPlain(wire, `RELEASE ${GUARD}`);
    wire.sync();
    wire.stream.uncork?.();
  }

  /** `pg` hands a custom query the description of its rows, but not of its parameters. */
  #parse(wire: Wire, { name, sql }: Statement): void {
    const listener = ({ dataTypeIDs }: ParameterTypes): void => void (this.parameterTypes = dataTypeIDs);
    wire.on("parameterDescription", listener);
    this.#stopListening = () => wire.off("parameterDescription", listener);
    wire.parse({ name, text: sql });
    wire.describe({ type: "S", name });
  }

  handleRowDescription({ fields }: { fields: { name: string; dataTypeID: number }[] }): void {
    this.columns = fields.map(({ name, dataTypeID }) => ({ name, parse: this.#request.parserOf(dataTypeID) }));
  }

  handleDataRow({ fields }: { fields: unknown[] }): void {
    const { columns } = this;
    try {
      for (let at = 0; at < fields.length; at++) {
        const { parse } = columns[at];
        if (parse !== undefined && fields[at] !== null) fields[at] = parse(fields[at] as string);
      }
      this.rows.push(fields);
    } catch (error) {
      this.#unreadable ??= error as Error;
    }
  }

  handleCommandComplete({ text }: { text: string }): void {
    if (this.#completed++ === (this.#request.guarded ? 1 : 0)) this.tag = text;
  }

  handleEmptyQuery(): void {
    this.#completed++;
  }

  /** The server ignored the first Sync while it waited for data. */
  handleCopyInResponse(wire: Wire): void {
    wire.sendCopyFail("COPY FROM STDIN needs a connection of your own");
    wire.sync();
  }

  handleCopyData(): void {
    this.#unreadable ??= new Error("COPY TO STDOUT needs a connection of your own.");
  }

  handleError(error: Error): void {
    this.#stopListening?.();
    this.callback(error);
  }

  handleReadyForQuery(): void {
    this.#stopListening?.();
    this.#request.statement.columns = this.columns;
    this.callback();
  }

  /** Why a row could not be read, though the statement itself succeeded. */
  get unreadable(): Error | undefined {
    return this.#unreadable;
  }
}
