import { join } from "node:path";
import { assertSame, interleave } from "../support/measure.js";
import { node, writeFiles } from "../support/project.js";
import { DEFAULT_DRIVER, fill, openDriver, sqliteJob } from "../support/sqlite.js";

const WALK = `import { connect } from "model-enhancer";
import { sqlite } from "model-enhancer/sqlite";
import { User } from "./dist/user.js";

await connect({ store: sqlite(process.argv[2]) });
let sum = 0;
for await (const user of User.find()) sum += user.age;
console.log(JSON.stringify({ sum, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
`;

/** Memory counts as flat if ten times the rows take at most this many times as much. */
const FLAT = 1.25;

export default async function* stream(context) {
  const { samples, schema } = await sqliteJob(context, DEFAULT_DRIVER);
  const folder = join(samples, "tracked");
  writeFiles(folder, { "walk.js": WALK });
  const walker = (rows) => {
    const path = join(folder, `${rows}.db`);
    const database = openDriver(DEFAULT_DRIVER, path);
    database.exec(schema);
    fill(database, rows);
    const { expected } = database.prepare('SELECT sum(age) AS expected FROM "user"').get();
    database.close();
    return () => {
      const { sum, megabytes } = JSON.parse(node(folder, "walk.js", path));
      assertSame({ SQL: expected, "for await": sum });
      return megabytes;
    };
  };
  const rows = context.quick ? 20_000 : 1_000_000;
  const peaks = await interleave({ ours: walker(rows), theirs: walker(rows / 10) }, context.plan(3, 0));
  const work = `\`for await\` over ${rows.toLocaleString("en")} rows: peak memory`;
  yield { work, beside: `${(rows / 10).toLocaleString("en")} rows`, ...peaks, unit: "MB", target: FLAT };
}
