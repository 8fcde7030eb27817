/** Reads enhance.yml, and refuses what enhance.schema.json refuses, with the line. */
import { createRequire } from "node:module";
import type * as Yaml from "js-yaml";
import { isPlainObject } from "../../packages/query/object-form.js";
import { suggest } from "../../packages/query/suggest.js";
import type { Place } from "../description.js";
import { diagnostic, ProjectError, sortDiagnostics, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { EnhancerOptions } from "../enhancer.js";

export interface EnhancerEntry {
  readonly use: string;
  readonly options: EnhancerOptions;
  readonly place: Place;
}

export interface SettingsFile {
  readonly enhancers: readonly EnhancerEntry[];
  readonly reports: readonly string[];
}

type Path = readonly (string | number)[];

/** Where each key and each list item starts, under its path as JSON. */
function offsetsOf({ EVENT_ID, getScalarValue }: typeof Yaml, events: Yaml.Event[], text: string): Map<string, number> {
  const offsets = new Map<string, number>();
  let next = 0;
  const walk = (path: Path): void => {
    const event = events[next++];
    const start = "valueStart" in event ? event.valueStart : "start" in event ? event.start : -1;
    if (start >= 0 && !offsets.has(JSON.stringify(path))) offsets.set(JSON.stringify(path), start);
    if (event.type === EVENT_ID.SCALAR || event.type === EVENT_ID.ALIAS) return;
    for (let index = 0; events[next].type !== EVENT_ID.POP; index++) {
      const key = events[next];
      if (event.type !== EVENT_ID.MAPPING) walk(event.type === EVENT_ID.SEQUENCE ? [...path, index] : path);
      else {
        const below = [...path, key.type === EVENT_ID.SCALAR ? getScalarValue(text, key) : index];
        walk(below);
        walk(below);
      }
    }
    next++;
  };
  while (next < events.length) walk([]);
  return offsets;
}

class SettingsReader {
  readonly problems: Diagnostic[] = [];
  #offsets = new Map<string, number>();

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  #placeAt(start: number): Place {
    const lines = this.text.slice(0, start).split("\n");
    const end = start + /^[^\s:,]*/.exec(this.text.slice(start))![0].length;
    return { file: this.file, start, end, line: lines.length, column: lines.at(-1)!.length + 1 };
  }

  /** What comes through an alias has no place of its own, and takes its parent's. */
  #placeOf(path: Path): Place {
    const start = this.#offsets.get(JSON.stringify(path));
    return start === undefined && path.length > 0 ? this.#placeOf(path.slice(0, -1)) : this.#placeAt(start ?? 0);
  }

  #refuse(at: Path | number, problem: string, remedy: string): [] {
    const place = typeof at === "number" ? this.#placeAt(at) : this.#placeOf(at);
    this.problems.push(diagnostic("badSettings", place, { problem, remedy }));
    return [];
  }

  #documents(): unknown[] {
    const { text } = this;
    if (text.includes("\0"))
      return this.#refuse(0, "enhance.yml is not text, or is UTF-16 without a byte-order mark.", "Save it as UTF-8.");
    const yaml = createRequire(import.meta.url)("js-yaml") as typeof Yaml;
    try {
      const events = yaml.parseEvents(text, {});
      this.#offsets = offsetsOf(yaml, events, text);
      const schema = yaml.CORE_SCHEMA.withTags(yaml.mergeTag);
      return yaml.constructFromEvents(events, { source: text, schema }).filter((document) => document !== null);
    } catch (error) {
      if (!(error instanceof yaml.YAMLException)) throw error;
      const remedy = 'Indent with spaces, and quote text that holds ": " or starts with a symbol such as @ or *.';
      return this.#refuse(error.mark?.position ?? 0, `enhance.yml is not valid YAML: ${error.reason}.`, remedy);
    }
  }

  /** Gives false if a key is unknown. */
  #checkKeys(mapping: object, path: Path, known: string[]): boolean {
    const unknown = Object.keys(mapping).filter((key) => !known.includes(key));
    for (const key of unknown)
      this.#refuse([...path, key], `enhance.yml has the unknown key "${key}".`, suggest(key, known));
    return unknown.length === 0;
  }

  #enhancer(entry: unknown, path: Path): EnhancerEntry[] {
    if (isPlainObject(entry) && !this.#checkKeys(entry, path, ["use", "options"])) return [];
    const { use, options } = (isPlainObject(entry) ? entry : { use: entry }) as Record<string, unknown>;
    if (typeof use !== "string" || use.trim() === "")
      return this.#refuse(path, "This entry names no enhancer.", "Write a path, a package name or { use, options }.");
    if (!isPlainObject(options ?? {}))
      return this.#refuse([...path, "options"], "options is not a mapping.", "Write each option as name: value.");
    return [{ use: use.trim(), options: (options ?? {}) as EnhancerOptions, place: this.#placeOf([...path, "use"]) }];
  }

  #report(entry: unknown, path: Path): string[] {
    if (typeof entry === "string" && /\.(?:json|md|html)$/i.test(entry.trim())) return [entry.trim()];
    return this.#refuse(path, "This is not the path of a report.", "Write a path that ends in .json, .md or .html.");
  }

  read(): SettingsFile {
    const [top = {}, ...others] = this.#documents();
    if (others.length > 0) {
      const separator = [...this.text.matchAll(/^---/gm)].at(-1)?.index ?? 0;
      this.#refuse(separator, "enhance.yml holds more than one document.", "Remove the --- between them.");
    }
    if (isPlainObject(top)) this.#checkKeys(top, [], ["enhancers", "report"]);
    else this.#refuse([], "enhance.yml is not a mapping.", "Start it with the key enhancers: or report:.");
    const { enhancers, report } = top as Record<string, unknown>;
    const listed = enhancers ?? [];
    return {
      enhancers: Array.isArray(listed)
        ? listed.flatMap((entry, index) => this.#enhancer(entry, ["enhancers", index]))
        : this.#refuse(["enhancers"], "enhancers is not a list.", 'Put each on a line of its own, after "- ".'),
      reports: [report ?? []].flat().flatMap((entry, index) => this.#report(entry, ["report", index])),
    };
  }
}

/** Throws `ProjectError`. */
export function parseSettings(file: string, text: string): SettingsFile {
  const reader = new SettingsReader(file, text.replace(/\r\n?/g, "\n"));
  const settings = reader.read();
  if (reader.problems.length > 0) throw new ProjectError(sortDiagnostics(reader.problems));
  return settings;
}
