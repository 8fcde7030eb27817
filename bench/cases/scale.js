import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { generated, makeCold } from "../support/builds.js";
import { interleave, time } from "../support/measure.js";
import { cli } from "../support/project.js";

/** Notes the peak resident megabytes of a process and of all below it, since the compiler is a process of its own. */
function notePeaks(pid, peaks) {
  try {
    const kilobytes = /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1];
    if (kilobytes) peaks.set(pid, (kilobytes * 1024) / 1e6);
    for (const task of readdirSync(`/proc/${pid}/task`)) {
      const children = readFileSync(`/proc/${pid}/task/${task}/children`, "utf8").match(/\d+/g) ?? [];
      for (const child of children) notePeaks(child, peaks);
    }
  } catch (error) {
    // A process or thread may end between two reads.
    if (error.code !== "ENOENT" && error.code !== "ESRCH") throw error;
  }
}

async function coldBuild(folder) {
  makeCold(folder);
  const peaks = new Map();
  const milliseconds = await time(async () => {
    const child = spawn(process.execPath, [cli, "build"], { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
    const timer = setInterval(() => notePeaks(child.pid, peaks), 50);
    const [code, signal] = await once(child, "exit").finally(() => clearInterval(timer));
    if (code !== 0) throw new Error(`enhance build ended with ${signal ?? code}.`);
  });
  return { milliseconds, megabytes: [...peaks.values()].reduce((sum, peak) => sum + peak, 0) };
}

export default async function* scale(context) {
  const usual = generated(context, "scale-1");
  const large = generated(context, "scale-10", 10);
  const sides = { ours: () => coldBuild(large.folder), theirs: () => coldBuild(usual.folder) };
  const { ours, theirs } = await interleave(sides, context.plan(3, 0, 80));
  const row = (what, key) => ({
    work: `\`enhance build\`, ${large.size}: ${what}`,
    beside: usual.size,
    ours: ours.map((sample) => sample[key]),
    theirs: theirs.map((sample) => sample[key]),
    target: 12,
  });
  yield row("time", "milliseconds");
  if (existsSync(`/proc/self/task/${process.pid}/children`)) yield { ...row("peak memory", "megabytes"), unit: "MB" };
  else yield { skipped: "The memory of a process tree is read from Linux's /proc." };
}
