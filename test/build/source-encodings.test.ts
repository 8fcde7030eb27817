import { expect, test } from "vitest";
import { createProject } from "../support/project.js";

test.each(["typescript", "typescript-5.9"])("%s enhances a model below a comment in GBK", (typescript) => {
  const source = `// \xc4\xe3\xba\xc3\xca\xc0\xbd\xe7 \xe9\xbb
    import { Model, Required } from "model-enhancer";
    class Box extends Model { @Required name!: string; }
    console.log(String(Box.build({})));`;
  const project = createProject({ "src/main.ts": Buffer.from(source, "latin1") }, { typescript }).build();
  expect(project.node("out/main.js").output).toBe("Box[]\n");
});
