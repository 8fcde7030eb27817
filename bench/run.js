// npm run bench [-- NAME…] [--quick] [--markdown]
import { execSync, spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Argument, Command } from "commander";
import { root } from "./support/project.js";
import { asMarkdown, asText, hardware, LEGEND } from "./support/table.js";

const WITH_POSTGRES = join(root, "scripts/with-postgres.sh");

/** Each is a file of cases/. `peers` needs the packages of bench/package.json, and `native` also their compiled code. */
const CASES = {
  build: {},
  tspc: {},
  esbuild: {},
  watch: {},
  scale: {},
  find: {},
  queries: { peers: true, native: true },
  start: {},
  size: { peers: true, native: true },
  stream: {},
  postgres: { server: true },
  csv: {},
  tracking: { peers: true, native: true },
  validation: { peers: true },
};

function installPeers(cases) {
  const has = (path) => existsSync(join(root, "bench/node_modules", path));
  const npm = (command) => execSync(`npm ${command}`, { cwd: join(root, "bench"), stdio: ["ignore", 2, 2] });
  if (cases.some(({ peers }) => peers) && !has(".package-lock.json")) npm("ci --ignore-scripts");
  if (!cases.some(({ native }) => native) || has("better-sqlite3/build/Release/better_sqlite3.node")) return;
  console.error("Installing better-sqlite3. Where it has to be compiled, that takes some minutes, once.");
  npm("rebuild better-sqlite3");
}

/** Runs a benchmark in a process of its own. Its rows come back through a file, which also works under a wrapper. */
function runCase(name, scratch, { quick, long }) {
  const { server } = CASES[name];
  if (server && spawnSync("bash", [WITH_POSTGRES, "true"]).status !== 0)
    return [{ skipped: "scripts/with-postgres.sh cannot start a PostgreSQL server here." }];
  const output = join(scratch, `${name}.jsonl`);
  writeFileSync(output, "");
  const script = [join(root, "bench/support/run-case.js"), JSON.stringify({ name, scratch, quick, long, output })];
  const [command, ...args] = [...(server ? ["bash", WITH_POSTGRES] : []), process.execPath, ...script];
  const { status, signal } = spawnSync(command, args, { stdio: ["ignore", 2, 2] });
  if (signal === "SIGINT" || status === 130) process.exit(130);
  if (status !== 0) {
    console.error(`The benchmark ${name} failed.`);
    process.exitCode = 1;
  }
  return readFileSync(output, "utf8").split("\n").filter(Boolean).map(JSON.parse);
}

function run(chosen, { quick, long, markdown }) {
  const names = chosen.length > 0 ? [...new Set(chosen)] : Object.keys(CASES);
  installPeers(names.map((name) => CASES[name]));
  const show = markdown ? console.error : console.log;
  const caution = quick ? "\nThis is a quick run: one round on small inputs, so the figures mean nothing." : "";
  const notes = `${hardware()}\n${LEGEND}${caution}`;
  show(notes);
  const scratch = mkdtempSync(join(tmpdir(), "enhance-bench-"));
  process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));
  // Without a listener, Ctrl-C would end this process before it removes the folder.
  process.on("SIGINT", () => process.exit(130));
  const measured = [];
  for (const name of names) {
    show(`\n[${name}]`);
    for (const row of runCase(name, scratch, { quick, long })) {
      show(row.skipped ? `Skipped. ${row.skipped}` : asText(row));
      if (!row.skipped) measured.push(row);
    }
  }
  show(`\nFinished in ${Math.round(process.uptime())} s.`);
  if (markdown && measured.length > 0) console.log(`${asMarkdown(measured)}\n\n${notes}`);
}

new Command("npm run bench --")
  .description(
    "Measures model-enhancer beside its baselines. Exits 1 if a benchmark breaks, but not for a missed target.",
  )
  .addArgument(new Argument("[name...]", "the benchmarks to run; the default is all").choices(Object.keys(CASES)))
  .option("--quick", "one round on small inputs, to see that everything runs")
  .option("--long", "take every round, also where that overruns a benchmark's share of the time")
  .option("--markdown", "print a Markdown table, and progress to standard error")
  .action(run)
  .parse();
