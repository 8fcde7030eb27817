import { count, eq, sql } from "drizzle-orm";
import { drizzle } from "drizzle-orm/better-sqlite3";
import { customType, integer, real, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { openFilled, toDate, toText } from "../support/sqlite.js";

const datetime = customType({ dataType: () => "DATETIME", toDriver: toText, fromDriver: toDate });

const users = sqliteTable("user", {
  id: integer().primaryKey({ autoIncrement: true }),
  name: text().notNull(),
  email: text().notNull(),
  age: integer().notNull(),
  active: integer({ mode: "boolean" }).notNull(),
  score: real().notNull(),
  city: text(),
  createdAt: datetime("created_at").notNull(),
});

export function open(job) {
  const database = openFilled(job);
  const db = drizzle(database);
  const mark = sql.placeholder;
  const select = () => db.select().from(users);
  const byId = select()
    .where(eq(users.id, mark("id")))
    .prepare();
  // SQLite plans a statement again whenever its limit is bound, so the limit is a literal.
  const byEmail = select()
    .where(eq(users.email, mark("email")))
    .orderBy(sql`${users.id} limit 1`)
    .prepare();
  const counted = db.select({ count: count() }).from(users).prepare();
  const all = select().orderBy(users.id).prepare();
  const fields = ["name", "email", "age", "active", "score", "city", "createdAt"];
  const insert = db
    .insert(users)
    .values(Object.fromEntries(fields.map((field) => [field, mark(field)])))
    .prepare();
  const update = db
    .update(users)
    .set({ score: mark("score") })
    .where(eq(users.id, mark("id")))
    .prepare();
  return {
    database,
    findById: (id) => byId.get({ id }),
    findByEmail: (email) => byEmail.get({ email }),
    count: () => counted.get().count,
    findAll: () => all.all(),
    // Drizzle's own transaction on this driver takes no async function.
    async transaction(work) {
      database.exec("BEGIN IMMEDIATE");
      await work();
      database.exec("COMMIT");
    },
    insert: (values) => ({ id: insert.run(values).lastInsertRowid }),
    setScore: (user, score) => update.run({ id: user.id, score }),
  };
}
