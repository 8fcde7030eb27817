import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, createProject, root, temporaryFolder } from "../support/project.js";

const APPLICATION = {
  "src/main.ts": `import { Model } from "model-enhancer";
class Car extends Model { brand = "Fiat"; }
console.log(String(Car.build()));
`,
};

const init = (cwd) => spawnSync(process.execPath, [cli, "init"], { cwd, encoding: "utf8" });

function contentsOf(dir, prefix = "") {
  return readdirSync(join(dir, prefix), { withFileTypes: true }).flatMap((entry) => {
    const name = join(prefix, entry.name);
    if (entry.name === "node_modules") return [];
    return entry.isDirectory() ? contentsOf(dir, name) : [[name, readFileSync(join(dir, name), "latin1")]];
  });
}

/** Runs `enhance init` twice, and gives what the first run printed. */
function initTwice(dir) {
  const first = init(dir);
  expect(first).toMatchObject({ status: 0, stderr: "" });
  const contents = contentsOf(dir);
  expect(init(dir).stdout).toContain("Nothing needed changing.");
  expect(contentsOf(dir)).toEqual(contents);
  return first.stdout;
}

/** Links what `npm install` would install, and runs the script `start`. */
function start(dir) {
  const modules = join(dir, "node_modules");
  mkdirSync(join(modules, ".bin"), { recursive: true });
  symlinkSync(root, join(modules, "model-enhancer"));
  symlinkSync(join(root, "node_modules/typescript"), join(modules, "typescript"));
  symlinkSync(cli, join(modules, ".bin/enhance"));
  const { scripts } = JSON.parse(readFileSync(join(dir, "package.json"), "utf8"));
  const env = { ...process.env, PATH: join(modules, ".bin") + delimiter + process.env.PATH };
  const { stdout, stderr } = spawnSync(scripts.start, { cwd: dir, encoding: "utf8", shell: true, env });
  return stdout + stderr;
}

describe("a new project", () => {
  test("in an empty folder builds and runs", () => {
    const dir = temporaryFolder();
    expect(initTwice(dir)).toContain("Nothing was installed. Next:\n\n  npm install\n  npm start");
    expect(readdirSync(dir)).toEqual([".gitignore", "package.json", "src", "tsconfig.json"]);
    expect(start(dir)).toContain("Found Ada <ada@example.com>");
  });

  test("after npm install alone runs the README's example", () => {
    const dir = temporaryFolder();
    writeFileSync(join(dir, "package.json"), '{ "dependencies": { "model-enhancer": "*", "typescript": "*" } }');
    initTwice(dir);
    const blocks = readFileSync(join(root, "README.md"), "utf8").matchAll(/^```ts\n(\/\/ (src\/\S+)\n[^]*?)^```/gm);
    for (const [, text, name] of blocks) writeFileSync(join(dir, name), text);
    expect(start(dir)).toContain("email: 'ada@example.com'");
  });

  test("beside JavaScript files leaves their module format alone", () => {
    const dir = temporaryFolder();
    writeFileSync(join(dir, "package.json"), "{}");
    writeFileSync(join(dir, "server.js"), 'require("node:http");');
    initTwice(dir);
    expect(JSON.parse(readFileSync(join(dir, "package.json"), "utf8"))).not.toHaveProperty("type");
  });

  test("after npm init stays CommonJS, and keeps what is there", () => {
    const dir = temporaryFolder();
    writeFileSync(
      join(dir, "package.json"),
      '{\n\t"type": "commonjs",\n\t"scripts": {\n\t\t"test": "exit 1"\n\t}\n}\n',
    );
    writeFileSync(join(dir, ".gitignore"), "mine\n");
    writeFileSync(join(dir, "pnpm-lock.yaml"), "");
    expect(initTwice(dir)).toContain("  pnpm add model-enhancer\n  pnpm add -D typescript\n  pnpm start");
    expect(readFileSync(join(dir, ".gitignore"), "utf8")).toBe("mine\n");
    expect(readFileSync(join(dir, "package.json"), "utf8")).toContain('"exit 1",\n\t\t"build": "enhance build",');
    expect(start(dir)).toContain("Found Ada <ada@example.com>");
  });
});

describe("an existing project", () => {
  const withScripts = (scripts, rest) => ({ ...APPLICATION, "package.json": { type: "module", scripts, ...rest } });

  test("with tsc keeps its script, and is told what to change", () => {
    const project = createProject(withScripts({ build: "tsc -p .", lint: "tsc --noEmit" }));
    const printed = initTwice(project.dir);
    expect(printed).toContain('In the script "build", replace tsc with enhance build.');
    expect(printed).not.toContain('"lint"');
    expect(JSON.parse(project.read("package.json")).scripts).toMatchObject({
      build: "tsc -p .",
      "build:enhance": "enhance build",
    });
    expect(readdirSync(project.path("src"))).toEqual(["main.ts"]);
  });

  test("with tspc gets the transformer, and keeps the comments, mark and line ends of its tsconfig", () => {
    const lines = [
      "\uFEFF// Ours",
      "{",
      '    "compilerOptions": {',
      "        /* Old */",
      '        "strict": true, // always',
      "    },",
      "}",
      "",
    ];
    const project = createProject({ ...withScripts({ build: "tspc" }), "tsconfig.json": lines.join("\r\n") });
    expect(initTwice(project.dir)).toContain("npm install -D typescript@6");
    const text = project.read("tsconfig.json");
    expect(text).toContain('"transform": "model-enhancer/transformer"');
    expect(text.split("\r\n")).toEqual(expect.arrayContaining(lines));
    expect(text).not.toMatch(/[^\r]\n/);
  });

  test("with tspc keeps the transformers that it inherits", () => {
    const project = createProject({
      ...withScripts({}, { devDependencies: { "ts-patch": "^3", typescript: "~5.9" } }),
      "base.json": { compilerOptions: { plugins: [{ transform: "other" }] } },
      "tsconfig.json": { extends: "./base.json" },
    });
    initTwice(project.dir);
    const { plugins } = JSON.parse(project.read("tsconfig.json")).compilerOptions;
    expect(plugins).toEqual([{ transform: "model-enhancer/transformer" }, { transform: "other" }]);
  });

  test("with an esbuild script bundles enhanced models", () => {
    const script = `#!/usr/bin/env node
const { build } = require("esbuild");
// plugins: [] is not needed yet
build({ entryPoints: ["src/main.ts"], bundle: true, platform: "node", outfile: "app.cjs", logLevel: "error" });
`;
    const project = createProject({ ...APPLICATION, "build.cjs": script }, { packages: ["esbuild"] });
    expect(initTwice(project.dir)).toContain("Host: esbuild.\nAdded the plugin to build.cjs.");
    expect(project.node("build.cjs").output).toBe("");
    expect(project.node("app.cjs").output).toBe("Car[]\n");
  });

  test("with bundlers gets the plugin at the top level of each configuration, or is told how", () => {
    const rollup = "export default [{ input: 'a.ts' }, { input: 'b.ts' }];\n";
    const project = createProject({
      ...APPLICATION,
      "vite.config.ts":
        "export default defineConfig({\n  css: { postcss: { plugins: [a()] } },\n  plugins: [\n    b(),\n  ],\n});\n",
      "webpack.config.js": "export default {\n  module: { rules: [{ test: /[{'].ts$/ }] },\n};\n",
      "rollup.config.js": rollup,
    });
    expect(initTwice(project.dir)).toContain(
      'Add the plugin to rollup.config.js:\n\n  import enhance from "model-enhancer/rollup";',
    );
    expect(project.read("rollup.config.js")).toBe(rollup);
    expect(project.read("vite.config.ts")).toBe(
      'import enhance from "model-enhancer/vite";\nexport default defineConfig({\n  css: { postcss: { plugins: [a()] } },\n  plugins: [\n    enhance(),\n    b(),\n  ],\n});\n',
    );
    expect(project.read("webpack.config.js")).toContain("export default {\n  plugins: [enhance()],\n  module:");
  });

  test("with Vitest and tsx gets a configuration, and is told about register", () => {
    const project = createProject(withScripts({ test: "vitest run", dev: "tsx src/main.ts" }));
    expect(initTwice(project.dir)).toContain(
      '"dev" loads models, run its file with: node --import model-enhancer/register',
    );
    expect(project.read("vite.config.mjs")).toContain("plugins: [enhance()]");
  });

  test("with a broken file is left alone", () => {
    const project = createProject({
      ...withScripts({}),
      "tsconfig.json": '{\n  "compilerOptions": {\n  "strict" true\n',
    });
    const contents = contentsOf(project.dir);
    const { status, stderr } = init(project.dir);
    expect([status, contentsOf(project.dir)]).toEqual([1, contents]);
    expect(stderr).toContain("cannot read tsconfig.json:3: colon expected.");
  });
});
