/** What the build benchmarks share. */
import { readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { generate } from "../generate.js";
import { time } from "./measure.js";
import { node, root } from "./project.js";

export const tsc = join(root, "node_modules/typescript/bin/tsc");

/** A fresh copy of the generated project. A quick run takes a twentieth of it. */
export function generated({ scratch, quick }, name, scale = 1) {
  const folder = join(scratch, name);
  const { models } = generate(folder, quick ? scale / 20 : scale);
  return { folder, models, size: `${models.length.toLocaleString("en")} models` };
}

/** Removes the output and the build cache. */
export function makeCold(folder) {
  for (const name of ["dist", "node_modules/.cache"]) rmSync(join(folder, name), { recursive: true, force: true });
}

export function timeNode(folder, ...args) {
  return time(() => node(folder, ...args));
}

export function timeCold(folder, ...args) {
  makeCold(folder);
  return timeNode(folder, ...args);
}

/** The emitted scripts and maps, as one text to compare. */
export function emitted(folder) {
  const names = readdirSync(join(folder, "dist"), { recursive: true }).filter((name) => /\.js(\.map)?$/.test(name));
  return names.toSorted().join(" ");
}

/** Throws unless the entry point loads and its first model is enhanced, which a model's `getIndexedFields` needs. */
export function assertEnhanced(folder, entry) {
  node(folder, "--input-type=module", "-e", `(await import("./${entry}")).BillingAccount.getIndexedFields()`);
}
