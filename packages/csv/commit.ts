/** Takes the mirror's open transaction to the files. */
import { DatabaseError } from "../model/errors.js";
import { commitFiles, type Write } from "./journal.js";
import type { FolderLock } from "./lock.js";
import { printManifest, storedForm, type Manifest, type StoredTable } from "./manifest.js";
import type { Mirror } from "./mirror.js";
import type { Holdings } from "./survey.js";
import type { TableFile } from "./table-file.js";

function entryFor({ mirror, table, unrecorded }: TableFile, stored: StoredTable | undefined): StoredTable {
  const lastId = mirror.lastId(table);
  if (stored && !unrecorded) return table.generated ? { ...stored, lastId } : stored;
  const known = table.columns.filter(({ origin }) => origin !== "unknown");
  return storedForm(table, known, lastId);
}

/** The manifest's tables once `files` are written, or undefined if they stay as they are. */
function revise({ tables }: Manifest, files: readonly [string, TableFile][]): Manifest["tables"] | undefined {
  const entries = files.map(([key, file]) => [key, entryFor(file, tables.get(key))] as const);
  const changed = entries.some(([key, entry]) => JSON.stringify(entry) !== JSON.stringify(tables.get(key)));
  return changed ? new Map([...tables, ...entries]) : undefined;
}

/** Whether loading left something to write: new files, columns or ids, or news for the manifest. */
export function needsRepair({ manifest, files }: Holdings): boolean {
  let due = false;
  for (const entry of files) {
    const [, file] = entry;
    file.unrecorded &&= !!revise(manifest!, [entry]);
    due ||= file.incomplete || file.unrecorded;
  }
  return due;
}

function confirm(directory: string, lock: FolderLock, writes: readonly Write[]): void {
  const edited = writes.find(({ before }) => !before.isCurrent())?.before.path;
  const outcome = "during the transaction, so nothing was written. Run it again.";
  if (edited) throw new DatabaseError(`Another program changed ${edited} ${outcome}`);
  if (!lock.intact) throw new DatabaseError(`The lock of ${directory} was deleted ${outcome}`);
}

/** For a caller that holds the lock. If this throws, nothing was committed to the files. */
export function commit(directory: string, mirror: Mirror, lock: FolderLock, holdings: Holdings): Holdings {
  const changes = mirror.changes();
  const touched = [...holdings.files].filter(([key, file]) => changes.has(key) || file.incomplete || file.unrecorded);
  const manifest = holdings.manifest!;
  let applied = false;
  try {
    const writes = new Map<TableFile, Write>();
    for (const [key, file] of touched) {
      const write = file.write(changes.get(key) ?? []);
      if (write) writes.set(file, write);
    }
    const tables = revise(manifest, touched);
    const revision = tables && { before: manifest.snapshot, bytes: printManifest(tables), append: false };
    const all = [...(revision ? [revision] : []), ...writes.values()];
    mirror.forgetChanges();
    // The mirror goes first, since its postponed checks may still refuse.
    void mirror.sql.commit();
    if (all.length > 0 && !commitFiles(directory, all, () => confirm(directory, lock, all))) return holdings;
    for (const [file, write] of writes) file.written(write);
    for (const [, file] of touched) file.unrecorded = false;
    applied = true;
    return revision
      ? { ...holdings, manifest: { tables, snapshot: manifest.snapshot.after(revision.bytes, false) } }
      : holdings;
  } finally {
    if (!applied) for (const [, file] of touched) file.stale = true;
  }
}
