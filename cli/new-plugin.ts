import { existsSync, readdirSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { InvalidArgumentError, type Command } from "commander";
import { writeOutput } from "../transformers/output.js";
import { PROBLEMS } from "./terminal.js";

const PACKAGE_NAME = /^(?:@[a-z\d][a-z\d._-]*\/)?[a-z][a-z\d._-]*(?<!\.)$/;

function packageName(name: string): string {
  if (!PACKAGE_NAME.test(name) || name.length > 214)
    throw new InvalidArgumentError("Use a package name in lower case, such as audit-stamp or @acme/audit-stamp.");
  if (["model-enhancer", "typescript", "node_modules"].includes(name))
    throw new InvalidArgumentError("The plugin itself needs that name. Choose another.");
  return name;
}

export function newPluginCommand(program: Command): void {
  program
    .command("new-plugin")
    .description("write a package with an enhancer, an annotation and a test")
    .argument("<name>", "the package's name, which also names its folder", packageName)
    .action(async (name: string) => {
      const folder = name.replace(/^@.*\//, "");
      if (existsSync(folder) && (!statSync(folder).isDirectory() || readdirSync(folder).length > 0)) {
        console.error(`${folder} already exists, and was left as it is. Choose another name, or move it away.`);
        process.exitCode = PROBLEMS;
        return;
      }
      const { pluginPackage } = await import("./plugin-package.js");
      const files = Object.entries(pluginPackage(name, resolve(folder), program.version()!));
      writeOutput(files.map(([file, content]) => ({ path: join(folder, file), content })));
      console.log(files.map(([file]) => `Wrote ${folder}/${file}`).join("\n"));
      console.log(`\nBuild and test it:\n\n  cd ${folder}\n  npm install\n  npm test`);
    });
}
