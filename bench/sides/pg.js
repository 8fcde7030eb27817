import pg from "pg";

const SELECT = 'SELECT id, name, email, age, active, score, city, created_at FROM "user"';

function toUser(row) {
  return {
    id: Number(row[0]),
    name: row[1],
    email: row[2],
    age: Number(row[3]),
    active: row[4],
    score: row[5],
    city: row[6] ?? undefined,
    createdAt: row[7],
  };
}

export function open({ url }) {
  const pool = new pg.Pool({ connectionString: url });
  const byId = `${SELECT} WHERE id = $1`;
  const all = `${SELECT} ORDER BY id`;
  return {
    async findById(id) {
      const { rows } = await pool.query({ name: "by-id", text: byId, values: [id], rowMode: "array" });
      return rows.length === 0 ? null : toUser(rows[0]);
    },
    findAll: async () => (await pool.query({ name: "all", text: all, rowMode: "array" })).rows.map(toUser),
  };
}
