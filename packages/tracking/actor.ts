import { within } from "../model/context.js";

/**
 * Names who makes the changes under `work`, also across `await`.
 *
 * @example await withActor("admin", () => user.save());
 */
export function withActor<T>(name: string, work: () => T): T {
  if (typeof name !== "string") throw new TypeError("withActor() takes the actor's name as a string.");
  return within({ actor: name.toWellFormed().replaceAll("\0", "\uFFFD") }, work);
}
