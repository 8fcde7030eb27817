/**
 * What every side is asked to do. Only `run` is timed. `result` gives what the sides must agree on.
 * A side offers the calls that its workloads use; each call is awaited, whether or not the side needs that.
 */
import { SIGNUP, signupValues, userValues } from "./samples.js";

/** Visits each of `count` places once, in an order that defeats caches of the last page. */
const scattered = (at, count) => (at * 7919) % count;

function plain({ id, name, email, age, active, score, city, createdAt }) {
  return [id, name, email, age, active, score, city ?? null, createdAt.getTime()];
}

/** Keeps only every hundredth record, so that the sides' garbage dies young, as it does in a server. */
async function lookUp(count, find) {
  const kept = [];
  for (let at = 0; at < count; at++) {
    const found = await find(scattered(at, count));
    if (at % 100 === 0) kept.push(found);
  }
  return kept;
}

const asRecords = (_side, _job, records) => records.map(plain);
const asGiven = (_side, _job, output) => output;
const storedUsers = ({ database }) => database.prepare('SELECT * FROM "user" ORDER BY id').all();

const update = {
  async prepare(side, _job, round) {
    return { records: await side.findAll(), round };
  },
  run: (side, _job, { records, round }) =>
    side.transaction(async () => {
      for (const record of records) await side.setScore(record, record.id + round / 8);
    }),
  result: storedUsers,
};

export const workloads = {
  findById: {
    run: (side, { rows }) => lookUp(rows, (at) => side.findById(at + 1)),
    result: asRecords,
  },
  findByEmail: {
    prepare: (_side, { rows }) => Array.from({ length: rows }, (_, at) => userValues(at).email),
    run: (side, { rows }, emails) => lookUp(rows, (at) => side.findByEmail(emails[at])),
    result: asRecords,
  },
  count: {
    run: (side, { rows }) => lookUp(rows, () => side.count()),
    result: asGiven,
  },
  findAll: {
    run: (side) => side.findAll(),
    result: asRecords,
  },
  insert: {
    prepare({ database }, { rows }) {
      database.exec('DELETE FROM "user"; DELETE FROM sqlite_sequence');
      return Array.from({ length: rows }, (_, at) => userValues(at));
    },
    async run(side, _job, users) {
      const ids = [];
      await side.transaction(async () => {
        for (const values of users) ids.push((await side.insert(values)).id);
      });
      return ids;
    },
    result: (side, _job, ids) => [storedUsers(side), ids],
  },
  update,
  auditedUpdate: {
    ...update,
    prepare(side, job, round) {
      side.database.exec("DELETE FROM enhance_history");
      return update.prepare(side, job, round);
    },
    result(side) {
      const columns = "format, model, record_id, event, actor, data, length(at), length(transaction_id) > 0";
      return [side.database.prepare(`SELECT ${columns} FROM enhance_history ORDER BY id`).all(), storedUsers(side)];
    },
  },
  validate: {
    prepare: (side) => Array.from({ length: 1000 }, (_, at) => side.build(signupValues(at))),
    async run(side, { rows }, records) {
      let problems = 0;
      for (let at = 0; at < rows; at++) problems += (await side.validate(records[at % 1000])).length;
      return problems;
    },
    /** The timed records are valid, so each rule is also broken once here. */
    async result(side, _job, problems) {
      const keys = [];
      for (const broken of SIGNUP.broken) {
        keys.push((await side.validate(side.build({ ...signupValues(0), ...broken }))).map(side.keyOf));
      }
      return [problems, keys];
    },
  },
};
