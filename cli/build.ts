import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import { findConfig } from "../transformers/compiler/installation.js";
import { ProjectError } from "../transformers/diagnostics/diagnostic.js";
import { OutputFolder } from "../transformers/incremental/output-folder.js";
import { Watcher } from "../transformers/incremental/watcher.js";
import { relativePath } from "../transformers/paths.js";
import { Workspace, type Snapshot } from "../transformers/workspace.js";
import { plural, printDiagnostics, projectOption, type ProjectOption } from "./terminal.js";

interface Options extends ProjectOption {
  readonly check: boolean;
  readonly watch?: boolean;
  readonly report?: string[];
}

/** Goes by the text, so that a baseline with a merge conflict can still be renewed. */
function holdsOtherText(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const text = readFileSync(path, "utf8");
    return text.trim() !== "" && !/"models"\s*:\s*\[|(?:^## |<title>)Enhancement report/m.test(text);
  } catch {
    // Writing it will tell what is wrong with the path.
    return false;
  }
}

function addReport(path: string, earlier: string[] = []): string[] {
  if (!/\.(?:json|md|html)$/i.test(path)) throw new InvalidArgumentError("A report ends in .json, .md or .html.");
  if (holdsOtherText(path))
    throw new InvalidArgumentError("That file is no report, and would be overwritten. Name another, or delete it.");
  return [...earlier, resolve(path)];
}

function deliver({ diagnostics, outputs, summary, rebuilt, build }: Snapshot, folder: OutputFolder): void {
  if (!printDiagnostics(diagnostics)) return;
  try {
    if (rebuilt) folder.write(build, outputs, summary.outDir);
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error;
    printDiagnostics(error.diagnostics);
    return;
  }
  const counts = `${plural(summary.models, "model")} and checked ${plural(summary.queries, "query", "queries")}`;
  const where = relativePath(process.cwd(), summary.outDir) || "the project's folder";
  console.log(`Enhanced ${counts}. Output ${rebuilt ? "is in" : "is up to date in"} ${where}.`);
}

function watch(workspace: Workspace, folder: OutputFolder): void {
  let built = false;
  let stopped = false;
  let lastFailure: string | undefined;
  const fail = (error: unknown): void => {
    const message = error instanceof Error ? error.message : String(error);
    if (!stopped && message !== lastFailure) console.error(`The compiler stopped, and is started again: ${message}`);
    lastFailure = message;
  };
  const look = (): void => {
    try {
      const snapshot = workspace.update(!built);
      built = true;
      lastFailure = undefined;
      watcher.follow(snapshot);
      if (!snapshot.rebuilt) return;
      deliver(snapshot, folder);
      console.log("Watching for changes.");
      workspace.prepare();
    } catch (error) {
      // Ctrl-C reaches the compiler's process first. Our own signal handler gets its turn before this is told.
      setTimeout(fail, 50, error);
    }
  };
  const watcher = new Watcher(look);
  const stop = (): void => {
    stopped = true;
    watcher.close();
    workspace.close();
    process.exitCode = 0;
  };
  process.once("SIGINT", stop).once("SIGTERM", stop);
  look();
}

export function buildCommand(program: Command): void {
  program
    .command("build")
    .description("type-check, enhance and emit the project")
    .addOption(projectOption())
    .option("-w, --watch", "build again whenever a file changes")
    .option("--no-check", "skip type checking; models and queries are still checked")
    .option("--report <file>", "also write the report as .json, .md or .html (repeatable)", addReport)
    .action((options: Options) => {
      const configPath = findConfig(options.project);
      const workspace = new Workspace({ configPath, check: options.check, emit: true, reports: options.report });
      const folder = new OutputFolder(configPath);
      if (options.watch) return watch(workspace, folder);
      try {
        const snapshot = workspace.update();
        const whole = snapshot.rebuilt || folder.isIntact(snapshot.build);
        deliver(whole ? snapshot : workspace.update(true), folder);
      } finally {
        workspace.close();
      }
    });
}
