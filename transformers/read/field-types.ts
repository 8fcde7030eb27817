import type { Choice, FieldType } from "../../packages/query/shape.js";
import type { Node, Program, Type } from "../compiler/compiler.js";
import type { ValueDescription } from "../description.js";
import type { Identities } from "./identities.js";

/** A field's type, with the declaration of its target still attached. */
export type Classified = Omit<ValueDescription, "target"> & { readonly target?: Node };

type Present = Omit<Classified, "nullable">;

const BRANDED = { __int: "int", __decimal: "decimal", __dateOnly: "dateOnly" } as const;
const UNKNOWN: Present = { type: "unknown" };
const MAX_JSON_DEPTH = 30;

/** Decides how a TypeScript type is stored. */
export class FieldTypes {
  readonly #known = new Map<string, Classified>();
  readonly #json = new Map<number, boolean>();

  constructor(
    readonly program: Program,
    readonly identities: Identities,
  ) {}

  membersOf(type: Type): readonly Type[] {
    return type.flags & this.program.typeFlags.Union ? this.program.checker.partsOf(type) : [type];
  }

  /** In an `open` class a type parameter waits for a subclass. In a concrete one it stands for its constraint. */
  classify(type: Type, open: boolean): Classified {
    const key = `${type.id}${open}`;
    let found = this.#known.get(key);
    if (found) return found;
    const { typeFlags: flags, checker } = this.program;
    const parts = this.membersOf(type);
    const present = this.#present(
      parts.filter((part) => !(part.flags & (flags.Null | flags.Undefined | flags.Void))),
      open,
    );
    const has = (flag: number): boolean => parts.some((part) => part.flags & flag);
    const absent = has(flags.Null) ? "null" : has(flags.Undefined | flags.Void) ? "undefined" : present.absent;
    found = {
      ...present,
      nullable: absent !== undefined,
      absent,
      optionalHandle: (present.lazy && has(flags.Null | flags.Undefined)) || undefined,
      typeText: present.type === "unknown" ? checker.print(type) : undefined,
    };
    this.#known.set(key, found);
    return found;
  }

  #present(parts: readonly Type[], open: boolean): Present {
    const { checker, typeFlags: flags } = this.program;
    if (parts.length === 0) return UNKNOWN;
    const parameter = parts.find((part) => part.flags & flags.InstantiableNonPrimitive);
    if (parameter) {
      const constraint = open || parts.length > 1 ? undefined : checker.constraintOf(parameter);
      return {
        ...(constraint && constraint.id !== parameter.id ? this.classify(constraint, open) : UNKNOWN),
        generic: true,
      };
    }
    if (parts.every((part) => part.flags & flags.BooleanLike)) return { type: "boolean" };
    const choices = parts.map((part) => checker.literalOf(part));
    if (!choices.includes(undefined)) return { type: "enum", choices: this.#ordered(parts, choices as Choice[]) };
    const primitives = new Set(parts.map((part) => this.#primitive(part)));
    if (!primitives.has(undefined)) return primitives.size === 1 ? { type: [...primitives][0]! } : UNKNOWN;
    if (parts.length === 1) return this.#object(parts[0], open);
    return parts.every((part) => this.#isJson(part, 0)) ? { type: "json" } : UNKNOWN;
  }

  /** Compilers order a union of literals differently, so those are sorted. Members of an enum keep their order. */
  #ordered(parts: readonly Type[], choices: Choice[]): Choice[] {
    if (parts.every((part) => part.flags & this.program.typeFlags.EnumLiteral)) return choices;
    return choices.toSorted((a, b) => (typeof a === typeof b ? (a < b ? -1 : 1) : typeof a < typeof b ? -1 : 1));
  }

  #primitive(type: Type): FieldType | undefined {
    const { checker, typeFlags: flags } = this.program;
    if (type.flags & flags.StringLike) return "string";
    if (type.flags & flags.NumberLike) return "number";
    if (type.flags & flags.BigIntLike) return "bigint";
    if (type.flags & flags.BooleanLike) return "boolean";
    if (!(type.flags & flags.Intersection)) return undefined;
    const base = checker
      .partsOf(type)
      .map((part) => this.#primitive(part))
      .find(Boolean);
    return base && (Object.entries(BRANDED).find(([brand]) => checker.propertyType(type, brand))?.[1] ?? base);
  }

  /** `Date` and `Uint8Array` are known by a method as well as by name, which a user's own class may share. */
  builtInOf(type: Type): "date" | "bytes" | undefined {
    const { checker } = this.program;
    const name = checker.symbolOf(type)?.name;
    if (name === "Date" && checker.propertyType(type, "getUTCMilliseconds")) return "date";
    return name === "Uint8Array" && checker.propertyType(type, "BYTES_PER_ELEMENT") ? "bytes" : undefined;
  }

  #object(type: Type, open: boolean): Present {
    const { checker, typeFlags: flags } = this.program;
    if (type.flags & flags.NonPrimitive) return { type: "json" };
    if (!(type.flags & (flags.Object | flags.Intersection))) return UNKNOWN;
    const builtIn = this.builtInOf(type);
    if (builtIn) return { type: builtIn };
    if (this.identities.isModel(type)) {
      const target = this.identities.classOf(type);
      return target ? { type: "toOne", target } : UNKNOWN;
    }
    const elements = checker.elementsOf(type);
    const referred = elements ? undefined : checker.propertyType(type, "~ref");
    const listed = elements || referred ? undefined : checker.propertyType(type, "~many");
    const inner = referred ?? listed ?? (elements?.length === 1 ? elements[0] : undefined);
    const item = inner && !this.#known.has(`${type.id} inside`) ? this.#inside(type, inner, open) : undefined;
    const generic = item?.generic;
    if (item?.type === "toOne" && !item.lazy) {
      if (referred) return { type: "toOne", target: item.target, lazy: true, absent: item.absent, generic };
      return item.nullable ? UNKNOWN : { type: "toMany", target: item.target, lazy: listed && true, generic };
    }
    if (referred || listed || (generic && open) || !this.#isJson(type, 0)) return { ...UNKNOWN, generic };
    const simple = item && !item.nullable && !["json", "unknown"].includes(item.type);
    return {
      type: "json",
      list: elements && true,
      object: elements ? undefined : true,
      items: simple ? item.type : undefined,
      choices: simple ? item.choices : undefined,
      generic,
    };
  }

  /** Classifies what a handle or an array holds, noting the visit so that a type that holds itself comes to an end. */
  #inside(outer: Type, inner: Type, open: boolean): Classified {
    this.#known.set(`${outer.id} inside`, { ...UNKNOWN, nullable: false });
    const item = this.classify(inner, open);
    this.#known.delete(`${outer.id} inside`);
    return item;
  }

  /** `any` and `unknown` inside a JSON value are let through: the value is checked when it is saved. */
  #isJson(type: Type, depth: number): boolean {
    const { checker, typeFlags: flags, symbolFlags } = this.program;
    const primitive = this.#primitive(type);
    if (primitive) return primitive !== "bigint";
    if (
      type.flags &
      (flags.Any | flags.Unknown | flags.Null | flags.Undefined | flags.NonPrimitive | flags.InstantiableNonPrimitive)
    )
      return true;
    if (!(type.flags & (flags.Object | flags.Intersection | flags.Union))) return false;
    if (this.#json.has(type.id) || depth > MAX_JSON_DEPTH) return this.#json.get(type.id) ?? true;
    this.#json.set(type.id, true);
    const all = (types: readonly Type[]): boolean => types.every((part) => this.#isJson(part, depth + 1));
    const parts = type.flags & flags.Union ? checker.partsOf(type) : checker.elementsOf(type);
    const plain = (): boolean => {
      const symbols = checker.propertiesOf(type);
      if ((checker.symbolOf(type)?.flags ?? 0) & symbolFlags.Class || checker.isCallable(type)) return false;
      return (
        !symbols.some((symbol) => symbol.flags & symbolFlags.Method) &&
        all([...checker.typesOf(symbols), ...checker.indexTypes(type)])
      );
    };
    const result = parts ? all(parts) : plain();
    this.#json.set(type.id, result);
    return result;
  }
}
