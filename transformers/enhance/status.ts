import { compareText, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Analysis } from "../pipeline.js";
import { guarded, inOrder } from "./enhance.js";

/** Each enhancer's `status` as JSON, or null where it has none, in the order in which the enhancers run. */
export function summariesOf({ project, host }: Analysis): {
  summaries: (readonly [enhancer: string, status: unknown])[];
  failures: Diagnostic[];
} {
  const failures: Diagnostic[] = [];
  const summaries = inOrder(host.settings.enhancers).map(({ enhancer, options }) => {
    const models = project.concrete.toSorted((a, b) => compareText(a.name, b.name));
    const attempt = <T>(work: () => T): T | undefined =>
      guarded(enhancer.name, "its status", undefined, failures, work);
    const status = attempt(() => enhancer.status?.(models, options));
    return [enhancer.name, JSON.parse(attempt(() => JSON.stringify(status)) ?? "null") as unknown] as const;
  });
  return { summaries, failures };
}
