import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { modelPath } from "../generator/models.js";
import { generated, tsc } from "../support/builds.js";
import { interleave, time } from "../support/measure.js";
import { cli } from "../support/project.js";

const PATIENCE = 180_000;
/** Lets a watcher finish what it does after reporting, which would slow the other down. */
const PAUSE = 1000;

/** Starts a watcher in a process group of its own, because `tsc` is a script that starts the compiler. */
function startWatcher({ folder, models }, args, finished) {
  const child = spawn(process.execPath, args, { cwd: folder, detached: true, stdio: ["ignore", "pipe", "inherit"] });
  const lines = createInterface({ input: child.stdout });
  const nextBuild = () =>
    new Promise((resolve, reject) => {
      const fail = () => reject(new Error(`${args.join(" ")} did not finish a build.`));
      const timer = setTimeout(fail, PATIENCE).unref();
      lines.removeAllListeners().on("close", fail);
      lines.on("line", (line) => finished.test(line) && resolve(clearTimeout(timer)));
    });
  const path = modelPath(models[Math.floor(models.length / 2) - 1]);
  const source = join(folder, `src/${path}.ts`);
  const original = readFileSync(source, "utf8");
  let edits = 0;
  const stop = () => child.exitCode === null && child.signalCode === null && process.kill(-child.pid, "SIGKILL");
  process.once("SIGINT", () => (stop(), process.exit(130)));
  return {
    ready: nextBuild(),
    /** From saving a model with a new field until the watcher says that it is done. */
    async rebuild() {
      await sleep(PAUSE);
      const field = `added${++edits}`;
      const milliseconds = await time(() => {
        writeFileSync(source, original.replace("  active = true;", `$&\n  ${field} = "";`));
        return nextBuild();
      });
      if (readFileSync(join(folder, `dist/${path}.js`), "utf8").includes(field)) return milliseconds;
      throw new Error(`${args.join(" ")} reported a build without the change.`);
    },
    stop: () => stop() && once(child, "exit"),
  };
}

export default async function* watch(context) {
  const project = generated(context, "watch");
  const plain = generated(context, "watch-tsc");
  const ours = startWatcher(project, [cli, "build", "--watch"], /^Enhanced/);
  const theirs = startWatcher(plain, [tsc, "--watch", "--preserveWatchOutput"], /Found 0 errors/);
  try {
    await Promise.all([ours.ready, theirs.ready]);
    const samples = await interleave({ ours: ours.rebuild, theirs: theirs.rebuild }, context.plan(7, 1, 25));
    const work = `\`enhance build --watch\`, one of ${project.size} changes`;
    yield { work, beside: "`tsc --watch` 7", ...samples, target: 2 };
  } finally {
    await Promise.all([ours.stop(), theirs.stop()]);
  }
}
