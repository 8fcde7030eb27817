import { execFile } from "node:child_process";
import { expect, vi } from "vitest";
import { createProject, root } from "../support/project.js";

/** A model whose injected code depends on a file that no bundler or compiler sees as a run-time dependency. */
export const SHOP = {
  "src/kinds.ts": `export type Code = string;\n`,
  "src/item.ts": `import { Model } from "model-enhancer";
import type { Code } from "./kinds.js";
export class Item extends Model {
  name = "";
  code!: Code;
}
`,
  "src/search.ts": `import { Item } from "./item.js";
export const named = (name: string) => Item.find("byName", name).fetch();
`,
  "src/main.ts": `import { modelFactory } from "model-enhancer";
import { Item } from "./item.js";
export { named } from "./search.js";
export const types = modelFactory(Item).properties.filter(({ name }) => name === "code").map(({ type }) => type).join();
console.log(types);
`,
};

export const NUMBER_CODE = { "src/kinds.ts": `export type Code = number;\n` };
export const WITHOUT_NAME = { "src/item.ts": SHOP["src/item.ts"].replace('name = "";', 'title = "";') };

export function createShop(files = {}, options = {}) {
  const project = createProject({ ...SHOP, ...files }, options);
  project.link("libsql", `${root}/node_modules/libsql`);
  return project;
}

export const eventually = (check) => vi.waitFor(check, { timeout: 60_000, interval: 200 });

/**
 * Takes a running watcher through a change of type, an error in a file that did not change, and the recovery.
 * `output` is the file to run, or gives what the latest build prints, and `problems` the watcher's latest errors.
 */
export async function expectToFollowEdits(project, output, problems) {
  // A watcher in this process must go on while the output runs.
  const run = () =>
    new Promise((resolve) => execFile(process.execPath, [project.path(output)], (_error, stdout) => resolve(stdout)));
  const printed = typeof output === "string" ? run : output;
  await eventually(async () => expect(await printed()).toBe("string\n"));
  project.write(NUMBER_CODE);
  await eventually(async () => expect(await printed()).toBe("number\n"));
  project.write(WITHOUT_NAME);
  await eventually(async () => expect(await problems()).toMatch(/search\.ts.*ENH1001/s));
  project.write({ "src/kinds.ts": `export type Code = boolean;\n`, "src/item.ts": SHOP["src/item.ts"] });
  await eventually(async () => expect(await printed()).toBe("boolean\n"));
  await eventually(async () => expect(await problems()).toBe(""));
}

/** Throws from a line that enhancing moves. */
export const THROWING = {
  files: {
    "src/main.ts": `import { Model, Required } from "model-enhancer";
class Early extends Model { @Required name!: string; }
class Late extends Early {
  size = 1;
}
function fail(): never {
  throw new Error(Late.name);
}
fail();
`,
  },
  place: "src/main.ts:7:9",
};

/** A decorator of the user's that needs `emitDecoratorMetadata`. */
export const METADATA = {
  files: {
    "src/main.ts": `import { Model, Required } from "model-enhancer";
Object.assign(Reflect, { metadata: (key: string, type: any) => () => console.log(key, type.name) });
const own = (_target: object, _key: string) => {};
class Dated extends Model { @own @Required at!: Date; @Required name!: string; }
console.log(String(Dated.build({})));
`,
  },
  compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata: true },
  printed: "design:type Date\nDated[]\n",
};

/** A whole-program compiler leaves nothing of a const enum for a model's file to import. */
export const CONST_ENUM = {
  files: {
    "src/kinds.ts": `export const enum Code { Plain = "plain" }\n`,
    "src/item.ts": SHOP["src/item.ts"]
      .replace("import type", "import")
      .replace("code!: Code", "code: Code = Code.Plain"),
    "src/main.ts": `import { Item } from "./item.js";\nexport { named } from "./search.js";\nconsole.log(Item.build({}).code);`,
  },
  printed: "plain\n",
};
