/** The names that TypeORM's `DefaultNamingStrategy` gives. A test compares them with the tables that it creates. */
import type { Node } from "ts-morph";
import { shorten } from "../../packages/sql/identifiers.js";
import { Unconvertible } from "./findings.js";

export function tableNameOf(className: string): string {
  const split = className.replace(/([A-Z])(?=[A-Z][a-z])|([a-z\d])(?=[A-Z])/g, "$&_");
  return split.toLowerCase();
}

/** `author` and `id` give `authorId`; so do `blog_post` and `id` give `blogPostId`. */
export function referenceNameOf(prefix: string, key: string): string {
  return `${prefix}_${key}`.replace(/^[A-Z]|[\s_-](\w)/g, (first, next?: string) =>
    next ? next.toUpperCase() : first.toLowerCase(),
  );
}

export function joinTableNameOf(ownerTable: string, property: string, targetTable: string): string {
  return tableNameOf(`${ownerTable}_${property}_${targetTable}`);
}

/** A model would shorten an over-long name, and so miss the existing table or column. */
export function usable(name: string, node: Node): string {
  if (shorten(name) === name) return name;
  throw new Unconvertible(node, `the name "${name}" is longer than a model allows. Rename it in the database first.`);
}
