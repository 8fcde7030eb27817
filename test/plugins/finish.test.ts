import { expect, test } from "vitest";
import { enhanced, problems } from "../support/enhancers.js";

const FILES = {
  "models.ts": `import { Model } from "model-enhancer"; export class B extends Model {} export class A extends Model {}`,
  "text/b.txt": "\uFEFFbee",
  "text/a.txt": "ay",
  "out/old.txt": "output is no input",
};

test("finish reads, caches and emits files", async () => {
  let runs = 0;
  const bundle = {
    name: "bundle",
    finish({ models, findFiles, readFile, emitFile, cached }) {
      const texts = (key) => cached(key, () => (runs++, findFiles("**/*.txt").map(readFile)));
      texts(new Set([1])).pop();
      emitFile("all.txt", [...models.map(({ name }) => name), ...texts(new Set([1])), ...texts(new Set([2]))].join());
      emitFile("deep/bytes.bin", new Uint8Array([104, 105]));
    },
  };
  const built = await enhanced(bundle, FILES);
  expect([built.read("all.txt"), built.read("deep/bytes.bin"), runs]).toEqual(["A,B,ay,bee,ay,bee", "hi", 2]);
});

test("an enhancer cannot write over a source, an input or another's file", async () => {
  const first = { name: "first", finish: (build) => build.emitFile("same.txt", build.readFile("text/a.txt")) };
  const second = {
    name: "second",
    finish(build) {
      for (const path of ["same.txt", "../text/a.txt", "../models.ts"]) build.emitFile(path, "");
      build.readFile("absent.txt");
    },
  };
  expect(problems(await enhanced([first, second], FILES))).toEqual([
    expect.stringMatching(/^ENH4001 The enhancer second failed on finishing the build: ENOENT.*absent.txt/),
    expect.stringContaining("ENH4007 The enhancer second emits out/same.txt, which first has emitted already."),
    expect.stringContaining("second emits text/a.txt, which the build reads."),
    expect.stringContaining("second emits models.ts, which the build reads."),
  ]);
});
