import type { Node, Type } from "../compiler/compiler.js";
import type { FinderCall, QueryText, ValidationCall } from "../description.js";
import { Alternatives } from "./alternatives.js";
import type { Classes } from "./classes.js";
import { spanOf, textOf } from "./syntax.js";

const FINDERS = ["find", "count", "delete", "search", "create"];
const REFINEMENTS = ["orderBy", "include"];
const CHAINED = [...REFINEMENTS, "limit", "offset", "page"];
const RULES =
  "required isTrue min max range minSize maxSize match email url phone ipv4Address ipv6Address uuid inFuture inPast equals".split(
    " ",
  );

/** Where one of these calls may be. It skips `list.find((x) => …)` and `Math.min(…)`, so most files need no tree. */
export const CALL_PATTERN = new RegExp(
  `(?<=[.\\s"'])(?<!\\b(?:Math|Object)\\.)(?:${[...FINDERS, ...REFINEMENTS, ...RULES].join("|")})(?=(?:["']\\]|\\?\\.)?\\s*[(<])(?!\\(\\s*(?:\\([\\w\\s,]*\\)|\\w+)\\s*=>)`,
  "g",
);

interface Site {
  readonly call: Node;
  readonly name: string;
  readonly receiver: Node;
}

/** Finds the calls of finders, and of the rules of `validation()`, by the type of their receiver. */
export class Calls {
  readonly #alternatives: Alternatives;
  readonly #receivers = new Map<string, Node | boolean | undefined>();

  constructor(readonly classes: Classes) {
    this.#alternatives = new Alternatives(classes);
  }

  #siteOf(call: Node): Site | undefined {
    const { syntax } = this.classes;
    const { kinds } = syntax;
    if (call.kind !== kinds.CallExpression) return undefined;
    const callee = call.expression;
    if (callee.kind === kinds.PropertyAccessExpression)
      return { call, name: callee.name!.text, receiver: callee.expression };
    const indexed = callee.kind === kinds.ElementAccessExpression && syntax.isString(callee.argumentExpression);
    return indexed ? { call, name: callee.argumentExpression.text, receiver: callee.expression } : undefined;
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
  #rootOf({ receiver }: Site): Site | undefined {
    const inner = this.#siteOf(receiver);
    if (!inner) return undefined;
    if (CHAINED.includes(inner.name)) return this.#rootOf(inner);
    return inner.name === "find" || inner.name === "search" ? inner : undefined;
  }

  #queryText(node: Node | undefined, types: ReadonlyMap<Node, Type>): QueryText | undefined {
    const { syntax, program } = this.classes;
    if (!node) return undefined;
    const literal = syntax.isString(node);
    const text = literal ? node.text : types.has(node) ? program.checker.literalOf(types.get(node)!) : undefined;
    if (typeof text !== "string") return undefined;
    const place = syntax.placeOf(node);
    return { text, place, exact: literal && place.end - place.start === text.length + 2 };
  }

  #keysOf([values]: readonly Node[]): string[] | undefined {
    const { syntax } = this.classes;
    if (!values) return [];
    if (values.kind !== syntax.kinds.ObjectLiteralExpression) return undefined;
    const keys = values.properties.map((member) => syntax.nameOf(member.name));
    return keys.includes(undefined) ? undefined : (keys as string[]);
  }

  #finderCall({ call, name, receiver }: Site, node: Node, types: ReadonlyMap<Node, Type>): FinderCall {
    const { syntax, identities } = this.classes;
    const { id, className } = identities.referenceTo(node);
    const open = (receiver.name ?? receiver).text !== className;
    const method = REFINEMENTS.includes(name) ? "query" : (name as FinderCall["method"]);
    const common = {
      method,
      model: id,
      open,
      place: syntax.placeOf(call.expression.name ?? call),
      orderBy: [],
      include: [],
    };
    if (method === "create") return { ...common, keys: this.#keysOf(call.arguments) };
    const query = method === "query" || method === "search" ? undefined : this.#queryText(call.arguments[0], types);
    const rest = call.arguments.slice(1);
    if (!query || rest.some(({ kind }) => kind === syntax.kinds.SpreadElement)) return { ...common, query };
    const args = rest.map((argument) => ({
      alternatives: this.#alternatives.ofLiteral(argument) ?? this.#alternatives.of(types.get(argument)!),
      place: syntax.placeOf(argument),
    }));
    return { ...common, query, args };
  }

  #validationCall({ call, name, receiver }: Site): ValidationCall {
    const { syntax } = this.classes;
    const args = call.arguments.map((argument) => textOf(syntax.unwrap(argument)));
    return { rule: name, receiver: spanOf(receiver), optional: call.expression.questionDotToken !== undefined, args };
  }

  /** The arguments whose types the checks need. */
  #unread({ call, name }: Site): Node[] {
    const { kinds } = this.classes.syntax;
    if (name === "create" || name === "search" || call.arguments[0]?.kind === kinds.ObjectLiteralExpression) return [];
    return call.arguments.filter(
      (argument) => argument.kind !== kinds.SpreadElement && !this.#alternatives.ofLiteral(argument),
    );
  }

  /** The nodes whose types `read` will most likely ask for: receivers, and the arguments after a literal query. */
  likelyNodes(calls: readonly Node[]): Node[] {
    return calls.flatMap((call) => {
      const site = this.#siteOf(call);
      if (!site || !FINDERS.includes(site.name)) return [];
      const literal = call.arguments.length > 1 && this.classes.syntax.isString(call.arguments[0]);
      return [site.receiver, ...(literal ? this.#unread(site) : [])];
    });
  }

  /** Reads a file's calls with two questions to the checker: one for receivers, one for arguments. */
  read(calls: readonly Node[]): { finderCalls: FinderCall[]; validationCalls: ValidationCall[] } {
    const { checker } = this.classes.program;
    const sites = calls.flatMap((call) => this.#siteOf(call) ?? []);
    const refinements = sites.filter(({ name }) => REFINEMENTS.includes(name));
    const asked = sites.filter(
      (site) =>
        FINDERS.includes(site.name) || RULES.includes(site.name) || (refinements.includes(site) && !this.#rootOf(site)),
    );
    const receivers = checker.typesAt(asked.map(({ receiver }) => receiver));
    const validationCalls: ValidationCall[] = [];
    const finders = new Map<Site, Node>();
    asked.forEach((site, at) => {
      if (RULES.includes(site.name)) {
        if (this.#isValidation(receivers[at]) && this.#siteOf(site.receiver)?.name !== "key")
          validationCalls.push(this.#validationCall(site));
        return;
      }
      const node = this.#modelBehind(receivers[at], site);
      if (node) finders.set(site, node);
    });

    const unread = [...new Set([...finders.keys(), ...(finders.size > 0 ? refinements : [])])].flatMap((site) =>
      this.#unread(site),
    );
    const types = new Map(checker.typesAt(unread).map((type, at) => [unread[at], type]));
    const found = new Map([...finders].map(([site, node]) => [site.call, this.#finderCall(site, node, types)]));
    // Sites come outermost first, so a chain's last call comes first.
    for (const site of refinements.toReversed()) {
      const texts = site.call.arguments.flatMap((argument) => this.#queryText(argument, types) ?? []);
      found.get((this.#rootOf(site) ?? site).call)?.[site.name as "orderBy" | "include"].push(...texts);
    }
    return { finderCalls: [...found.values()], validationCalls };
  }
}
