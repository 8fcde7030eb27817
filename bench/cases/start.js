import { join } from "node:path";
import { build } from "esbuild";
import { modelPath } from "../generator/models.js";
import { generated, timeNode } from "../support/builds.js";
import { assertSame, interleave } from "../support/measure.js";
import { cli, node, writeFiles } from "../support/project.js";
import { DEFAULT_DRIVER } from "../support/sqlite.js";

/** Connects with the default `schema: "create"`, which compares every table with its model. */
const APPLICATION = `import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import * as models from "./dist/models.js";

await connect({ store: sqlite("app.db"), models: Object.values(models) });
if (process.argv[2] === "fill") await models.BillingAccount.create({ name: "First", code: "A", email: "a@example.com" });
console.log((await models.BillingAccount.findById(1)).name);
`;

const RAW = `import ${DEFAULT_DRIVER === "libsql" ? "Database" : "{ DatabaseSync as Database }"} from "${DEFAULT_DRIVER}";

const database = new Database("app.db");
database.exec("PRAGMA foreign_keys = ON; PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL");
console.log(database.prepare("SELECT * FROM billing_account WHERE id = ?").get(1).name);
`;

export default async function* start(context) {
  const { folder, models, size } = generated(context, "start");
  writeFiles(folder, {
    "tsconfig.models.json": { extends: "./tsconfig.json", include: ["src/models.ts"] },
    "files.js": APPLICATION,
    "raw.js": RAW,
    "raw-files.js": models.map((model) => `import "./empty/${modelPath(model)}.js";\n`).join("") + RAW,
    ...Object.fromEntries(models.map((model) => [`empty/${modelPath(model)}.js`, `export class ${model.name} {}\n`])),
  });
  node(folder, cli, "build", "--no-check", "-p", "tsconfig.models.json");
  const paths = { entryPoints: [join(folder, "files.js")], outfile: join(folder, "bundle.js"), logLevel: "error" };
  await build({ ...paths, bundle: true, minify: true, format: "esm", platform: "node", external: ["libsql"] });
  node(folder, "files.js", "fill");

  const scripts = ["bundle.js", "raw.js", "files.js", "raw-files.js"];
  const forEach = (make) => Object.fromEntries(scripts.map((script) => [script, make(script)]));
  assertSame(forEach((script) => node(folder, script)));
  const samples = await interleave(
    forEach((script) => () => timeNode(folder, script)),
    context.plan(15),
  );
  const row = (ours, theirs) => ({ ours: samples[ours], theirs: samples[theirs], target: 1.5 });
  const work = `start to first query, ${size}`;
  const beside = `a script on ${DEFAULT_DRIVER}`;
  yield { work: `${work} in a bundle`, beside, ...row("bundle.js", "raw.js") };
  yield { work: `${work}, a file each`, beside, ...row("files.js", "raw.js") };
  yield {
    work: "the same",
    beside: "that script, importing as many empty classes",
    ...row("files.js", "raw-files.js"),
    target: undefined,
  };
}
