import type { Field } from "./field.js";
import { ManyHandle } from "./handles.js";
import { membersOf, referenceOf } from "./relations.js";
import { stateOf, stateOfValue, type Instance } from "./state.js";

/** One outermost call of `toJSON`. It spans the calls for related records, which may go through a user's override. */
interface Walk {
  /** Each record's shortest distance from the root. */
  readonly distances: Map<Instance, number>;
  readonly ancestors: Instance[];
}

let walk: Walk | undefined;

function distancesFrom(root: Instance): Map<Instance, number> {
  const distances = new Map([[root, 0]]);
  for (const [record, distance] of distances) {
    for (const field of stateOf(record).model.relations) {
      if (field.hidden) continue;
      for (const member of membersOf(record, field))
        if (stateOfValue(member) && !distances.has(member)) distances.set(member, distance + 1);
    }
  }
  return distances;
}

function scalar(value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Date) return value.toJSON();
  return value instanceof Uint8Array ? Buffer.from(value).toString("base64") : value;
}

function relation(record: Instance, field: Field, { distances, ancestors }: Walk): unknown {
  // A record met by a detour shows its relations as ids; else a densely linked graph would be printed path by path.
  const detour = ancestors.length - 1 > (distances.get(record) ?? 0);
  const one = (member: unknown): unknown => {
    if (!stateOfValue(member)) return member;
    const related = member as Instance;
    return detour || ancestors.includes(related) ? (related.id ?? null) : related.toJSON();
  };
  const value = record[field.name];
  if (field.type === "toOne") return value === undefined ? undefined : one(referenceOf(record, field));
  return value instanceof ManyHandle && !value.complete ? undefined : membersOf(record, field).map(one);
}

/** The work of `toJSON()`. */
export function jsonOf(record: Instance): Record<string, unknown> {
  const outer = walk;
  const current = (walk ??= { distances: distancesFrom(record), ancestors: [] });
  current.ancestors.push(record);
  try {
    const { key, fields } = stateOf(record).model;
    const json: Record<string, unknown> = {};
    for (const field of [key, ...fields]) {
      const value = field.hidden
        ? undefined
        : field.relation
          ? relation(record, field, current)
          : scalar(record[field.name]);
      if (value !== undefined) json[field.name] = value;
    }
    return json;
  } finally {
    current.ancestors.pop();
    walk = outer;
  }
}
