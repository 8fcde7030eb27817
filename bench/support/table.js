/**
 * Prints rows. A row has `work`, `beside`, and the samples `ours` and `theirs`, one for each round. It may have `peers`
 * (samples by name), `unit` (the default is ms), `per` (calls in a sample), and `target` (the highest ratio, or
 * "no slower") or `limit` (the highest median).
 */
import { availableParallelism, cpus, loadavg, totalmem, type } from "node:os";
import { median, quantile } from "./measure.js";

const rounded = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(3));
const factor = (value) => (value >= 10 ? value.toFixed(1) : value.toFixed(2));

function amount(samples, { unit, per = 1 }) {
  const value = median(samples) / per;
  if (unit) return `${rounded(value)} ${unit}`;
  if (value >= 1000) return `${rounded(value / 1000)} s`;
  return value >= 1 ? `${rounded(value)} ms` : `${rounded(value * 1000)} µs`;
}

function cellsOf(row) {
  const { ours, theirs, peers = {}, target, limit } = row;
  // Each sample is divided by the one from its own round, which saw the same load on the machine.
  const ratiosOf = (samples) => samples.map((sample, round) => sample / theirs[round]);
  const ratios = ratiosOf(ours);
  const [low, ratio, high] = [0.25, 0.5, 0.75].map((share) => quantile(ratios, share));
  const others = Object.entries(peers).map(([name, samples]) => [name, median(ratiosOf(samples))]);
  const ahead = others.every(([, other]) => ratio < other);
  let [goal, met] = ["", undefined];
  if (limit !== undefined) [goal, met] = [`≤ ${limit} ${row.unit}`, median(ours) <= limit];
  else if (target === "no slower") [goal, met] = [target, low <= 1];
  else if (target !== undefined)
    [goal, met] = [`≤ ${target}×${others.length > 0 ? ", ahead" : ""}`, ratio <= target && ahead];
  return {
    work: row.work,
    beside: row.beside,
    medians: `${amount(ours, row)} / ${amount(theirs, row)}`,
    ratio: `${factor(ratio)}×`,
    spread: ratios.length > 1 ? `${factor(low)}–${factor(high)}, ${ratios.length} rounds` : "",
    peers: others.map(([name, other]) => `${name} ${factor(other)}×`).join(", "),
    target: goal,
    met: met === undefined ? "" : met ? "yes" : "no",
  };
}

export function asText(row) {
  const { work, beside, medians, ratio, spread, peers, target, met } = cellsOf(row);
  const verdict = target && `target ${target}: ${met === "yes" ? "met" : "MISSED"}`;
  const figures = [spread ? `${ratio} (${spread})` : ratio, medians, peers, verdict].filter(Boolean);
  return `${work}; beside ${beside}\n    ${figures.join("   ")}`.replaceAll("`", "");
}

export function asMarkdown(rows) {
  const cells = rows.map(cellsOf);
  const names = Object.keys(cells[0]);
  const lines = [names, names.map(() => "---"), ...cells.map(Object.values)];
  return lines.map((line) => `| ${line.join(" | ")} |`).join("\n");
}

export function hardware() {
  const machine = `${cpus()[0]?.model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${machine}, ${type()} ${process.arch}, Node ${process.versions.node}, load ${loadavg()[0].toFixed(1)} at the start.`;
}

export const LEGEND = "A ratio is the median over interleaved rounds; its spread is the first to the third quartile.";
