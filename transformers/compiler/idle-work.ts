type Outcome<T> = { value: T } | { error: unknown };

/** The part of the synchronous client that blocks until an answer comes. It is no public API, so it is looked for first. */
interface Channel {
  readTuple(): void;
}

/** Work of ours that needs no compiler, done while the compiler's process is busy with a long request. */
export class IdleWork {
  readonly #tasks: (() => void)[] = [];

  /** Gives a function that returns the task's result, and runs the task if no idle time came. */
  add<T>(task: () => T): () => T {
    let outcome: Outcome<T> | undefined;
    const run = (): Outcome<T> => {
      try {
        return (outcome ??= { value: task() });
      } catch (error) {
        // Thrown later: the client must first read the answer that it is waiting for.
        return (outcome = { error });
      }
    };
    this.#tasks.push(run);
    return () => {
      const result = run();
      if (this.#tasks.includes(run)) this.#tasks.splice(this.#tasks.indexOf(run), 1);
      if ("error" in result) throw result.error;
      return result.value;
    };
  }

  /** Makes one request of `server`, and runs the waiting tasks between sending it and reading its answer. */
  during<T>(server: object, request: () => T): T {
    const channel = (server as { client?: { channel?: Partial<Channel> } }).client?.channel;
    if (this.#tasks.length === 0 || typeof channel?.readTuple !== "function" || Object.hasOwn(channel, "readTuple"))
      return request();
    channel.readTuple = () => {
      delete channel.readTuple;
      for (const task of this.#tasks.splice(0)) task();
      channel.readTuple!();
    };
    try {
      return request();
    } finally {
      delete channel.readTuple;
    }
  }
}
