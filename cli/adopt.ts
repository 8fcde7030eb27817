import { accessSync, constants, statSync } from "node:fs";
import { resolve } from "node:path";
import { Argument, type Command } from "commander";
import type { Adoption } from "../transformers/adopt/typeorm.js";
import { diagnostic, ProjectError } from "../transformers/diagnostics/diagnostic.js";
import { writeOutput } from "../transformers/output.js";
import { relativePath, slashes } from "../transformers/paths.js";
import { plural, WRONG_CALL } from "./terminal.js";

/** A pattern that names a file or a folder is taken as it is, whatever characters it holds. */
async function findSources(patterns: string[]): Promise<string[]> {
  const { default: fastGlob } = await import("fast-glob");
  const globs = patterns.map((pattern) => {
    const found = statSync(pattern, { throwIfNoEntry: false });
    return found ? fastGlob.convertPathToPattern(resolve(pattern)) + (found.isDirectory() ? "/**" : "") : pattern;
  });
  const paths = await fastGlob(globs, { absolute: true, ignore: ["**/node_modules/**"], followSymbolicLinks: false });
  const sources = paths.filter((path) => /(?<!\.d)\.(?:[cm]?ts|tsx)$/.test(path));
  return [...new Set(sources.map((path) => slashes(resolve(path))))].toSorted();
}

async function loadConverter(): Promise<typeof import("../transformers/adopt/typeorm.js")> {
  try {
    return await import("../transformers/adopt/typeorm.js");
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const missing = code === "ERR_MODULE_NOT_FOUND" && message.includes("'ts-morph'");
    throw missing ? new ProjectError([diagnostic("noTsMorph", undefined)]) : error;
  }
}

/** Entities refer to each other, so one file that cannot be written stops them all. */
function write({ files }: Adoption): void {
  for (const { path } of files) {
    try {
      accessSync(path, constants.W_OK);
    } catch (error) {
      throw new ProjectError([diagnostic("cannotWrite", undefined, { path, error: (error as Error).message })]);
    }
  }
  writeOutput(files.map(({ path, bytes }) => ({ path, content: bytes })));
}

function summaryOf({ entities, files, findings }: Adoption, written: boolean): string {
  const left = findings.filter(({ kind }) => kind === "left").length;
  const rest = left > 0 ? ` ${plural(left, "thing is", "things are")} left for you to convert.` : "";
  if (files.length === 0) return `No entity to convert was found.${rest}`;
  const counts = `${plural(entities, "entity", "entities")} in ${plural(files.length, "file")}`;
  if (!written) return `Would convert ${counts}.${rest} Nothing was written; add --write to apply this.`;
  const next =
    "Next, run `enhance check`, and compare with your database: `enhance schema --dialect sqlite --diff FILE`.";
  return `Converted ${counts}.${rest}\n${next}`;
}

export function adoptCommand(program: Command): void {
  program
    .command("adopt")
    .description("rewrite another library's entities as models, and print the diff")
    .addArgument(new Argument("<library>", "what the entities are written for").choices(["typeorm"]))
    .argument("<globs...>", "the files or folders of the entities and their base classes")
    .option("--write", "change the files")
    .action(async (_library: string, patterns: string[], options: { write?: boolean }) => {
      const paths = await findSources(patterns);
      if (paths.length === 0) {
        console.error(
          `No TypeScript file matches ${patterns.join(" ")}. Name files, folders or globs from this folder.`,
        );
        process.exitCode = WRONG_CALL;
        return;
      }
      const [{ adoptTypeorm }, { createTwoFilesPatch }] = await Promise.all([loadConverter(), import("diff")]);
      const adoption = adoptTypeorm(paths, process.cwd());
      if (options.write) write(adoption);
      const shown = (path: string): string => relativePath(process.cwd(), path);
      for (const { path, before, after } of adoption.files) {
        const patch = createTwoFilesPatch(`a/${shown(path)}`, `b/${shown(path)}`, before, after, undefined, undefined, {
          context: 3,
        });
        process.stdout.write(patch.slice(patch.indexOf("--- ")));
      }
      for (const { kind, file, line, message } of adoption.findings)
        console.error(`${shown(file)}:${line} - ${kind === "left" ? "left as it was" : "note"}: ${message}`);
      console.error(summaryOf(adoption, options.write === true));
    });
}
