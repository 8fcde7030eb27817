/**
 * Changes several files as one. New content is staged in the work folder; the journal that lists it appears by a
 * rename, which is the commit; then the files are changed. Whoever finds a journal finishes it. Callers hold the lock.
 */
import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { DatabaseError } from "../model/errors.js";
import { WORK_FOLDER } from "./paths.js";
import { CLOCK_STEP, digestOf, type Snapshot } from "./snapshot.js";

export interface Write {
  /** The file as it was when the transaction began. */
  readonly before: Snapshot;
  readonly bytes: Buffer;
  readonly append: boolean;
}

interface Step {
  readonly file: string;
  readonly staged: string;
  readonly append: boolean;
  /** The size and SHA-256 of the file before the step. */
  readonly size: number;
  readonly digest: string;
}

const STAGED = ".staged";

function journalPath(directory: string): string {
  return join(directory, WORK_FOLDER, "journal.json");
}

export function hasJournal(directory: string): boolean {
  return fs.existsSync(journalPath(directory));
}

function using(path: string, flags: string, work: (descriptor: number) => void): void {
  const descriptor = fs.openSync(path, flags);
  try {
    work(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}

function syncFolder(path: string): void {
  if (process.platform !== "win32") using(path, "r", fs.fsyncSync);
}

/** Only a file's owner may set its times or give it away, and a commit is sound without either. */
function ifPermitted(change: () => void): void {
  try {
    change();
  } catch (error) {
    if (!(error instanceof Error && "syscall" in error)) throw error;
  }
}

/** Dates the file a little back, so that an edit in the same step of the clock shows without a look at the content. */
function writeDurably(descriptor: number, bytes: Uint8Array): void {
  fs.writeFileSync(descriptor, bytes);
  const time = (Date.now() - 2 * CLOCK_STEP - Math.random()) / 1000;
  ifPermitted(() => fs.futimesSync(descriptor, time, time));
  fs.fsyncSync(descriptor);
}

function stage(directory: string, bytes: Uint8Array, like?: fs.Stats): string {
  const name = randomUUID() + STAGED;
  using(join(directory, WORK_FOLDER, name), "wx", (descriptor) => {
    if (like) ifPermitted(() => fs.fchmodSync(descriptor, like.mode));
    if (like) ifPermitted(() => fs.fchownSync(descriptor, like.uid, like.gid));
    writeDurably(descriptor, bytes);
  });
  return name;
}

/** Finds out before the commit what would stop the step after it. */
function prepare(directory: string, { before, bytes, append }: Write): Step {
  const stats = fs.statSync(before.path, { throwIfNoEntry: false });
  if (stats) fs.closeSync(fs.openSync(before.path, "r+"));
  if (fs.lstatSync(before.path, { throwIfNoEntry: false })?.isSymbolicLink())
    throw new DatabaseError(`${before.path} is a link, which a write would replace. Link the whole folder instead.`);
  const { size, digest } = before;
  return { file: basename(before.path), staged: stage(directory, bytes, stats), append, size, digest };
}

function apply(directory: string, { file, staged, append, size }: Step): void {
  const [source, target] = [join(directory, WORK_FOLDER, staged), join(directory, file)];
  if (!append) return fs.renameSync(source, target);
  const missing = fs.readFileSync(source).subarray(fs.statSync(target).size - size);
  using(target, "a", (descriptor) => writeDurably(descriptor, missing));
}

function finish(directory: string, steps: readonly Step[]): void {
  for (const step of steps) apply(directory, step);
  syncFolder(directory);
  fs.rmSync(journalPath(directory), { force: true });
  discardStaged(directory);
}

function discardStaged(directory: string): void {
  const folder = join(directory, WORK_FOLDER);
  for (const name of fs.readdirSync(folder)) if (name.endsWith(STAGED)) fs.unlinkSync(join(folder, name));
}

/**
 * Throws only if nothing was committed. `confirm` runs last before the commit, and may still refuse it. Gives false
 * if the commit stands but is not yet in the files; `recover` then finishes it, or tells why it cannot.
 */
export function commitFiles(directory: string, writes: readonly Write[], confirm: () => void): boolean {
  const journal = journalPath(directory);
  let steps: Step[];
  try {
    steps = writes.map((write) => prepare(directory, write));
    // One rename is atomic by itself.
    const alone = steps.length === 1 && !steps[0].append;
    const staged = alone ? undefined : stage(directory, Buffer.from(JSON.stringify(steps)));
    confirm();
    if (staged) fs.renameSync(join(dirname(journal), staged), journal);
    else apply(directory, steps.pop()!);
  } catch (error) {
    ifPermitted(() => hasJournal(directory) || discardStaged(directory));
    throw error;
  }
  try {
    if (steps.length > 0) syncFolder(dirname(journal));
    finish(directory, steps);
    return true;
  } catch {
    return false;
  }
}

/** Whether the step is still to do. A file that was edited since is neither overwritten nor passed over. */
function isDue(directory: string, { file, staged, append, size, digest }: Step): boolean {
  const [source, target] = [join(directory, WORK_FOLDER, staged), join(directory, file)];
  if (!fs.existsSync(source)) return false;
  const bytes = fs.existsSync(target) ? fs.readFileSync(target) : Buffer.alloc(0);
  if (digestOf(append ? bytes.subarray(0, size) : bytes) === digest) {
    if (!append) return true;
    const [added, wanted] = [bytes.subarray(size), fs.readFileSync(source)];
    const shared = Math.min(added.length, wanted.length);
    if (added.compare(wanted, 0, shared, 0, shared) === 0) return true;
  }
  const remedy = `Undo the edit; or ${append ? "add the rows of" : "merge in"} ${source}, and delete that file.`;
  throw new DatabaseError(`${target} was edited while an interrupted commit still had to change it. ${remedy}`);
}

function readJournal(path: string): Step[] {
  const text = fs.readFileSync(path, "utf8");
  try {
    const steps = JSON.parse(text) as Step[];
    if (steps.every(({ file, staged }) => file === basename(file) && staged === basename(staged))) return steps;
  } catch {
    // Reported below, like a journal that names a file outside the folder.
  }
  throw new DatabaseError(
    `${path} is damaged. Restore the folder from a backup, or delete that file to go on without.`,
  );
}

/** Finishes the commit of a writer that died after it, and discards the work of one that died before. */
export function recover(directory: string): void {
  if (!hasJournal(directory)) return discardStaged(directory);
  const due = readJournal(journalPath(directory)).filter((step) => isDue(directory, step));
  finish(directory, due);
}
