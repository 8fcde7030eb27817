/** The files that `enhance new-plugin` writes. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import { decodeText } from "../packages/text/decode.js";
import { BUILT_IN_ENHANCERS } from "../transformers/enhancers/index.js";
import { relativePath } from "../transformers/paths.js";

type Manifest = Partial<Record<"dependencies" | "devDependencies", Record<string, string>>>;

/** The project round the new folder may have this package from a tarball, a folder or git. The plugin then takes the same. */
function installedAs(folder: string): string | undefined {
  const project = dirname(folder);
  try {
    const { dependencies, devDependencies } = JSON.parse(
      decodeText(readFileSync(join(project, "package.json"))),
    ) as Manifest;
    const wanted = { ...dependencies, ...devDependencies }["model-enhancer"];
    return wanted?.replace(/^file:(.*)/, (_, path: string) => `file:${relativePath(folder, resolve(project, path))}`);
  } catch {
    return undefined;
  }
}

function json(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2)}\n`;
}

export function pluginPackage(name: string, folder: string, version: string): Record<string, string> {
  const words = name.replace(/^@.*\//, "").split(/[._-]+/);
  const annotation = words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  const enhancer = BUILT_IN_ENHANCERS.some((builtIn) => builtIn.name === name) ? `${name}-plugin` : name;
  const own = createRequire(import.meta.url)("model-enhancer/package.json") as Manifest;
  const entry = (file: string): object => ({ types: `./dist/${file}.d.ts`, default: `./dist/${file}.js` });
  return {
    "package.json": json({
      name,
      version: "0.1.0",
      description: "An enhancer for model-enhancer.",
      keywords: ["model-enhancer-plugin"],
      type: "module",
      exports: { ".": entry("enhancer"), "./annotations": entry("annotations") },
      files: ["dist"],
      scripts: { build: "tsc", prepack: "tsc", test: "tsc && node --test" },
      peerDependencies: { "model-enhancer": `^${version}` },
      devDependencies: {
        "model-enhancer": installedAs(folder) ?? `^${version}`,
        typescript: own.devDependencies!.typescript,
      },
    }),
    "tsconfig.json": json({
      compilerOptions: {
        target: "es2022",
        module: "nodenext",
        strict: true,
        skipLibCheck: true,
        declaration: true,
        types: [],
        rootDir: "src",
        outDir: "dist",
      },
      include: ["src"],
    }),
    ".gitignore": "node_modules\ndist\n",
    "src/annotations.ts": `import { defineAnnotation } from "model-enhancer";

/** Gives a model the method \`summary()\`. The build erases it. */
export const ${annotation} = defineAnnotation("${annotation}");
`,
    "src/enhancer.ts": `import { code, defineEnhancer, join, property, type ModelDescription } from "model-enhancer/plugin";

const SECRET = ["Mask", "Hidden"];

function isMarked(model: ModelDescription): boolean {
  return model.annotations.some(({ name }) => name === "${annotation}");
}

export default defineEnhancer({
  name: "${enhancer}",

  enhanceModel(model, edit, { separator = ", " }) {
    if (!isMarked(model)) return;
    const shown = model.fields.filter((field) => !field.annotations.some(({ name }) => SECRET.includes(name)));
    // The code tag writes each substitution as a literal, so no name or option can break out of it.
    const parts = shown.map(({ name }) => code\`\${name} + ": " + this\${property(name)}\`);
    edit.addMember(code\`summary() { return [\${join(parts, ", ")}].join(\${separator}); }\`);
  },

  status: (models) => models.filter(isMarked).map(({ name }) => name),
});
`,
    "test/enhancer.test.js": `import assert from "node:assert/strict";
import { test } from "node:test";
import { compileWith } from "model-enhancer/testing";
import enhancer from "../dist/enhancer.js";

const source = \`
  import * as base from "model-enhancer";
  import * as plugin from "${name}/annotations";

  @plugin.${annotation}
  export class Car extends base.Model {
    brand = "Volvo";
    doors = 5;
    @base.Mask pin = "1234";
  }

  export class Driver extends base.Model {}
\`;

test("a model with @${annotation} gets summary()", async (context) => {
  const built = await compileWith(enhancer, source, { options: { separator: "; " } });
  context.after(built.close);
  assert.deepEqual(built.diagnostics, []);
  assert.deepEqual(built.status["${enhancer}"], ["Car"]);

  const { Car, Driver } = await built.import();
  assert.equal(new Car().summary(), "brand: Volvo; doors: 5");
  assert.equal(new Driver().summary, undefined);
});
`,
    "README.md": `# ${name}

An enhancer for model-enhancer. A model with \`@${annotation}\` gets a method \`summary()\`, which lists its unmasked fields.
\`npm test\` builds and tests it.

List it in the project's \`enhance.yml\`:

\`\`\`yaml
enhancers:
  - use: "${name}"
    options:
      separator: "; "
\`\`\`

\`\`\`ts
import { Model } from "model-enhancer";
import { ${annotation} } from "${name}/annotations";

@${annotation}
export class Car extends Model {
  brand!: string;
}

// Tells the compiler and the editor of the injected method.
export interface Car {
  summary(): string;
}
\`\`\`
`,
  };
}
