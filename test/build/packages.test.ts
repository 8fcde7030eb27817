import { beforeAll, describe, expect, test } from "vitest";
import { createProject } from "../support/project.js";

const library = {
  "package.json": { name: "library", type: "module", exports: "./out/index.js" },
  "src/index.ts": `import { Mask, Model, PrePersist, Required, Transient, ToString } from "model-enhancer";
    export class Country extends Model { @ToString code = "NO"; }
    export abstract class Owned<Extra> extends Model {
      @Required @Mask owner!: string;
      @Transient cache = "fresh";
      private stamp = 0;
      extra!: Extra;
      @PrePersist protected touch() { this.stamp++; }
    }`,
};
const application = {
  "src/house.ts": `import { ToString } from "model-enhancer";
    import { Owned, type Country } from "library";
    @ToString("{owner} in {country}")
    export class House extends Owned<Date> { country!: Country; }`,
  "src/main.ts": `import { connect } from "model-enhancer";
    import { sqlite } from "model-enhancer/sqlite";
    import { Country } from "library";
    import { House } from "./house.js";
    await connect({ store: sqlite(":memory:") });
    await House.create({ owner: "Ada", extra: new Date(0), cache: "stale", country: Country.build() });
    const house = (await House.find("owner = ? and stamp = 1 and country.code = 'NO'", "Ada").first())!;
    console.log(String(house), house.cache, house.extra.getTime(), (await House.build({ owner: " " }).validate())[0].rule);`,
};

describe.each(["typescript", "typescript-6"])("a base class from a linked package, with %s", (typescript) => {
  const base = createProject(library, { typescript, compilerOptions: { composite: true } });
  const project = createProject(application, { typescript });
  beforeAll(() => {
    project.link("library", base.dir);
    const config = JSON.parse(project.read("tsconfig.json"));
    project.write({ "tsconfig.json": { ...config, references: [{ path: base.dir }] } });
  });

  test("keeps its rules, masks, hooks and private fields", () => {
    base.build();
    expect(project.build().read("out/house.js")).toContain('import("library")');
    expect(project.node("out/main.js").output).toBe("*** in NO fresh 0 required\n");
  });

  test("is refused if it was enhanced for another contract", () => {
    base.write({ "out/index.js": base.read("out/index.js").replaceAll("contract: 1", "contract: 2") });
    expect(project.node("out/main.js").stderr).toMatch(
      /NotEnhancedError: \w+ was enhanced for contract 2.*Upgrade model-enhancer/,
    );
  });

  test("is refused if it was not enhanced", () => {
    base.node("node_modules/typescript/bin/tsc");
    expect(project.node("out/main.js").stderr).toContain(
      'NotEnhancedError: House inherits "owner" from a class that was not enhanced',
    );
  });
});
