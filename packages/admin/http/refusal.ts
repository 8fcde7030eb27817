import { text, type TextKey } from "../texts.js";

/** Ends a request with a status and a sentence that is safe to show. */
export class Refusal extends Error {
  constructor(
    readonly status: 400 | 403 | 404 | 405 | 413 | 500,
    key: TextKey,
    ...args: unknown[]
  ) {
    super(text(key, ...args));
  }
}
