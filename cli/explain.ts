import type { Command } from "commander";
import { suggest } from "../packages/query/suggest.js";
import { relativePath } from "../transformers/paths.js";
import { analyseProject } from "./analysis.js";
import { projectOption, WRONG_CALL, type ProjectOption } from "./terminal.js";

export function explainCommand(program: Command): void {
  program
    .command("explain")
    .description("show the code that is injected into one model")
    .argument("<model>", "the model's name")
    .addOption(projectOption())
    .action(async (name: string, options: ProjectOption) => {
      const analysis = await analyseProject(options);
      if (!analysis) return;
      const { models } = analysis;
      const model =
        models.find(({ description }) => description.name === name) ??
        models.find(({ description }) => description.className === name);
      if (!model) {
        console.error(
          `There is no model "${name}". ${suggest(name, models.map(({ description }) => description.name).filter(Boolean))}`,
        );
        process.exitCode = WRONG_CALL;
        return;
      }
      const bases = model.description.bases.flatMap(
        (id) => models.find(({ description }) => description.id === id) ?? [],
      );
      for (const { description, injections } of [model, ...bases.toReversed()]) {
        const title =
          description === model.description ? description.name : `Inherited from ${description.name || "a mixin"}`;
        console.log(`// ${title} (${relativePath(process.cwd(), description.file)}:${description.place.line})`);
        for (const enhancer of new Set(injections.map((injection) => injection.enhancer))) {
          const texts = new Set(
            injections.filter((injection) => injection.enhancer === enhancer).map(({ code }) => code),
          );
          console.log(`\n// Enhancer: ${enhancer}\n${[...texts].join("\n")}`);
        }
        console.log();
      }
    });
}
