import type { Node, Type } from "../compiler/compiler.js";
import type { Alternative, FinderCall, QueryText, ValidationCall } from "../description.js";
import { Alternatives } from "./alternatives.js";
import type { Classes } from "./classes.js";
import type { Foresight } from "./foresight.js";
import { spanOf, textOf } from "./syntax.js";

const QUERIES = ["find", "count", "delete"];
const FINDERS = [...QUERIES, "search", "create"];
const REFINEMENTS = ["orderBy", "include"];
const CHAINED = [...REFINEMENTS, "limit", "offset", "page"];
const RULES =
  "required isTrue min max range minSize maxSize match email url phone ipv4Address ipv6Address uuid inFuture inPast equals".split(
    " ",
  );
const NAMES = new Set([...FINDERS, ...CHAINED, ...RULES, "key"]);

/** Where one of these calls may be. It skips `list.find((x) => …)` and `Math.min(…)`, so most files need no tree. */
export const CALL_PATTERN = new RegExp(
  `(?<=[.\\s"'])(?<!\\b(?:Math|Object)\\.)(?:${[...FINDERS, ...REFINEMENTS, ...RULES].join("|")})(?=(?:["']\\]|\\?\\.)?\\s*[(<])(?!\\(\\s*(?:\\([\\w\\s,]*\\)|\\w+)\\s*=>)`,
  "g",
);

/** A call of a method that has one of these names. On TypeScript 7 each look at a node decodes it again, so this keeps what it says. */
export interface Site {
  readonly call: Node;
  readonly name: string;
  readonly receiver: Node;
  readonly args: readonly Argument[];
  /** The call that gives its receiver. */
  readonly inner: Site | undefined;
}

interface Argument {
  readonly node: Node;
  /** Present if the value is written out, and needs no question to the checker. */
  readonly literal: Alternative[] | undefined;
}

/** Finds the calls of finders, and of the rules of `validation()`, by the type of their receiver. */
export class Calls {
  readonly #alternatives: Alternatives;
  readonly #receivers = new Map<string, Node | boolean | undefined>();

  constructor(readonly classes: Classes) {
    this.#alternatives = new Alternatives(classes);
  }

  #siteOf(call: Node, known: Map<Node, Site>): Site | undefined {
    const { syntax } = this.classes;
    const { kinds } = syntax;
    if (call.kind !== kinds.CallExpression) return undefined;
    if (known.has(call)) return known.get(call);
    const callee = call.expression;
    const indexed = callee.kind === kinds.ElementAccessExpression && syntax.isString(callee.argumentExpression);
    if (!indexed && callee.kind !== kinds.PropertyAccessExpression) return undefined;
    const name = (indexed ? callee.argumentExpression : callee.name!).text;
    if (!NAMES.has(name)) return undefined;
    const receiver = callee.expression;
    const args = call.arguments.map((node) => ({ node, literal: this.#alternatives.ofLiteral(node) }));
    const site = { call, name, receiver, args, inner: this.#siteOf(receiver, known) };
    known.set(call, site);
    return site;
  }

  /** Those of a file's calls that may be ours. */
  sitesOf(calls: readonly Node[]): Site[] {
    const known = new Map<Node, Site>();
    return calls.flatMap((call) => this.#siteOf(call, known) ?? []);
  }

  /** Asks once for each type. */
  #receiver<T extends Node | boolean | undefined>(question: string, type: Type, answer: () => T): T {
    const key = `${question}${type.id}`;
    if (!this.#receivers.has(key)) this.#receivers.set(key, answer());
    return this.#receivers.get(key) as T;
  }

  #modelBehind(type: Type, { name }: Site): Node | undefined {
    const { program, identities, externals } = this.classes;
    const { checker, typeFlags } = program;
    const refines = REFINEMENTS.includes(name);
    return this.#receiver(refines ? "query" : "class", type, () => {
      if (!(type.flags & (typeFlags.Object | typeFlags.Intersection))) return undefined;
      const isQuery = (): boolean =>
        checker.symbolOf(type)?.name === "Query" && checker.propertyType(type, "fetch") !== undefined;
      const record = refines
        ? isQuery()
          ? checker.typeArguments(type)[0]
          : undefined
        : checker.propertyType(type, "prototype");
      const node = record && identities.isModel(record) ? identities.classOf(record) : undefined;
      if (node && identities.referenceTo(node).external) externals.add(node);
      return node;
    });
  }

  #isValidation(type: Type): boolean {
    const { program, fieldTypes } = this.classes;
    const branded = (part: Type): boolean =>
      !!(part.flags & program.typeFlags.Object) && !!program.checker.propertyType(part, "~validation");
    return this.#receiver("validation", type, () => fieldTypes.membersOf(type).some(branded));
  }

  /** The finder call at the start of a chain of refinements. */
  #rootOf({ inner }: Site): Site | undefined {
    if (!inner) return undefined;
    if (CHAINED.includes(inner.name)) return this.#rootOf(inner);
    return inner.name === "find" || inner.name === "search" ? inner : undefined;
  }

  #queryText(argument: Argument | undefined): QueryText | undefined {
    const { syntax, program } = this.classes;
    if (!argument || argument.node.kind === syntax.kinds.SpreadElement) return undefined;
    const { node, literal } = argument;
    if (node.kind === syntax.kinds.ObjectLiteralExpression) return undefined;
    const text = literal
      ? (literal[0] as { value?: unknown }).value
      : program.checker.literalOf(program.checker.typesAt([node])[0]);
    if (typeof text !== "string") return undefined;
    const place = syntax.placeOf(node);
    return { text, place, exact: literal !== undefined && place.end - place.start === text.length + 2 };
  }

  #keysOf([values]: readonly Node[]): string[] | undefined {
    const { syntax } = this.classes;
    if (!values) return [];
    if (values.kind !== syntax.kinds.ObjectLiteralExpression) return undefined;
    const keys = values.properties.map((member) => syntax.nameOf(member.name));
    return keys.includes(undefined) ? undefined : (keys as string[]);
  }

  #finderCall({ call, name, receiver, args }: Site, node: Node): FinderCall {
    const { syntax, identities, program } = this.classes;
    const { id, className } = identities.referenceTo(node);
    const method = REFINEMENTS.includes(name) ? "query" : (name as FinderCall["method"]);
    const query = QUERIES.includes(name) ? this.#queryText(args[0]) : undefined;
    const rest = args.slice(1);
    const countable = query && !rest.some((argument) => argument.node.kind === syntax.kinds.SpreadElement);
    return {
      method,
      model: id,
      open: (receiver.name ?? receiver).text !== className,
      place: syntax.placeOf(call.expression.name ?? call),
      orderBy: [],
      include: [],
      keys: method === "create" ? this.#keysOf(call.arguments) : undefined,
      query,
      args: countable
        ? rest.map((argument) => ({
            alternatives: argument.literal ?? this.#alternatives.of(program.checker.typesAt([argument.node])[0]),
            place: syntax.placeOf(argument.node),
          }))
        : undefined,
    };
  }

  #validationCall({ call, name, receiver }: Site): ValidationCall {
    const { syntax } = this.classes;
    const args = call.arguments.map((argument) => textOf(syntax.unwrap(argument)));
    return { rule: name, receiver: spanOf(receiver), optional: call.expression.questionDotToken !== undefined, args };
  }

  /** Whether the type of its receiver decides if a call is ours. A refinement goes by the finder that it follows. */
  #isDecided(site: Site): boolean {
    const { name } = site;
    return FINDERS.includes(name) || RULES.includes(name) || (REFINEMENTS.includes(name) && !this.#rootOf(site));
  }

  /** Prepares `read` for the sites of many files. */
  foresee(sites: readonly Site[], foresight: Foresight): void {
    const { checker, kinds } = this.classes.program;
    const asked = sites.filter((site) => this.#isDecided(site));
    const receivers = asked.map(({ receiver }) => receiver);
    foresight.receivers(receivers);
    const types = checker.typesAt(receivers);
    const queries = asked.filter((site, at) => QUERIES.includes(site.name) && this.#modelBehind(types[at], site));
    const unread = [...queries, ...sites.filter(({ name }) => REFINEMENTS.includes(name))]
      .filter(({ args }) => args[0]?.node.kind !== kinds.ObjectLiteralExpression)
      .flatMap(({ args }) => args.filter(({ node, literal }) => !literal && node.kind !== kinds.SpreadElement));
    foresight.arguments(unread.map(({ node }) => node));
  }

  read(sites: readonly Site[]): { finderCalls: FinderCall[]; validationCalls: ValidationCall[] } {
    const asked = sites.filter((site) => this.#isDecided(site));
    const receivers = this.classes.program.checker.typesAt(asked.map(({ receiver }) => receiver));
    const validationCalls: ValidationCall[] = [];
    const found = new Map<Site, FinderCall>();
    asked.forEach((site, at) => {
      if (!RULES.includes(site.name)) {
        const node = this.#modelBehind(receivers[at], site);
        if (node) found.set(site, this.#finderCall(site, node));
      } else if (this.#isValidation(receivers[at]) && site.inner?.name !== "key")
        validationCalls.push(this.#validationCall(site));
    });
    // Sites come outermost first, so a chain's last call comes first.
    for (const site of sites.filter(({ name }) => REFINEMENTS.includes(name)).toReversed()) {
      const texts = found.get(this.#rootOf(site) ?? site)?.[site.name as "orderBy" | "include"];
      texts?.push(...site.args.flatMap((argument) => this.#queryText(argument) ?? []));
    }
    return { finderCalls: [...found.values()], validationCalls };
  }
}
