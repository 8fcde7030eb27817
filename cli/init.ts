import { join } from "node:path";
import type { Command } from "commander";
import { writeOutput } from "../transformers/output.js";

export function initCommand(program: Command): void {
  program
    .command("init")
    .description("set up the current folder, empty or not, for the host that it uses")
    .action(async () => {
      const { setUp } = await import("./init/set-up.js");
      const { changes, hosts, advice, commands } = setUp(process.cwd());
      writeOutput(changes.map(({ name, content }) => ({ path: join(process.cwd(), name), content })));
      const done = changes.map(({ name, summary }) => (summary ? `Added ${summary} to ${name}.` : `Wrote ${name}.`));
      const parts = [
        [`Host: ${hosts.join(", ")}.`, ...(done.length > 0 ? done : ["Nothing needed changing."])].join("\n"),
        ...advice,
        ...(commands.length > 0 ? [`Nothing was installed. Next:\n\n  ${commands.join("\n  ")}`] : []),
      ];
      console.log(parts.join("\n\n"));
    });
}
