import type { Node, Type } from "../compiler/compiler.js";
import type { Alternative } from "../description.js";
import type { Classes } from "./classes.js";

const ANY: Alternative[] = [{ kind: "any" }];
const MAX_DEPTH = 2;

/** Says what the arguments of a query may be at run time. Whatever is unclear is `any`, so a valid query is never refused. */
export class Alternatives {
  readonly #known = new Map<string, Alternative[]>();

  constructor(readonly classes: Classes) {}

  /** For a literal, which needs no question to the checker. */
  ofLiteral(node: Node): Alternative[] | undefined {
    const { syntax } = this.classes;
    const value = syntax.isWrapper(node) ? undefined : syntax.literalOf(node);
    if (value === undefined) return undefined;
    return [value === null ? { kind: "null" } : { kind: typeof value as "string", value }];
  }

  of(type: Type, depth = 0): Alternative[] {
    const key = `${type.id} ${depth}`;
    if (!this.#known.has(key))
      this.#known.set(
        key,
        this.classes.fieldTypes.membersOf(type).flatMap((part) => this.#single(part, depth)),
      );
    return this.#known.get(key)!;
  }

  #single(type: Type, depth: number): Alternative[] {
    const { checker, typeFlags: flags } = this.classes.program;
    const value = checker.literalOf(type);
    if (value !== undefined) return [{ kind: typeof value as "string", value }];
    if (type.flags & flags.StringLike) return [{ kind: "string" }];
    if (type.flags & flags.NumberLike) return [{ kind: "number" }];
    if (type.flags & flags.BigIntLike) return [{ kind: "bigint" }];
    if (type.flags & flags.Null) return [{ kind: "null" }];
    if (type.flags & (flags.Undefined | flags.Void)) return [{ kind: "undefined" }];
    if (type.flags & flags.Intersection) {
      const primitive = checker
        .partsOf(type)
        .find((part) => part.flags & (flags.StringLike | flags.NumberLike | flags.BigIntLike));
      return primitive ? this.#single(primitive, depth) : ANY;
    }
    return type.flags & flags.Object && depth <= MAX_DEPTH ? this.#object(type, depth) : ANY;
  }

  #object(type: Type, depth: number): Alternative[] {
    const { program, identities, fieldTypes } = this.classes;
    const { checker } = program;
    const name = checker.symbolOf(type)?.name;
    // An object literal can be none of the kinds below, and each question is a round trip.
    if (name === "__object") return this.#members(type, depth);
    const builtIn = name === "Buffer" ? "bytes" : fieldTypes.builtInOf(type);
    if (builtIn) return [{ kind: builtIn }];
    if (identities.isModel(type)) {
      const node = identities.classOf(type);
      const reference = node && identities.referenceTo(node);
      return [{ kind: "record", id: reference?.id, name: reference?.className ?? "Model" }];
    }
    const elements = name === "Set" || name === "ReadonlySet" ? checker.typeArguments(type) : checker.elementsOf(type);
    if (elements) return [{ kind: "list", items: elements.flatMap((element) => this.of(element, depth + 1)) }];
    const referred = checker.propertyType(type, "~ref");
    if (referred) return this.of(referred, depth + 1);
    if (checker.isCallable(type)) return [{ kind: "function" }];
    return name === "Promise" ? [{ kind: "function" }] : this.#members(type, depth);
  }

  #members(type: Type, depth: number): Alternative[] {
    const { program } = this.classes;
    const { checker } = program;
    const symbols = checker.propertiesOf(type);
    // `{}`, an iterable or an interface with methods could be almost anything.
    const vague = symbols.length === 0 || symbols.some((symbol) => symbol.flags & program.symbolFlags.Method);
    if (vague) return ANY;
    if (depth > 0 || checker.indexTypes(type).length > 0) return [{ kind: "object" }];
    const types = checker.typesOf(symbols);
    return [
      {
        kind: "object",
        properties: Object.fromEntries(symbols.map((symbol, at) => [symbol.name, this.of(types[at], depth + 1)])),
      },
    ];
  }
}
