import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { root } from "../support/project.js";
import { createShop } from "./shop.js";

const page = readFileSync(`${root}/docs/hosts.md`, "utf8");
const snippets = Object.fromEntries(
  [...page.matchAll(/```js\n\/\/ (\S+)\n([^]*?)```/g)].map(([, name, text]) => [name, text]),
);
const WEBPACK = `import webpack from "webpack";
import config from "./webpack.config.js";
webpack(config, (error, stats) => console.log(error ?? stats.toString("errors-warnings")));`;

test.each([
  ["build.mjs", ["build.mjs"], "main.mjs"],
  ["vite.config.js", ["node_modules/vite/bin/vite.js", "build"], "main.js"],
  ["rollup.config.js", ["node_modules/rollup/dist/bin/rollup", "-c"], "main.mjs"],
  ["webpack.config.js", ["--input-type=module", "-e", WEBPACK], "main.cjs"],
])("the %s of docs/hosts.md works, and writes nothing but its bundle", (name, command, output) => {
  const project = createShop({ [name]: snippets[name] }, { packages: ["esbuild", "vite", "rollup", "webpack"] });
  const before = readdirSync(project.dir);
  const built = project.node(...command);
  expect(built.output).not.toMatch(/warning/i);
  expect(built.status, built.output).toBe(0);
  expect(project.node(`bundle/${output}`).output).toBe("string\n");
  expect(readdirSync(project.dir).filter((entry) => !before.includes(entry))).toEqual(["bundle"]);
});
