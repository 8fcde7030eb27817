import { fork } from "node:child_process";
import { once } from "node:events";

const LAUNCHES = 7;

export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const position = (sorted.length - 1) * share;
  const below = Math.floor(position);
  return sorted[below] + (sorted[Math.ceil(position)] - sorted[below]) * (position - below);
}

export const median = (values) => quantile(values, 0.5);

/** How long `work` takes, in milliseconds. */
export async function time(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/**
 * Takes one sample from each side in every round, and gives the samples by side. The order is reversed every other
 * round, so that a machine that speeds up or slows down favours no side. Warm-up rounds are dropped. After two rounds, none
 * starts that would end later than `seconds` from the start.
 */
export async function interleave(sides, { rounds, warmUps, seconds = Infinity }) {
  const names = Object.keys(sides);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  const start = performance.now();
  for (let round = -warmUps; round < rounds; round++) {
    const done = round + warmUps;
    if (round >= 2 && ((performance.now() - start) / done) * (done + 1) > seconds * 1000) break;
    for (const name of round % 2 === 0 ? names : names.toReversed()) {
      const sample = await sides[name]();
      if (round >= 0) samples[name].push(sample);
    }
  }
  return samples;
}

/** Throws unless every side gave the same text. A comparison of different work would mean nothing. */
export function assertSame(results) {
  const [[first, expected], ...others] = Object.entries(results);
  for (const [name, actual] of others) {
    if (actual !== expected) throw new Error(`The results differ.\n${first}: ${expected}\n${name}: ${actual}`);
  }
}

function startWorker(name, job) {
  const child = fork(new URL("worker.js", import.meta.url), [JSON.stringify(job)], { execArgv: ["--expose-gc"] });
  const exited = once(child, "exit");
  const failure = exited.then(([code, signal]) => new Error(`The side "${name}" ended with ${signal ?? code}.`));
  const reply = async () => {
    const message = await Promise.race([once(child, "message"), failure]);
    if (message instanceof Error) throw message;
    return message[0];
  };
  const ready = reply();
  return {
    ready,
    sample: () => (child.send("sample"), reply()),
    stop: () => (child.kill(), exited),
  };
}

async function launch(sides, job, plan) {
  const workers = Object.entries(sides).map(([name, side]) => [name, startWorker(name, { ...job, ...side })]);
  try {
    await Promise.all(workers.map(([, worker]) => worker.ready));
    const replies = await interleave(Object.fromEntries(workers.map(([name, { sample }]) => [name, sample])), plan);
    const pick = (read) => Object.fromEntries(Object.entries(replies).map(([name, list]) => [name, read(list)]));
    for (const round of Object.values(replies)[0].keys()) assertSame(pick((list) => list[round].result));
    return pick((list) => list.map(({ milliseconds }) => milliseconds));
  } finally {
    await Promise.all(workers.map(([, worker]) => worker.stop()));
  }
}

/**
 * Interleaves one workload over several sides, each in a process of its own. They then share no compiled code and no
 * heap, and a side that uses AsyncLocalStorage, which slows every promise on Node 20, slows only itself. A process keeps
 * its luck in core and compilation for life, so the rounds are spread over several launches.
 * Each side names a module of sides/ with its options. A `slow` one takes part in the first launch alone. All sides must
 * give the same results in every round.
 */
export async function compareSides(sides, job, plan) {
  const launches = Math.min(plan.rounds, LAUNCHES);
  const share = { ...plan, rounds: Math.ceil(plan.rounds / launches) };
  const quick = Object.fromEntries(Object.entries(sides).filter(([, { slow }]) => !slow));
  const samples = await launch(sides, job, share);
  for (let count = 1; count < launches; count++)
    for (const [name, more] of Object.entries(await launch(quick, job, share))) samples[name].push(...more);
  return samples;
}
