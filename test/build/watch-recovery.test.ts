import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { cli, createProject } from "../support/project.js";

test.runIf(process.platform === "linux")("watch mode starts a new compiler when its own has ended", async () => {
  const source = (field) =>
    `import { Model } from "model-enhancer";\nexport class Note extends Model { ${field} = 1; }`;
  const project = createProject({ "src/note.ts": source("first") });
  const child = spawn(process.execPath, [cli, "build", "--watch"], { cwd: project.dir });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
  try {
    await vi.waitFor(() => expect(output).toContain("Watching"), { timeout: 60_000 });
    process.kill(parseInt(readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, "utf8"), 10), "SIGKILL");
    project.write({ "src/note.ts": source("second") });
    await vi.waitFor(() => expect(project.read("out/note.js")).toContain("second"), { timeout: 60_000 });
  } finally {
    child.kill();
  }
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(output).not.toMatch(/^\s+at /m);
});
