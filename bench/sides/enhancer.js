import { connect } from "../../dist/index.js";
import { postgres } from "../../dist/postgres.js";
import { sqlite } from "../../dist/sqlite.js";
import { tableLog, tracking, withActor } from "../../dist/tracking.js";
import { importSample } from "../support/samples.js";
import { openFilled } from "../support/sqlite.js";

export async function open(job) {
  const { User } = await importSample(job.samples, "user", job.project);
  const database = job.url ? undefined : openFilled(job);
  const plugins = job.audited ? [tracking({ sinks: [tableLog()] })] : [];
  const db = await connect({ store: job.url ? postgres(job.url) : sqlite(database), plugins });
  return {
    database,
    findById: (id) => User.findById(id),
    findByEmail: (email) => User.find("byEmail", email).first(),
    count: () => User.count(),
    findAll: () => User.findAll(),
    transaction: (work) => (job.audited ? withActor("admin", () => db.transaction(work)) : db.transaction(work)),
    insert: (values) => User.create(values),
    setScore(user, score) {
      user.score = score;
      return user.save();
    },
  };
}
