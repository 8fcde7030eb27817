/** What a folder without TypeScript starts with. It runs as ES modules and as CommonJS, and needs no Node types. */

export function tsconfigFor(sources: string): object {
  const compilerOptions = {
    target: "es2022",
    module: "nodenext",
    strict: true,
    skipLibCheck: true,
    sourceMap: true,
    rootDir: sources,
    outDir: "dist",
  };
  return { compilerOptions, ...(sources !== "." && { include: [sources] }) };
}

export const START = "enhance build && node --enable-source-maps dist/main.js";

export const STARTER_FILES = {
  ".gitignore": "node_modules\ndist\n*.db\n*.db-*\n",
  "src/user.ts": `import { Email, Model, Required, ToString, Unique } from "model-enhancer";

@ToString("{name} <{email}>")
export class User extends Model {
  @Required name!: string;
  @Email @Unique email!: string;
  active = true;
}
`,
  "src/main.ts": `import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { User } from "./user.js";

async function main(): Promise<void> {
  // Give a path, such as "app.db", to keep the records.
  const db = await connect({ store: sqlite(":memory:") });
  await User.create({ name: "Ada", email: "ada@example.com" });

  // The build checks this query. Try misspelling it.
  const ada = await User.find("byEmail", "ada@example.com").first();
  console.log(\`Found \${ada}\`);
  await db.close();
}

void main();
`,
};
