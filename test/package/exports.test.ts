import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { createProject, root } from "../support/project.js";

/** A name that is published stays for good. Add to these lists on purpose, and never take from them. */
const NAMES = {
  ".": `Model connect changesOf modelFactory defineAnnotation
    Column Entity Field Hidden Indexed Inverse JoinTable Mask NoBinding NoTracking ToString Transient Version
    PostLoad PostPersist PostRemove PostUpdate PrePersist PreRemove PreUpdate
    CheckWith Email Equals IPv4Address IPv6Address InFuture InPast IsTrue Match Max MaxSize Min MinSize Phone Range
    Required Unique Url Uuid Valid
    bind defineRule loadMessages message schemaOf validation withLocale
    allOf anyOf between gt gte has ilike like lt lte not oneOf
    ConstraintError DatabaseError FixtureError ModelError NotEnhancedError QueryError SchemaError StaleRecordError
    ValidationError`,
  "./sqlite": "sqlite",
  "./postgres": "postgres",
  "./csv": "csv",
  "./tracking": "asOf history jsonLog tableLog textLog tracking withActor",
  "./fixtures": "deleteAllModels loadFixtures",
  "./admin": "admin controls html toNodeListener",
  "./store": "caseVariants foldCase schemaStatements",
  "./plugin": "block code defineEnhancer expression join literal memberName property raw",
  "./testing": "compileWith storeConformance",
  "./transformer": "default transformer",
  "./esbuild": "default enhance",
  "./vite": "default enhance",
  "./rollup": "default enhance",
  "./webpack": "default enhance",
  "./register": "",
};

// Node itself loads the package, since Vitest's `import` is not Node's. Node adds __esModule beside a default export.
const PROBE = `(async () => {
  const found = {};
  for (const entry of process.argv.slice(2)) {
    const specifier = "model-enhancer" + entry.slice(1);
    const required = require(specifier);
    const imported = await import(specifier);
    const names = Object.keys(required).filter((name) => name !== "__esModule");
    found[entry] = {
      imported: Object.keys(imported),
      required: names,
      different: names.filter((name) => required[name] !== imported[name]),
    };
  }
  console.log(JSON.stringify(found));
})();
`;

let found;
beforeAll(() => {
  const project = createProject({ "probe.cjs": PROBE, "src/main.ts": "export {};\n" });
  const { status, stdout, stderr } = project.node("probe.cjs", ...Object.keys(NAMES));
  expect(status, stderr).toBe(0);
  found = JSON.parse(stdout);
});

test("the package has these entry points and no others", () => {
  const { exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  expect(Object.keys(exports)).toEqual([...Object.keys(NAMES), "./enhance.schema.json", "./package.json"]);
});

test.each(Object.entries(NAMES))("%s gives its names, as the same objects to require and import", (entry, list) => {
  const names = (list.match(/\S+/g) ?? []).toSorted();
  expect(found[entry]).toEqual({ imported: names, required: names, different: [] });
});
