import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { spawnSync } from "node:child_process";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { root, temporaryFolder } from "../support/project.js";
import { copySample } from "../support/samples.js";

test.each([
  ["blog", "POST REMOVE"],
  ["timing", '"Invoice.share":{"calls":2'],
])("the built %s sample runs without its source, its enhancers or any compiler", (sample, expected) => {
  const project = copySample(sample).build("--no-check");
  const deployed = temporaryFolder();
  for (const name of ["dist", "package.json", "data.yml"].filter((file) => existsSync(project.path(file))))
    cpSync(project.path(name), join(deployed, name), { recursive: true });
  // A copy, since through a link the package would find the development dependencies beside it.
  for (const name of ["dist", "package.json"])
    cpSync(join(root, name), join(deployed, "node_modules/model-enhancer", name), { recursive: true });
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies }).filter((other) => other !== "esbuild")) {
    mkdirSync(dirname(join(deployed, "node_modules", name)), { recursive: true });
    symlinkSync(join(root, "node_modules", name), join(deployed, "node_modules", name));
  }

  const run = (...args) => spawnSync(process.execPath, args, { cwd: deployed, encoding: "utf8", env: {} });
  expect(run("-e", 'require.resolve("typescript")').stderr).toContain("Cannot find module");
  expect(run("dist/main.js")).toMatchObject({ status: 0, stdout: expect.stringContaining(expected) });
});
