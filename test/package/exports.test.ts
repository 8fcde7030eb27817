import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import ts from "typescript-5.9";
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

/** The names that are types alone, under the same rule. */
const TYPES = {
  ".": `Annotation AnyModel BindOptions BindResult Changes CheckResult Combination ConnectOptions Database
    DatabaseStatus DateOnly Decimal Filter Int Key Many Member ModelClass ModelEvent ModelFactory ModelProperty
    ModelSchema Operator Plugin Query Ref Rule RuleOptions SaveOptions SchemaResult Store Validation ValidationIssue
    Values`,
  "./sqlite": "DriverDatabase SqliteOptions",
  "./postgres": "PostgresOptions PostgresPool",
  "./csv": "CsvOptions",
  "./tracking": "Entry Sink TrackingOptions",
  "./fixtures": "FixtureOptions Fixtures",
  "./admin": "AdminHandler AdminOptions Control Controls FormField Html",
  "./store": `Catalog Cell Column Connection Cursor Dialect Difference Driver FoundColumn FoundTable Index Maybe
    PatternCase RawResult RawValue Row SchemaMode SearchTarget StorageType Store Table Transaction Violation`,
  "./plugin": `AnnotationDescription Build ClassDescription ClassEdit Code Enhancer EnhancerOptions Expression
    FieldDescription FileDescription FileEdit MethodDescription ModelDescription Place Problem Span`,
  "./testing": "CompileOptions Compiled ConformanceCase ConformanceOptions Report",
  "./transformer": "",
  "./esbuild": "EnhanceOptions",
  "./vite": "EnhanceOptions",
  "./rollup": "EnhanceOptions",
  "./webpack": "EnhanceOptions",
  "./register": "",
};

const listed = (text) => (text.match(/\S+/g) ?? []).toSorted();

// Node itself loads the package, since Vitest's `import` is not Node's.
const PROBE = `(async () => {
  const found = {};
  for (const entry of process.argv.slice(2)) {
    const specifier = "model-enhancer" + entry.slice(1);
    const required = require(specifier);
    const imported = await import(specifier);
    const names = Object.keys(required).toSorted();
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
  const names = listed(list);
  expect(found[entry]).toEqual({ imported: names, required: names, different: [] });
});

test.each([".d.ts", ".d.cts"])("the %s files declare those names and the types, and no others", (extension) => {
  const entries = Object.keys(NAMES);
  const fileOf = (entry) => join(root, "dist", (entry.slice(2) || "index") + extension);
  const program = ts.createProgram(entries.map(fileOf), { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
  const checker = program.getTypeChecker();
  for (const entry of entries) {
    const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(entry))));
    expect(symbols.map(({ name }) => name).toSorted(), entry).toEqual(listed(`${NAMES[entry]} ${TYPES[entry]}`));
  }
});

test("model-enhancer/store loads neither the build nor another package", async () => {
  const { metafile } = await build({
    entryPoints: [join(root, "dist/store.js")],
    absWorkingDir: root,
    bundle: true,
    platform: "node",
    metafile: true,
    write: false,
  });
  const files = Object.keys(metafile.inputs);
  expect(files.filter((file) => !file.startsWith("dist/"))).toEqual([]);
  // Each part of a built file is headed by the path of its source.
  const text = files.map((file) => readFileSync(join(root, file), "utf8")).join("\n");
  expect(text).toContain("// packages/sql/schema-plan.ts");
  expect(text).not.toMatch(/^\/\/ (?:transformers|cli|packages\/testing)\//m);
});

test("an ES module gets the names through a CommonJS package that re-exports them", () => {
  const project = createProject({
    "library.cjs": 'module.exports = require("model-enhancer");',
    "main.js": `import { Model } from "model-enhancer";
import { Model as Reexported } from "./library.cjs";
console.log(Model === Reexported);
`,
  });
  expect(project.node("main.js").output).toBe("true\n");
});
