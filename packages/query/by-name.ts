import { combine, Conditions, negate, ordering, type Argument } from "./conditions.js";
import { remedyForSuffix } from "./habits.js";
import { pathOf, unknownField } from "./paths.js";
import type { FieldShape, ModelShape } from "./shape.js";
import { MAX_QUERY_DEPTH, MAX_QUERY_TERMS, QueryProblem, tooLarge } from "./syntax.js";
import type { Comparison, Condition, ParsedQuery, Path } from "./syntax.js";

const COMPARISONS: Record<string, Comparison> = {
  "": "=",
  Equal: "=",
  NotEqual: "<>",
  LessThan: "<",
  LessThanEquals: "<=",
  GreaterThan: ">",
  GreaterThanEquals: ">=",
};
const SUFFIXES = [...Object.keys(COMPARISONS), "Between", "In", "IsNull", "IsNotNull", "Like", "Ilike", "Elike"];
const DIRECTIONS = ["", "Asc", "Desc"];
const TRAILER = new RegExp(`(${[...SUFFIXES, ...DIRECTIONS].filter(Boolean).join("|")})?((And|Or)(\\P{Ll}.*)?)?$`, "u");

interface Part {
  readonly path: Path;
  readonly suffix: string;
  readonly joiner: string;
  readonly sorts: boolean;
  readonly rest: Part | undefined;
}

const spelled = new WeakMap<ModelShape, [word: string, field: FieldShape][]>();

/** Each way to write each field, longest first. `first_name` may be written `First_name` or `FirstName`. */
function spellingsOf(model: ModelShape): [word: string, field: FieldShape][] {
  let words = spelled.get(model);
  if (words) return words;
  words = [model.key, ...model.fields].flatMap((field) => {
    const capitalised = field.name.charAt(0).toUpperCase() + field.name.slice(1);
    const joined = capitalised.replace(/(?<=.)[-_ ](.)/g, (_, letter: string) => letter.toUpperCase());
    return [...new Set([capitalised, joined])].map((word): [string, FieldShape] => [word, field]);
  });
  spelled.set(
    model,
    words.sort(([a], [b]) => b.length - a.length),
  );
  return words;
}

/** Splits a name against the model's real fields, longest first, and backs up where the rest does not parse. */
class Splitter {
  readonly #dead = new Set<number>();
  /** The furthest place at which a field was expected. */
  stuck: { at: number; model: ModelShape };

  constructor(
    readonly model: ModelShape,
    readonly text: string,
  ) {
    this.stuck = { at: 0, model };
  }

  *#paths(model: ModelShape, at: number, hops: FieldShape[]): Generator<[FieldShape[], number]> {
    if (at > this.stuck.at && (hops.length === 0 || /\p{Lu}/u.test(this.text.charAt(at)))) this.stuck = { at, model };
    for (const [word, field] of spellingsOf(model)) {
      if (word === "" || !this.text.startsWith(word, at)) continue;
      const end = at + word.length;
      yield [[...hops, field], end];
      if (!field.target || !field.column || hops.length >= MAX_QUERY_DEPTH) continue;
      yield* this.#paths(field.target, end + (/[._]/.test(this.text.charAt(end)) ? 1 : 0), [...hops, field]);
    }
  }

  split(at: number, sorts: boolean, count: number): Part | undefined {
    if (count > MAX_QUERY_TERMS) throw tooLarge(`${MAX_QUERY_TERMS} conditions`, at);
    const place = sorts ? -at : at;
    if (this.#dead.has(place)) return undefined;
    for (const [fields, end] of this.#paths(this.model, at, [])) {
      for (const suffix of sorts ? DIRECTIONS : SUFFIXES) {
        if (!this.text.startsWith(suffix, end)) continue;
        const after = end + suffix.length;
        if (after === this.text.length) return { path: pathOf(fields, at), suffix, sorts, joiner: "", rest: undefined };
        for (const joiner of sorts ? (suffix ? ["And", ""] : ["And"]) : ["OrderBy", "And", "Or"]) {
          if (!this.text.startsWith(joiner, after)) continue;
          const rest = this.split(after + joiner.length, sorts || joiner === "OrderBy", count + 1);
          if (rest) return { path: pathOf(fields, at), suffix, sorts, joiner, rest };
        }
      }
    }
    this.#dead.add(place);
    return undefined;
  }
}

function conditionOf({ path, suffix }: Part, conditions: Conditions): Condition {
  const argument = (ahead = 0): Argument => ({
    kind: "argument",
    source: { slot: conditions.values.length + ahead },
    at: path.at,
  });
  if (suffix in COMPARISONS) return conditions.compare(path, COMPARISONS[suffix], argument());
  if (suffix === "Between") return conditions.between(path, argument(), argument(1));
  if (suffix === "In") return conditions.in(path, argument());
  if (suffix === "IsNull") return conditions.isNull(path);
  if (suffix === "IsNotNull") return negate(conditions.isNull(path));
  return conditions.like(path, argument(), suffix !== "Elike");
}

/** Why a name does not split: a real field has a suffix that other libraries know, or else a field is unknown. */
function problemIn({ text, stuck: { at, model } }: Splitter): QueryProblem {
  for (const [word] of spellingsOf(model)) {
    if (!text.startsWith(word, at)) continue;
    const suffix = text.slice(at + word.length).replace(/(OrderBy|And|Or)\P{Ll}.*/u, "");
    const remedy = remedyForSuffix(suffix);
    if (remedy)
      return new QueryProblem("syntax", `A query by name has no suffix "${suffix}".`, remedy, at + word.length);
  }
  const word = text.slice(at).replace(/OrderBy.*/, "");
  return unknownField(model, word.charAt(0).toLowerCase() + word.slice(1).replace(TRAILER, ""), at);
}

/** Parses `byAgeGreaterThanOrderByNameDesc`. `And` binds tighter than `Or`. */
export function parseByName(model: ModelShape, text: string): ParsedQuery {
  const splitter = new Splitter(model, text);
  const first = splitter.split(2, false, 0) ?? (text.startsWith("byOrderBy") ? splitter.split(9, true, 0) : undefined);
  if (!first) throw problemIn(splitter);
  const conditions = new Conditions();
  const groups: Condition[][] = [[]];
  const order = [];
  for (let part: Part | undefined = first; part; part = part.rest) {
    if (part.sorts) order.push(ordering(part.path, part.suffix === "Desc"));
    else groups[groups.length - 1].push(conditionOf(part, conditions));
    if (part.joiner === "Or") groups.push([]);
  }
  const alternatives = groups.map((group) => combine("and", group));
  return { where: first.sorts ? undefined : combine("or", alternatives), order, values: conditions.values };
}
