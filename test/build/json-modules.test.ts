import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

test.each(["typescript", "typescript-5.4"])("%s leaves an imported JSON file alone without outDir", (typescript) => {
  const json = '{"size":   1\n\n}';
  const project = createProject(
    {
      "src/data.json": json,
      "src/main.ts": `import { Model } from "model-enhancer";
        import data from "./data.json";
        class Box extends Model { size = data.size; }
        console.log(Box.build({}).size);`,
    },
    { typescript, type: "commonjs", compilerOptions: { outDir: undefined, resolveJsonModule: true } },
  ).build();
  expect([project.read("src/data.json"), project.node("src/main.js").stdout]).toEqual([json, "1\n"]);
});
