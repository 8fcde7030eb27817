import { createHash, type Hash } from "node:crypto";
import { readFileSync, statSync, type BigIntStats } from "node:fs";

/** File systems stamp by a clock that moves in steps: some milliseconds, or two seconds where stamps have no fraction. */
export const CLOCK_STEP = 25;
const COARSE_CLOCK_STEP = 2500;

function statOf(path: string): BigIntStats | undefined {
  return statSync(path, { bigint: true, throwIfNoEntry: false });
}

function sameStamp(a: BigIntStats | undefined, b: BigIntStats | undefined): boolean {
  return a?.mtimeNs === b?.mtimeNs && a?.ctimeNs === b?.ctimeNs && a?.size === b?.size && a?.ino === b?.ino;
}

/** Whether any later write must give the file another stamp. */
function isSettled(stats: BigIntStats | undefined): boolean {
  if (!stats) return true;
  const step = stats.mtimeNs % 10_000_000n === 0n ? COARSE_CLOCK_STEP : CLOCK_STEP;
  return Math.abs(Date.now() - Number(stats.mtimeMs)) > step;
}

function hashOf(bytes: Uint8Array): Hash {
  return createHash("sha256").update(bytes);
}

export function digestOf(bytes: Uint8Array): string {
  return hashOf(bytes).digest("hex");
}

/** A file, or its absence, as this process last read or wrote it. */
export class Snapshot {
  #settled: boolean;

  private constructor(
    readonly path: string,
    private readonly stats: BigIntStats | undefined,
    settled: boolean,
    readonly size: number,
    private readonly hash: Hash,
  ) {
    this.#settled = settled;
  }

  static read(path: string): { snapshot: Snapshot; bytes: Buffer } {
    const stats = statOf(path);
    const settled = isSettled(stats);
    const bytes = stats ? readFileSync(path) : Buffer.alloc(0);
    return { snapshot: new Snapshot(path, stats, settled, bytes.length, hashOf(bytes)), bytes };
  }

  get exists(): boolean {
    return this.stats !== undefined;
  }

  get digest(): string {
    return this.hash.copy().digest("hex");
  }

  /** The file just after this process has written `bytes` to it. */
  after(bytes: Uint8Array, appended: boolean): Snapshot {
    const stats = statOf(this.path);
    const hash = appended ? this.hash.copy().update(bytes) : hashOf(bytes);
    return new Snapshot(this.path, stats, isSettled(stats), bytes.length + (appended ? this.size : 0), hash);
  }

  /** Costs one `stat`, except while the stamp is so fresh that only the content can tell. */
  isCurrent(): boolean {
    if (!sameStamp(this.stats, statOf(this.path))) return false;
    if (this.#settled) return true;
    const settled = isSettled(this.stats);
    const same = digestOf(readFileSync(this.path)) === this.digest;
    this.#settled = same && settled;
    return same;
  }

  isPrefixOf(bytes: Uint8Array): boolean {
    return bytes.length >= this.size && digestOf(bytes.subarray(0, this.size)) === this.digest;
  }
}
