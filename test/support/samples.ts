import { readFileSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { createProject, root } from "./project.js";

/** A copy of a sample application in fixtures/, as a project of its own. */
export function copySample(name, options) {
  const cwd = join(root, "fixtures", name);
  const files = glob.sync("**", { cwd, ignore: ["dist", "node_modules"] });
  return createProject(Object.fromEntries(files.map((file) => [file, readFileSync(join(cwd, file))])), options);
}
