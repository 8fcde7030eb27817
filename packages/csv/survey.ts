/** Reads what has changed in a folder, without the lock and without parsing, so that a commit seldom falls between. */
import type { Table } from "../sql/table.js";
import { connected } from "./definition.js";
import { hasJournal } from "./journal.js";
import { readManifest, type Manifest } from "./manifest.js";
import { tablePath } from "./paths.js";
import { Snapshot } from "./snapshot.js";
import type { TableFile } from "./table-file.js";

/** What the mirror holds. The maps go by `keyOf` the table's name. */
export interface Holdings {
  readonly manifest: Manifest | undefined;
  /** The tables of this process's models. */
  readonly models: ReadonlyMap<string, Table>;
  /** Other processes' tables that raw SQL has named. */
  readonly named: readonly string[];
  readonly files: ReadonlyMap<string, TableFile>;
  /** The files that are left out for as long as they are missing. */
  readonly absent: readonly Snapshot[];
}

export interface Reading {
  readonly snapshot: Snapshot;
  /** Undefined for a file that the mirror holds as it is. */
  readonly bytes?: Buffer | undefined;
}

export interface Survey {
  readonly manifest: Manifest;
  readonly readings: ReadonlyMap<string, Reading>;
}

export function isCurrent(directory: string, { manifest, files, absent }: Holdings): boolean {
  for (const file of files.values()) if (file.stale || !file.snapshot.isCurrent()) return false;
  return !!manifest?.snapshot.isCurrent() && absent.every((file) => file.isCurrent()) && !hasJournal(directory);
}

/**
 * Gives undefined unless the files belong together. They do if no commit was under way at some moment after they were
 * read, and none of them had changed by then. `keep` takes the files that the mirror holds as they are, unseen.
 */
export function survey(directory: string, holdings: Holdings, keep: boolean): Survey | undefined {
  const { models, named, files } = holdings;
  const manifest = holdings.manifest?.snapshot.isCurrent() ? holdings.manifest : readManifest(directory);
  const readings = new Map<string, Reading>();
  const seen = [manifest.snapshot];
  for (const key of connected([...models.keys(), ...named.filter((name) => manifest.tables.has(name))], manifest)) {
    const file = files.get(key);
    const { name } = models.get(key) ?? manifest.tables.get(key)!;
    const isHeld = file && (keep || (!file.stale && file.snapshot.isCurrent()));
    const reading = isHeld ? { snapshot: file.snapshot } : Snapshot.read(tablePath(directory, name));
    readings.set(key, reading);
    if (!(file && keep)) seen.push(reading.snapshot);
  }
  return !hasJournal(directory) && seen.every((snapshot) => snapshot.isCurrent()) ? { manifest, readings } : undefined;
}
