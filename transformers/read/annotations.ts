import type { Initial } from "../../packages/query/shape.js";
import { PACKAGE } from "../built-ins.js";
import type { Node, Program, Type } from "../compiler/compiler.js";
import type { AnnotationDescription, Expression } from "../description.js";
import type { Identities } from "./identities.js";
import { textOf, type Syntax } from "./syntax.js";

const BRANDS = ["$builtIn", "$annotation", "$rule", "$applied"] as const;

interface Brand {
  readonly kind: (typeof BRANDS)[number];
  readonly name: string | undefined;
}

/** What a decorator turned out to be. `stored` is an annotation that was called somewhere else. */
export type Decoration = AnnotationDescription | "foreign" | "stored";

/** Knows annotations by the brand on their type, so that no alias hides one and no namesake passes for one. */
export class Annotations {
  readonly #brands = new Map<number, Brand | undefined>();
  readonly #known = new Map<Node, Decoration>();

  constructor(
    readonly program: Program,
    readonly syntax: Syntax,
    readonly identities: Identities,
  ) {}

  #brandOf(type: Type): Brand | undefined {
    if (this.#brands.has(type.id)) return this.#brands.get(type.id);
    const { checker } = this.program;
    const symbol = checker.propertiesOf(type).find(({ name }) => BRANDS.includes(name as Brand["kind"]));
    const brand = symbol && {
      kind: symbol.name as Brand["kind"],
      name: checker.literalOf(checker.typesOf([symbol])[0]) as string | undefined,
    };
    this.#brands.set(type.id, brand);
    return brand;
  }

  #calleeOf(decorator: Node): Node {
    const expression = this.syntax.unwrap(decorator.expression);
    return this.syntax.unwrap(
      expression.kind === this.program.kinds.CallExpression ? expression.expression : expression,
    );
  }

  /** Reads many decorators with one question to the checker. */
  prepare(decorators: readonly Node[]): void {
    const unread = decorators.filter((decorator) => !this.#known.has(decorator));
    const types = this.program.checker.typesAt(unread.map((decorator) => this.#calleeOf(decorator)));
    unread.forEach((decorator, at) => this.#known.set(decorator, this.#read(decorator, this.#brandOf(types[at]))));
  }

  decorationOf(decorator: Node): Decoration {
    if (!this.#known.has(decorator)) this.prepare([decorator]);
    return this.#known.get(decorator)!;
  }

  /** A fresh list of the annotations on a class or a member. */
  on(node: Node): AnnotationDescription[] {
    return this.syntax
      .decoratorsOf(node)
      .map((decorator) => this.decorationOf(decorator))
      .filter((found) => typeof found !== "string");
  }

  hasForeign(node: Node): boolean {
    return this.syntax.decoratorsOf(node).some((decorator) => this.decorationOf(decorator) === "foreign");
  }

  /** The package or file that declares a decorator, and its name there. */
  originOf(decorator: Node): { module: string; declared: string } {
    const { checker } = this.program;
    const callee = this.#calleeOf(decorator);
    const used = checker.symbolAt(callee.name ?? callee);
    const symbol = used && checker.aliased(used);
    const file = (symbol && checker.declarationsOf(symbol)[0]?.file) ?? this.syntax.placeOf(decorator).file;
    return { module: this.identities.moduleOf(file), declared: symbol?.name ?? textOf(callee) };
  }

  #read(decorator: Node, brand: Brand | undefined): Decoration {
    const { checker, kinds } = this.program;
    const whole = this.syntax.unwrap(decorator.expression);
    const called = whole.kind === kinds.CallExpression;
    if (!brand) return called && this.#brandOf(checker.typesAt([whole])[0])?.kind === "$applied" ? "stored" : "foreign";
    if (brand.kind === "$applied") return "stored";
    const place = this.syntax.placeOf(decorator);
    const args = called ? whole.arguments.map((argument) => this.#expression(argument)) : [];
    if (brand.kind === "$builtIn") return { name: brand.name!, module: PACKAGE, args, place };
    const callee = this.#calleeOf(decorator);
    const { module, declared } = this.originOf(decorator);
    if (brand.kind === "$annotation") return { name: brand.name ?? declared, module, args, place };
    return { name: declared, module, args, place, rule: { text: textOf(callee), place: this.syntax.placeOf(callee) } };
  }

  #expression(node: Node): Expression {
    const value = this.valueOf(node);
    return { text: textOf(node), ...(value !== undefined && { value }), place: this.syntax.placeOf(node) };
  }

  /** What a field's initialiser gives to rows that were stored before the field existed. */
  initialOf(node: Node): Initial | undefined {
    const bigint = /^(-?)(\d\w*)n$/.exec(textOf(this.syntax.unwrap(node)).replaceAll("_", ""));
    return bigint ? bigint[1] + BigInt(bigint[2]) : ((this.valueOf(node) as Initial | null) ?? undefined);
  }

  /** The value of a literal, of a constant, or of an array or object of those. */
  valueOf(wrapped: Node, depth = 0): unknown {
    const { checker, kinds } = this.program;
    const node = this.syntax.unwrap(wrapped);
    const literal = this.syntax.literalOf(node);
    if (literal !== undefined || depth > 20) return literal;
    if (node.kind === kinds.ArrayLiteralExpression) {
      const items = node.elements.map((element) => this.valueOf(element, depth + 1));
      return items.includes(undefined) ? undefined : items;
    }
    if (node.kind === kinds.ObjectLiteralExpression) {
      const entries = node.properties.map((member) => {
        const value = member.kind === kinds.ShorthandPropertyAssignment ? member.name : member.initializer;
        return [this.syntax.nameOf(member.name), value && this.valueOf(value, depth + 1)];
      });
      return entries.flat().includes(undefined) ? undefined : Object.fromEntries(entries as [string, unknown][]);
    }
    if (node.kind !== kinds.Identifier && node.kind !== kinds.PropertyAccessExpression) return undefined;
    return this.#valueOfType(checker.typesAt([node])[0], depth);
  }

  /** Objects and tuples count where `as const` has fixed them. */
  #valueOfType(type: Type, depth: number): unknown {
    const { checker, typeFlags } = this.program;
    if (!(type.flags & typeFlags.Object) || depth > 4) return checker.literalOf(type);
    if (checker.isCallable(type)) return undefined;
    const elements = checker.elementsOf(type);
    const symbols = elements ? [] : checker.propertiesOf(type);
    if (elements && checker.literalOf(checker.propertyType(type, "length")!) === undefined) return undefined;
    const values = (elements ?? checker.typesOf(symbols)).map((part) => this.#valueOfType(part, depth + 1));
    if (values.includes(undefined)) return undefined;
    return elements ? values : Object.fromEntries(symbols.map(({ name }, at) => [name, values[at]]));
  }
}
