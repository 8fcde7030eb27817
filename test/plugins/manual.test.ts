import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProject, root } from "../support/project.js";

test("the enhancer in docs/plugins.md works as printed", () => {
  const page = readFileSync(join(root, "docs/plugins.md"), "utf8");
  const blocks = [...page.matchAll(/```\w+\n(?:\/\/|#) (\S+\.\w+)\n([^]*?)```/g)].map(([, path, text]) => [path, text]);
  const shout = `import { Tag } from "./tag.js"; console.log(Tag.build({ name: "hi" }).shout());`;
  const project = createProject({ ...Object.fromEntries(blocks), "src/shout.ts": shout }).build();
  expect(project.node("out/shout.js").output).toBe("HI!!\n");
  expect(project.node("out/main.js").stdout).toBe("{ counter: { writes: 1 } }\n");
});
