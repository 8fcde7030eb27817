import { DataSource, EntitySchema } from "typeorm";
import { openFilled } from "../support/sqlite.js";

class User {}

const schema = new EntitySchema({
  name: "User",
  target: User,
  tableName: "user",
  columns: {
    id: { type: "integer", primary: true, generated: true },
    name: { type: "text" },
    email: { type: "text" },
    age: { type: "integer" },
    active: { type: "boolean" },
    score: { type: "real" },
    city: { type: "text", nullable: true },
    createdAt: { type: "datetime", name: "created_at" },
  },
});

/** Writes with `insert` and `update`, which are quicker than `save`: that reads each row first. */
export async function open(job) {
  const database = openFilled(job);
  const driver = function handOver() {
    return database;
  };
  const source = new DataSource({ type: "better-sqlite3", database: ":memory:", driver, entities: [schema] });
  const users = (await source.initialize()).getRepository(User);
  return {
    database,
    findById: (id) => users.findOneBy({ id }),
    findByEmail: (email) => users.findOne({ where: { email }, order: { id: "ASC" } }),
    count: () => users.count(),
    findAll: () => users.find({ order: { id: "ASC" } }),
    // The driver has one connection, so the repository's statements are inside the transaction.
    transaction: (work) => source.transaction(work),
    insert: async (values) => (await users.insert(values)).identifiers[0],
    setScore: (user, score) => users.update(user.id, { score }),
  };
}
