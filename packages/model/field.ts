import {
  storageOf,
  type Choice,
  type Initial,
  type FieldShape,
  type FieldType,
  type JoinTable,
  type StorageType,
} from "../query/shape.js";
import { columnName, joinTableOf } from "../sql/naming.js";
import type { Cell } from "../sql/store.js";
import { issueOf } from "../validation/messages.js";
import { codecOf, type Codec } from "./codecs.js";
import type { FieldSpec } from "./contract.js";
import type { Descriptor } from "./descriptor.js";
import { ValidationError, type ValidationIssue } from "./errors.js";

/** One field of one concrete model. */
export class Field implements FieldShape {
  readonly name: string;
  readonly type: FieldType;
  readonly nullable: boolean;
  /** What a null cell loads as. */
  readonly absent: null | undefined;
  readonly column: string | undefined;
  readonly joinTable: JoinTable | undefined;
  readonly choices: readonly Choice[] | undefined;
  readonly list: boolean | undefined;
  readonly object: boolean | undefined;
  readonly items: FieldType | undefined;
  readonly inverse: string | undefined;
  readonly index: boolean | undefined;
  readonly unique: readonly string[] | undefined;
  readonly initial: Initial | undefined;
  readonly version: boolean | undefined;
  readonly relation: boolean;
  /** A `Ref` or a `Many`. */
  readonly lazy: boolean;
  readonly codec: Codec;
  /** Its place in a row, or -1. */
  at = -1;
  masked = false;
  hidden = false;
  /** For a relation, these two are set when its model is linked. */
  target: Descriptor | undefined = undefined;
  storage: StorageType;

  constructor(
    readonly model: Descriptor,
    readonly spec: FieldSpec,
  ) {
    this.name = spec.name;
    this.type = spec.type;
    this.storage = storageOf(spec.type, spec.choices);
    this.nullable = spec.absent !== undefined;
    this.absent = spec.absent === "null" ? null : undefined;
    this.column = columnName(spec);
    this.joinTable = joinTableOf(model.table, spec);
    this.choices = spec.choices;
    this.list = spec.list;
    this.object = spec.object;
    this.items = spec.items;
    this.inverse = spec.inverse;
    this.index = spec.index;
    this.unique = spec.unique;
    this.initial = spec.initial;
    this.version = spec.version;
    this.relation = spec.target !== undefined;
    this.lazy = spec.lazy === true;
    this.codec = codecOf(spec);
  }

  /** Why `value` cannot be stored here. */
  refusal(value: unknown): ValidationIssue {
    if (value === null || value === undefined) return issueOf(this.name, "required");
    const target = this.target?.name ?? this.spec.target?.name;
    const related = this.type === "toOne" ? `a ${target}` : `a list of ${target} records`;
    const handled = this.lazy ? `${related}, given to ${this.name}.set()` : related;
    const expected = (target ? handled : this.codec.expected) + (value instanceof Promise ? ", not a promise" : "");
    return issueOf(this.name, "type", [expected]);
  }

  encode(value: unknown): Cell {
    if (value === null || value === undefined) {
      if (this.nullable) return null;
    } else if (this.codec.accepts(value)) return this.codec.encode(value as never);
    throw new ValidationError(this.model.name, [this.refusal(value)]);
  }

  decode(cell: Cell): unknown {
    return cell === null ? this.absent : this.codec.decode(cell as never);
  }

  /** Whether `cell` holds `value`. A record that was never saved has undefined cells. */
  holds(value: unknown, cell: Cell | undefined): boolean {
    if (value === null || value === undefined) return cell === null;
    if (cell === null || cell === undefined) return false;
    if (this.codec.accepts(value)) return this.codec.same(value as never, cell as never);
    // What another tool stored may be no value of ours, such as a retired enum member. Untouched, it stays.
    return Object.is(value, this.codec.decode(cell as never));
  }

  /** The cell for `value`: the very same one if nothing changed. */
  update(value: unknown, cell: Cell | undefined): Cell {
    return this.holds(value, cell) ? cell! : this.encode(value);
  }
}
