import type { Maybe } from "../sql/store.js";

/**
 * Work that yields whatever it might have to wait for, and gets the value back. `drive` runs it without a pause as
 * long as nothing is a promise, so one piece of code serves an embedded store at full speed and a server too.
 */
// oxlint-disable-next-line typescript/no-explicit-any -- each yield gives back the type of what it waited for
export type Steps<T> = Generator<unknown, T, any>;

/** Yielded in place of `yield*` where the recursion is as deep as the user's data, which would overflow the stack. */
export class Deeper {
  constructor(readonly steps: Steps<unknown>) {}
}

function resume(stack: Steps<unknown>[], input: unknown, failed: boolean): unknown {
  while (stack.length > 0) {
    const steps = stack[stack.length - 1];
    let done: boolean | undefined = true;
    try {
      ({ done, value: input } = failed ? steps.throw(input) : steps.next(input));
      failed = false;
    } catch (error) {
      input = error;
      failed = true;
    }
    if (done) stack.pop();
    else if (input instanceof Deeper) stack.push(input.steps);
    else if (input instanceof Promise) {
      return input.then(
        (value) => resume(stack, value, false),
        (error) => resume(stack, error, true),
      );
    }
  }
  if (failed) throw input;
  return input;
}

export function drive<T>(steps: Steps<T>): Maybe<T> {
  return resume([steps], undefined, false) as Maybe<T>;
}

export function andThen<T, R>(value: Maybe<T>, next: (value: T) => Maybe<R>): Maybe<R> {
  return value instanceof Promise ? value.then(next) : next(value);
}

/** For what the user's code returns, which may be any thenable. */
export function awaited<T>(value: T | PromiseLike<T>): Maybe<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function" ? Promise.resolve(value) : (value as T);
}

/** Runs `work` now, and reports its end, or its error, through a promise. */
export function promised<T, A = undefined, B = undefined>(work: (a: A, b: B) => Maybe<T>, a?: A, b?: B): Promise<T> {
  try {
    return Promise.resolve(work(a!, b!));
  } catch (error) {
    return Promise.reject(error as Error);
  }
}
