import { sessionOf, type Database } from "../model/database.js";
import type { Descriptor } from "../model/descriptor.js";
import { DatabaseError } from "../model/errors.js";
import type { ModelEvent, Plugin } from "../model/plugin.js";
import type { Journal } from "../model/scope.js";
import { currentScope, type Session } from "../model/session.js";
import { stateOf, type Instance } from "../model/state.js";
import { awaited, drive } from "../model/steps.js";
import type { Maybe } from "../sql/store.js";
import { entryOf, type Entry } from "./entry.js";
import { HISTORY_TABLE, writeEntries } from "./history-table.js";
import { appendLines, jsonLine, jsonLog, tableLog, textLog, type Sink } from "./sinks.js";
import { defaultLayout, ownLayout } from "./text-layout.js";

export interface TrackingOptions {
  readonly sinks: readonly Sink[];
}

/** An event's entry. */
interface Note {
  readonly model: Descriptor;
  readonly entry: Entry;
  /** What the model's own layout gave or threw. */
  own?: { text: string | undefined } | { error: unknown };
  stored: boolean;
}

export class Tracker implements Plugin {
  readonly name = "tracking";
  /** Stops after the default priority, so that what other plugins save as they stop is tracked. */
  readonly priority = 100;
  readonly keepsHistory: boolean;
  /** A model's own layout needs the record as the event left it. Without this hook, a save needs no savepoint. */
  readonly onEvent: ((event: ModelEvent) => void) | undefined;
  readonly #sinks: readonly Sink[];
  readonly #key = Symbol("tracking");
  readonly #transactions = new WeakMap<object, string>();
  #entries = 0;
  #failures = 0;

  constructor(sinks: readonly Sink[]) {
    const uses = (kind: string): boolean => sinks.some((sink) => typeof sink !== "function" && sink.kind === kind);
    this.#sinks = sinks;
    this.keepsHistory = uses("table");
    this.onEvent = uses("text") ? (event) => this.#format(event) : undefined;
  }

  async onStart(database: Database): Promise<void> {
    const { root, settings } = sessionOf(database);
    if (this.keepsHistory) await root.use(({ connection }) => connection.migrate([HISTORY_TABLE], settings.schema));
  }

  #format(event: ModelEvent): void {
    const [note] = this.#notes([event], currentScope().journal!.events);
    try {
      if (note) note.own = { text: ownLayout(event.record as Instance, note.entry) };
    } catch (error) {
      note.own = { error };
    }
  }

  /** The notes of the events that are tracked, each made when first asked for. `transaction` is the list of all its events. */
  #notes(events: readonly ModelEvent[], transaction: object): Note[] {
    if (!this.#transactions.has(transaction)) this.#transactions.set(transaction, crypto.randomUUID());
    const id = this.#transactions.get(transaction)!;
    const notes: Note[] = [];
    for (const event of events) {
      const { model } = stateOf(event.record);
      // An update can find that someone else has already stored its values.
      if (!model.tracked || (event.type === "updated" && Object.keys(event.changes).length === 0)) continue;
      const noted = event as unknown as Record<symbol, Note | undefined>;
      notes.push((noted[this.#key] ??= { model, entry: entryOf(model, event, id), stored: false }));
    }
    return notes;
  }

  /** The entries of an open transaction that are not in the table yet. */
  pending(journal: Journal | undefined): Entry[] {
    return this.#notes(journal?.events ?? [], journal?.events ?? this)
      .filter((note) => !note.stored)
      .map((note) => note.entry);
  }

  beforeCommit(events: readonly ModelEvent[]): Maybe<void> {
    if (!this.keepsHistory) return;
    const scope = currentScope();
    const notes = this.#notes(events, scope.journal!.events);
    for (const note of notes) note.stored = true;
    return drive(writeEntries(scope, notes));
  }

  /** Calls every sink before waiting for any, so that each sees transactions in the order of their commits. */
  afterCommit(events: readonly ModelEvent[]): Maybe<unknown> {
    const notes = this.#notes(events, events);
    if (notes.length === 0) return;
    this.#entries += notes.length;
    const { session } = currentScope();
    const waits: Promise<unknown>[] = [];
    for (const sink of this.#sinks) {
      try {
        const result = awaited(this.#deliver(session, sink, notes));
        if (result instanceof Promise) waits.push(result.catch((error: unknown) => this.#report(session, error)));
      } catch (error) {
        this.#report(session, error);
      }
    }
    return waits.length > 0 ? Promise.all(waits) : undefined;
  }

  #deliver(session: Session, sink: Sink, notes: readonly Note[]): unknown {
    if (typeof sink === "function") {
      const entries = notes.map((note) => note.entry);
      // A function may change what it is given, which a later sink must not see.
      return sink(sink === this.#sinks.at(-1) ? entries : structuredClone(entries));
    }
    if (sink.kind === "table") return undefined;
    const lines = notes.map(({ model, entry, own }) => {
      if (sink.kind === "json") return jsonLine(entry);
      if (own && "error" in own) this.#report(session, own.error);
      return (own && "text" in own ? own.text?.replace(/\n$/, "") : undefined) ?? defaultLayout(model, entry);
    });
    return appendLines(sink.path!, lines);
  }

  #report(session: Session, error: unknown): void {
    this.#failures++;
    session.report(error, this.name);
  }

  status(): { sinks: string[]; entries: number; failures: number } {
    const sinks = this.#sinks.map((sink) => (typeof sink === "function" ? "function" : sink.kind));
    return { sinks, entries: this.#entries, failures: this.#failures };
  }
}

/**
 * The plugin that records every write of every model without `@NoTracking`.
 *
 * @example await connect({ store, plugins: [tracking({ sinks: [tableLog(), textLog("tracking.log")] })] });
 */
export function tracking(options: TrackingOptions): Plugin {
  const isSink = (sink: Sink): boolean =>
    // Left uncalled, a built-in sink would pass for a function, and keep nothing.
    typeof sink === "function"
      ? !([tableLog, textLog, jsonLog] as unknown[]).includes(sink)
      : ["table", "text", "json"].includes(sink?.kind);
  if (!Array.isArray(options?.sinks) || !options.sinks.every(isSink)) {
    throw new DatabaseError(
      "tracking() takes { sinks }: a list of tableLog(), textLog(path), jsonLog(path) and functions.",
    );
  }
  return new Tracker([...(options.sinks as Sink[])]);
}
