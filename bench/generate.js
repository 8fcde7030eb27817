// Writes the project that the build benchmarks use: node bench/generate.js DIR [SCALE]
import { readdirSync, existsSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { modelAt, modelPath, modelSource, SHARED_SOURCE } from "./generator/models.js";
import { serviceSources } from "./generator/services.js";
import { writeProject } from "./support/project.js";

/**
 * Scale 1 has 200 models, and 800 other modules with 6,400 finder calls. Three more files join them: shared.ts,
 * models.ts, which exports every model, and main.ts, which exports everything. The same scale gives the same bytes.
 */
export function generate(folder, scale = 1) {
  const models = Array.from({ length: Math.max(1, Math.round(20 * scale)) * 10 }, (_, index) => modelAt(index));
  const services = models.flatMap(serviceSources);
  const sources = [
    ["shared", SHARED_SOURCE],
    ...models.map((model) => [modelPath(model), modelSource(model)]),
    ...services,
    ["models", models.map((model) => `export { ${model.name} } from "./${modelPath(model)}.js";\n`).join("")],
    [
      "main",
      services.reduce(
        (text, [path]) => `${text}export * as ${path.replace(/\W/g, "_")} from "./${path}.js";\n`,
        'export * from "./models.js";\n',
      ),
    ],
  ];
  writeProject(folder, Object.fromEntries(sources.map(([path, text]) => [`src/${path}.ts`, text])));
  return { models, modules: services.length };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const [folder, scale = "1"] = process.argv.slice(2);
  if (!folder || !(Number(scale) > 0) || (existsSync(folder) && readdirSync(folder).length > 0)) {
    console.error(
      "Usage: node bench/generate.js DIR [SCALE]\nDIR is new or empty. SCALE 1, the default, has 200 models.",
    );
    process.exit(2);
  }
  const { models, modules } = generate(resolve(folder), Number(scale));
  console.log(
    `Wrote ${models.length} models and ${modules} other modules with ${modules * 8} finder calls to ${folder}.`,
  );
}
