import { createProject } from "../support/project.js";

export const project = createProject({
  "src/models.ts": `
    import { Inverse, MaxSize, Model, PostPersist, Unique, Version, type Int, type Many } from "model-enhancer";
    export class Account extends Model {
      @Unique name!: string;
      balance: Int = 0;
      @Version version!: Int;
      labels!: Many<Label>;
      @Inverse("account", { cascade: true }) lines!: Line[];
    }
    export class Line extends Model { account!: Account; }
    export class Label extends Model<string> {}
    export class Note extends Model { @MaxSize(3) text!: string; }
    export class Job extends Model {
      static later: Promise<unknown>;
      @PostPersist start() { Job.later = new Promise((resolve) => setTimeout(resolve)).then(() => Label.create()); }
    }
  `,
  "src/late.ts": `
    import { Model } from "model-enhancer";
    import type { Target } from "./target.js";
    export class Late extends Model { target?: Target; }
    export class Later extends Model {}
  `,
  "src/target.ts": `
    import { Model } from "model-enhancer";
    export class Target extends Model {}
  `,
}).build();

export const models = await project.import("out/models.js");
