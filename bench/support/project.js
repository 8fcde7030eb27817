import { execFileSync } from "node:child_process";
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/cli.js");

export const COMPILER_OPTIONS = {
  target: "es2022",
  module: "nodenext",
  strict: true,
  skipLibCheck: true,
  sourceMap: true,
  types: ["node"],
  rootDir: "src",
  outDir: "dist",
};

/** Writes each file under `folder`. A content that is not text is written as JSON. */
export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(folder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, typeof content === "string" ? content : `${JSON.stringify(content, undefined, 2)}\n`);
  }
}

/** Makes a package of this checkout, or the checkout itself, available in a project under `name`. */
export function link(folder, name, installed = name) {
  const path = join(folder, "node_modules", name);
  mkdirSync(dirname(path), { recursive: true });
  rmSync(path, { force: true });
  symlinkSync(name === "model-enhancer" ? root : join(root, "node_modules", installed), path, "junction");
}

/** A project that builds src/ to dist/ with this checkout and its TypeScript. */
export function writeProject(folder, files) {
  writeFiles(folder, {
    "package.json": { private: true, type: "module" },
    "tsconfig.json": { compilerOptions: COMPILER_OPTIONS, include: ["src"] },
    ...files,
  });
  for (const name of ["model-enhancer", "typescript", "@types/node", "libsql"]) link(folder, name);
}

/** Runs Node in a folder and gives what it printed. A failure throws with the whole output. */
export function node(folder, ...args) {
  try {
    return execFileSync(process.execPath, args, { cwd: folder, encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 28 });
  } catch (error) {
    throw new Error(`node ${args.join(" ")} failed:\n${error.stdout}${error.stderr}`.slice(0, 4000));
  }
}
