import { Option, type Command } from "commander";
import type { ModelShape } from "../packages/query/shape.js";
import type { Project } from "../transformers/check/project.js";
import { analyseProject } from "./analysis.js";
import { PROBLEMS, projectOption, WRONG_CALL, type ProjectOption } from "./terminal.js";

interface SchemaOptions extends ProjectOption {
  readonly dialect: "sqlite" | "postgres";
  readonly diff?: string;
  readonly history?: boolean;
}

/** The project's models in order of name, then those of packages that they refer to. */
function shapesOf(project: Project): ModelShape[] {
  const own = project.concrete.map((model) => project.shapeOf(model));
  const reached = new Set(own.toSorted((a, b) => (a.name < b.name ? -1 : 1)));
  for (const { fields } of reached) for (const { target } of fields) if (target) reached.add(target);
  return [...reached];
}

async function printSchema(options: SchemaOptions): Promise<void> {
  const analysis = await analyseProject(options);
  if (!analysis) return;
  const { migrationFor, ModelError, schemaFor } = await import("./schema-text.js");
  const { dialect, diff, history = false } = options;
  const { project } = analysis;
  try {
    const shapes = shapesOf(project);
    const text =
      diff === undefined ? schemaFor(dialect, shapes, history) : await migrationFor(dialect, diff, shapes, history);
    process.stdout.write(text);
    const partial = project.concrete.filter((model) => project.isPartial(model)).map(({ name }) => name);
    if (text !== "" && partial.length > 0)
      console.error(
        `Warning: the build cannot see the annotations that ${partial.join(", ")} inherit from a package. Check those columns.`,
      );
  } catch (error) {
    if (!(error instanceof ModelError)) throw error;
    console.error(error.message);
    process.exitCode = PROBLEMS;
  }
}

export function schemaCommand(program: Command): void {
  const command = program
    .command("schema")
    .description("print the models' DDL, whole or as a migration")
    .addOption(projectOption())
    .addOption(new Option("--dialect <name>", "the database").choices(["sqlite", "postgres"]).makeOptionMandatory())
    .option("--diff <database>", "print only what this SQLite file or PostgreSQL URL needs; it is only read")
    .option("--history", "include the table of tableLog()");
  command.action(async (options: SchemaOptions) => {
    const { dialect, diff } = options;
    if (diff === "" || (dialect === "sqlite" && /^\w+:\/\//.test(diff ?? ""))) {
      const expected = dialect === "sqlite" ? "the path of a SQLite file" : "a PostgreSQL URL";
      command.error(`error: with --dialect ${dialect}, --diff takes ${expected}`, { exitCode: WRONG_CALL });
    }
    await printSchema(options);
  });
}
