export { withActor } from "./actor.js";
export type { Entry } from "./entry.js";
export { asOf, history } from "./history.js";
export { jsonLog, tableLog, textLog, type Sink } from "./sinks.js";
export { tracking, type TrackingOptions } from "./tracker.js";
