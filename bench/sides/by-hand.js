import { randomUUID } from "node:crypto";
import { INSERT_USER, openFilled, toDate, toText } from "../support/sqlite.js";

const SELECT = 'SELECT id, name, email, age, active, score, city, created_at FROM "user"';
const AUDIT = `INSERT INTO enhance_history (format, model, record_id, event, at, actor, transaction_id, data)
  VALUES (1, 'User', ?, 'POST UPDATE', ?, ?, ?, ?)`;

function toUser(row) {
  return {
    id: row[0],
    name: row[1],
    email: row[2],
    age: row[3],
    active: row[4] === 1,
    score: row[5],
    city: row[6] ?? undefined,
    createdAt: toDate(row[7]),
  };
}

export function open(job) {
  const database = openFilled(job);
  const reader = (sql) => {
    const statement = database.prepare(sql);
    if (statement.raw) statement.raw(true);
    else statement.setReturnArrays(true);
    return statement;
  };
  const byId = reader(`${SELECT} WHERE id = ?`);
  const byEmail = reader(`${SELECT} WHERE email = ? ORDER BY id LIMIT 1`);
  const count = reader('SELECT count(*) FROM "user"');
  const all = reader(`${SELECT} ORDER BY id`);
  const insert = database.prepare(INSERT_USER);
  const update = database.prepare('UPDATE "user" SET score = ? WHERE id = ?');
  const audit = database.prepare(AUDIT);
  let transactionId;

  function setScore(user, score) {
    user.score = score;
    update.run(score, user.id);
  }

  /** Writes the row that `tableLog()` writes. */
  function setScoreAudited(user, score) {
    const from = { score: user.score };
    setScore(user, score);
    const { id, name, email, age, active, city = null, createdAt } = user;
    const values = { id, name, email, age, active, score, city, createdAt: { date: createdAt.toISOString() } };
    audit.run(String(id), toText(new Date()), "admin", transactionId, JSON.stringify({ values, from }));
  }

  return {
    database,
    findById(id) {
      const row = byId.get(id);
      return row === undefined ? null : toUser(row);
    },
    findByEmail(email) {
      const row = byEmail.get(email);
      return row === undefined ? null : toUser(row);
    },
    count: () => count.get()[0],
    findAll: () => all.all().map(toUser),
    async transaction(work) {
      transactionId = randomUUID();
      database.exec("BEGIN IMMEDIATE");
      await work();
      database.exec("COMMIT");
    },
    insert({ name, email, age, active, score, city, createdAt }) {
      const { lastInsertRowid } = insert.run(name, email, age, active ? 1 : 0, score, city ?? null, toText(createdAt));
      return { id: lastInsertRowid, name, email, age, active, score, city, createdAt };
    },
    setScore: job.audited ? setScoreAudited : setScore,
  };
}
