import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

export function digest(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}

/**
 * JSON values kept from build to build in one file of the build cache. Saving keeps only what this build used, so the
 * file does not grow. A cache that is damaged or cannot be written costs time and nothing else.
 */
export class Memo<T> {
  readonly #path: string;
  readonly #earlier: Map<string, T>;
  readonly #used = new Map<string, T>();
  #changed = false;

  constructor(root: string, name: string) {
    this.#path = join(root, "node_modules/.cache/model-enhancer", `${name}.memo`);
    this.#earlier = new Map(this.#read());
  }

  #read(): [string, T][] {
    try {
      const [sum, json] = readFileSync(this.#path, "utf8").split("\n");
      return digest(json) === sum ? (JSON.parse(json) as [string, T][]) : [];
    } catch {
      return [];
    }
  }

  get(key: string): T | undefined {
    const value = this.#used.get(key) ?? this.#earlier.get(key);
    if (value !== undefined) this.#used.set(key, value);
    return value;
  }

  set(key: string, value: T): T {
    this.#used.set(key, value);
    this.#changed = true;
    return value;
  }

  save(): void {
    if (!this.#changed) return;
    const json = JSON.stringify([...this.#used]);
    // Another build of the project may be reading it.
    const draft = `${this.#path}.${randomUUID()}`;
    try {
      mkdirSync(dirname(draft), { recursive: true });
      writeFileSync(draft, `${digest(json)}\n${json}`);
      renameSync(draft, this.#path);
    } catch {
      // The next build computes the values again.
    }
  }
}
