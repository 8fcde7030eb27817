import { basename } from "node:path";
import fastGlob from "fast-glob";
import { Folder, type Change } from "./folder.js";
import { setUpHosts } from "./hosts.js";
import { installCommands, ownRanges, packageManagerOf, type Manifest } from "./manifest.js";
import { START, STARTER_FILES, tsconfigFor } from "./starter.js";

export interface SetUp {
  readonly changes: readonly Change[];
  readonly hosts: readonly string[];
  /** What is left for a person to do. */
  readonly advice: readonly string[];
  readonly commands: readonly string[];
}

function newManifest(path: string): object {
  const name =
    basename(path)
      .toLowerCase()
      .match(/[a-z\d]+/g)
      ?.join("-") ?? "app";
  const { enhancer, typescript } = ownRanges();
  return {
    name: name === "model-enhancer" ? "app" : name,
    private: true,
    type: "module",
    scripts: {},
    dependencies: { "model-enhancer": enhancer },
    devDependencies: { typescript },
  };
}

function sourcesIn(path: string): string[] {
  const ignore = ["**/node_modules/**", "**/*.d.ts", "*.config.*"];
  return fastGlob.sync("**/*.{ts,mts,cts,tsx}", {
    cwd: path,
    ignore,
    deep: 5,
    suppressErrors: true,
    followSymbolicLinks: false,
  });
}

/** `npm install` in an empty folder writes a package.json with no `type`, and no script there depends on that yet. */
function canBecomeModule(path: string, manifest: Manifest): boolean {
  const options = { cwd: path, ignore: ["**/node_modules/**", ".git/**"], dot: true, suppressErrors: true };
  return (
    !("type" in manifest) && fastGlob.sync("**/*.{js,jsx}", { ...options, followSymbolicLinks: false }).length === 0
  );
}

/** Works out what the folder needs. It writes nothing, and asks only for additions, so a second run asks for none. */
export function setUp(path: string): SetUp {
  const folder = new Folder(path);
  const sources = folder.has("tsconfig.json") ? undefined : sourcesIn(path);
  const fresh = sources?.length === 0;
  const underSrc = fresh || sources?.some((name) => name.startsWith("src/"));
  // An existing package's `type` decides how all its files load, so only a new project gets one.
  folder.create("package.json", { ...newManifest(path), ...(!fresh && { type: undefined }) });
  folder.create("tsconfig.json", tsconfigFor(underSrc ? "src" : "."));
  const manifest = folder.json<Manifest>("package.json");
  if (fresh && canBecomeModule(path, manifest)) folder.addJson("package.json", ["type"], "module", '"type": "module"');
  const hosts = setUpHosts(folder, manifest);
  const names = hosts.map(({ name }) => name);
  const commands = installCommands(folder, manifest, names.includes("tspc"));

  if (fresh) {
    for (const [name, text] of Object.entries(STARTER_FILES)) folder.create(name, text);
    const script = ["start", "start:enhance"].find((name) => manifest.scripts?.[name] === undefined);
    if (script) {
      folder.addJson("package.json", ["scripts", script], START, `the script "${script}"`);
      commands.push(`${packageManagerOf(folder, manifest)} ${script === "start" ? script : `run ${script}`}`);
    }
  }
  return { changes: folder.changes, hosts: names, advice: hosts.flatMap(({ advice }) => advice), commands };
}
