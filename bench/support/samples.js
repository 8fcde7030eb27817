/** The models and the data of the run-time benchmarks. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { cli, node, writeProject } from "./project.js";

const userSource = (annotation) => `import { Column, Model, NoTracking, type Int } from "model-enhancer";

${annotation}
export class User extends Model {
  name!: string;
  @Column({ index: true }) email!: string;
  age!: Int;
  active!: boolean;
  score!: number;
  city?: string;
  createdAt!: Date;
}
`;

export const SIGNUP = {
  source: `import { Email, IsTrue, Match, Max, MaxSize, Min, MinSize, Model, Required } from "model-enhancer";

export class Signup extends Model {
  @Required @MaxSize(40) name!: string;
  @Email email!: string;
  @Min(18) @Max(120) age!: number;
  @MinSize(8) password!: string;
  @Match(/^\\d{5}$/) zip!: string;
  @IsTrue agreed!: boolean;
}
`,
  /** One change for each of the eight rules. */
  broken: [
    { name: " " },
    { name: "x".repeat(41) },
    { email: "nobody" },
    { age: 17 },
    { age: 121 },
    { password: "short" },
    { zip: "123" },
    { agreed: false },
  ],
};

export function userValues(at) {
  return {
    name: `User ${at}`,
    email: `user${at}@example.com`,
    age: 18 + (at % 60),
    active: at % 3 !== 0,
    score: at / 4,
    city: at % 7 === 0 ? undefined : `City ${at % 100}`,
    createdAt: new Date(1_600_000_000_000 + at * 60_001),
  };
}

export function signupValues(at) {
  const { name, email, age } = userValues(at);
  return { name, email, age, password: `correct horse ${at}`, zip: String(10_000 + at), agreed: true };
}

/** Builds the models under `scratch`, unless an earlier benchmark did, and gives their folder. */
export function buildSamples(scratch) {
  const projects = {
    tracked: { "src/user.ts": userSource(""), "src/signup.ts": SIGNUP.source },
    untracked: { "src/user.ts": userSource("@NoTracking") },
  };
  const folder = join(scratch, "samples");
  for (const [name, files] of Object.entries(projects)) {
    if (existsSync(join(folder, name, "dist"))) continue;
    writeProject(join(folder, name), files);
    node(join(folder, name), cli, "build", "--no-check");
  }
  return folder;
}

export function importSample(folder, name, project = "tracked") {
  return import(pathToFileURL(join(folder, project, `dist/${name}.js`)).href);
}
