import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { afterAll } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/cli.js");

const folders = [];
afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder that goes when the test file ends. */
export function temporaryFolder() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "enhance-test-")));
  folders.push(folder);
  return folder;
}

/**
 * A project outside the checkout, with this package and a compiler linked into its node_modules. It gets a
 * package.json and a tsconfig.json (src/ to out/) unless `files` has them.
 */
export function createProject(
  files,
  { compilerOptions = {}, typescript = "typescript", packages = [], type = "module" } = {},
) {
  const dir = temporaryFolder();
  const path = (name) => join(dir, name);
  const link = (name, target) => {
    mkdirSync(dirname(path(`node_modules/${name}`)), { recursive: true });
    symlinkSync(target, path(`node_modules/${name}`));
  };
  link("model-enhancer", root);
  link("typescript", join(root, "node_modules", typescript));
  for (const name of ["@types/node", ...packages]) link(name, join(root, "node_modules", name));

  const spawn = (args, options) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: dir, encoding: "utf8", ...options });
    return { status, stdout, stderr, output: stdout + stderr };
  };
  const project = {
    dir,
    path,
    link,
    write(changed) {
      for (const [name, content] of Object.entries(changed)) {
        mkdirSync(dirname(path(name)), { recursive: true });
        writeFileSync(
          path(name),
          typeof content === "string" || content instanceof Uint8Array ? content : JSON.stringify(content),
        );
      }
    },
    read: (name) => readFileSync(path(name), "utf8"),
    enhance: (...args) => spawn([cli, ...args]),
    node: (...args) => spawn(args),
    /** Runs `enhance build`, and throws its output if it fails. */
    build(...args) {
      const result = project.enhance("build", ...args);
      if (result.status !== 0) throw new Error(result.output);
      return project;
    },
    import: (name) => import(pathToFileURL(path(name)).href),
  };
  const defaults = {
    target: "es2022",
    module: "nodenext",
    strict: true,
    skipLibCheck: true,
    types: [],
    rootDir: "src",
    outDir: "out",
  };
  project.write({
    "package.json": { type },
    "tsconfig.json": { compilerOptions: { ...defaults, ...compilerOptions }, include: ["src"] },
    ...files,
  });
  return project;
}

/** Compiles one module with the real compiler, and gives its exports. */
export function compileModels(source, options) {
  return createProject({ "src/models.ts": source }, options).build().import("out/models.js");
}
