import { BoundedCache } from "../query/bounded-cache.js";
import type { FieldShape, ModelShape } from "../query/shape.js";
import { ROOT } from "./condition-printer.js";
import type { Dialect } from "./dialect.js";
import { quote } from "./identifiers.js";
import { linkOf } from "./links.js";
import { selectList } from "./select.js";
import { Parameters, type Statement } from "./statement.js";

/** The statements that load and write one model's records by key, each printed when first needed. */
export class ModelStatements {
  readonly #cache = new BoundedCache<string, Statement>(500);
  readonly #table: string;
  readonly #key: string;
  #byKey: string | undefined;
  #lockedByKey: string | undefined;
  #insert: string | undefined;
  /** Records that are saved in a row mostly change the same columns. */
  #lastUpdate: { changed: readonly number[]; versionAt: number; sql: string } | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly model: ModelShape,
  ) {
    this.#table = quote(model.table);
    this.#key = quote(model.key.column!);
  }

  #print(name: string, print: (parameters: Parameters) => string): Statement {
    const known = this.#cache.get(name);
    if (known) return known;
    const parameters = new Parameters(this.dialect);
    return this.#cache.remember(name, parameters.finish(print(parameters)));
  }

  #select(): string {
    return `SELECT ${selectList(this.dialect, this.model)} FROM ${this.#table} ${ROOT} WHERE `;
  }

  /** Takes the key as its one parameter. */
  get byKey(): string {
    return (this.#byKey ??= `${this.#select()}${ROOT}.${this.#key} = ${this.dialect.placeholder(1, this.model.key.storage)}`);
  }

  get lockedByKey(): string {
    return (this.#lockedByKey ??= this.byKey + this.dialect.lock(ROOT));
  }

  /** Input: a list of keys. */
  byKeys(locked = false): Statement {
    return this.#print(locked ? "lockedKeys" : "keys", (parameters) => {
      const listed = parameters.inList(`${ROOT}.${this.#key}`, 0, this.model.key.storage);
      return this.#select() + listed + (locked ? this.dialect.lock(ROOT) : "");
    });
  }

  /** Takes a row as its parameters, without the first cell if the store generates the key. */
  insert(generated: boolean): string {
    return generated ? (this.#insert ??= this.#printInsert(true)) : this.#printInsert(false);
  }

  #printInsert(generated: boolean): string {
    return this.#print(generated ? "insert" : "insertKeyed", (parameters) => {
      const columns = this.model.columns.slice(generated ? 1 : 0);
      const names = columns.map((field) => quote(field.column!)).join(", ");
      const marks = columns.map((field, index) => parameters.mark(index, field.storage)).join(", ");
      const values = columns.length > 0 ? `(${names}) VALUES (${marks})` : "DEFAULT VALUES";
      return `INSERT INTO ${this.#table} ${values}${generated ? this.dialect.returning(this.#key) : ""}`;
    }).sql;
  }

  /** Takes the changed cells, the key and, if `versionAt` is a column, the expected version. */
  update(changed: readonly number[], versionAt: number): string {
    const last = this.#lastUpdate;
    let same = last?.versionAt === versionAt && last.changed.length === changed.length;
    for (let index = 0; same && index < changed.length; index++) same = last!.changed[index] === changed[index];
    if (!same) this.#lastUpdate = { changed: [...changed], versionAt, sql: this.#printUpdate(changed, versionAt) };
    return this.#lastUpdate!.sql;
  }

  #printUpdate(changed: readonly number[], versionAt: number): string {
    return this.#print(`update${versionAt}:${changed.join()}`, (parameters) => {
      const equals = (at: number): string => {
        const { column, storage } = this.model.columns[at];
        return `${quote(column!)} = ${parameters.mark(at, storage)}`;
      };
      const guard = versionAt > 0 ? ` AND ${equals(versionAt)}` : "";
      return `UPDATE ${this.#table} SET ${changed.map(equals).join(", ")} WHERE ${equals(0)}${guard}`;
    }).sql;
  }

  /** Input: a list of keys. */
  remove(): Statement {
    return this.#print("remove", (parameters) => {
      return `DELETE FROM ${this.#table} WHERE ${parameters.inList(this.#key, 0, this.model.key.storage)}`;
    });
  }

  /** The rows of a relation's records, each followed by its owner's key. Input: a list of owners' keys. */
  related(field: FieldShape): Statement {
    return this.#print(`related:${field.name}`, (parameters) => {
      const { dialect } = this;
      const { table, near, far, joined } = linkOf(field);
      const target = field.target!;
      const key = `${ROOT}.${quote(target.key.column!)}`;
      const owner = `${joined ? "l" : ROOT}.${near}`;
      const type = this.model.key.storage;
      const source = `${quote(target.table)} ${ROOT}${joined ? ` JOIN ${table} l ON l.${far} = ${key}` : ""}`;
      const rest = `WHERE ${parameters.inList(owner, 0, type)} ORDER BY ${dialect.sortKey(key, field.storage)}`;
      return `SELECT ${selectList(dialect, target)}, ${dialect.select(owner, type)} FROM ${source} ${rest}`;
    });
  }

  /** Pairs of an owner's key and a related key. Input: a list of owners' keys. */
  relatedKeys(field: FieldShape): Statement {
    return this.#print(`relatedKeys:${field.name}`, (parameters) => {
      const { dialect } = this;
      const { table, near, far } = linkOf(field);
      const type = this.model.key.storage;
      const rest = `WHERE ${parameters.inList(near, 0, type)} ORDER BY ${dialect.sortKey(far, field.storage)}`;
      return `SELECT ${dialect.select(near, type)}, ${dialect.select(far, field.storage)} FROM ${table} ${rest}`;
    });
  }

  /** Pairs of an owner's key and a target's, for a relation that this model owns. Input: a list of targets' keys. */
  referrers(field: FieldShape): Statement {
    return this.#print(`referrers:${field.name}`, (parameters) => {
      const { dialect } = this;
      const { table, near, far } = field.joinTable
        ? linkOf(field)
        : { table: this.#table, near: this.#key, far: quote(field.column!) };
      const pair = `${dialect.select(near, this.model.key.storage)}, ${dialect.select(far, field.storage)}`;
      return `SELECT ${pair} FROM ${table} WHERE ${parameters.inList(far, 0, field.storage)} ORDER BY 1, 2`;
    });
  }

  /** Adds join rows, skipping targets that are gone. Inputs: the owner's key, a list of targets' keys. */
  link(field: FieldShape): Statement {
    return this.#print(`link:${field.name}`, (parameters) => {
      const { table, near, far } = linkOf(field);
      const key = quote(field.target!.key.column!);
      const rows = `SELECT ${parameters.mark(0, this.model.key.storage)}, ${key} FROM ${quote(field.target!.table)}`;
      return `INSERT INTO ${table} (${near}, ${far}) ${rows} WHERE ${parameters.inList(key, 1, field.storage)}`;
    });
  }

  /** Inputs: a list of owners' keys and, unless `all`, a list of targets' keys. */
  unlink(field: FieldShape, all: boolean): Statement {
    return this.#print(`unlink${all}:${field.name}`, (parameters) => {
      const { table, near, far } = linkOf(field);
      const targets = all ? "" : ` AND ${parameters.inList(far, 1, field.storage)}`;
      return `DELETE FROM ${table} WHERE ${parameters.inList(near, 0, this.model.key.storage)}${targets}`;
    });
  }
}
