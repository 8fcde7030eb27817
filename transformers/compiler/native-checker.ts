/** The checker of TypeScript 7. A round trip costs more than most answers, so answers are kept, and can be batched. */
import type * as Ast from "typescript/ast";
import type * as Api from "typescript/sync";
import type { Checker, Node, Question, Type, TypeSymbol } from "./compiler.js";
import { aligned } from "./native-text.js";

type Request<T> =
  ReturnType<Api.Checker["getTypeArguments"]["gen"]> extends Generator<infer Sent, unknown, infer Got>
    ? Generator<Sent, T, Got>
    : never;

const asType = (type: Type): Api.Type => type as Api.Type;
const asSymbol = (symbol: TypeSymbol): Api.Symbol => symbol as Api.Symbol;

/** Makes a function of many subjects ask once for each. */
function keeping<Subject>(ask: (subjects: Subject[]) => Type[]): (subjects: readonly Subject[]) => Type[] {
  const known = new Map<Subject, Type>();
  return (subjects) => {
    const unknown = [...new Set(subjects.filter((subject) => !known.has(subject)))];
    if (unknown.length > 0) ask(unknown).forEach((type, at) => known.set(unknown[at], type));
    return subjects.map((subject) => known.get(subject)!);
  };
}

export function nativeChecker(server: Api.API, { checker }: Api.Project, api: typeof Api): Checker {
  const answers = new Map<Question, Map<Type, unknown>>();
  const answersTo = (question: Question): Map<Type, unknown> =>
    answers.get(question) ?? answers.set(question, new Map()).get(question)!;

  function* request(type: Api.Type, question: Question): Request<unknown> {
    switch (question) {
      case "symbolOf":
        return yield* type.getSymbol.gen();
      case "propertiesOf":
        return yield* checker.getPropertiesOfType.gen(type);
      case "baseTypes":
        return yield* checker.getBaseTypes.gen(type as Api.InterfaceType);
      case "indexTypes":
        return (yield* checker.getIndexInfosOfType.gen(type)).map((info) => info.valueType);
      case "elementsOf": {
        const listed = (yield* checker.isArrayType.gen(type)) || (yield* checker.isTupleType.gen(type));
        return listed ? yield* checker.getTypeArguments.gen(type as Api.TypeReference) : undefined;
      }
      case "isCallable":
        return (
          (yield* checker.getSignaturesOfType.gen(type, api.SignatureKind.Call)).length > 0 ||
          (yield* checker.getSignaturesOfType.gen(type, api.SignatureKind.Construct)).length > 0
        );
      default:
        return yield* checker.getTypeOfPropertyOfType.gen(type, question.slice(1));
    }
  }

  function foresee(types: readonly Type[], questions: readonly Question[]): void {
    const open = [...new Set(types)].flatMap((type) =>
      questions.filter((question) => !answersTo(question).has(type)).map((question) => ({ type, question })),
    );
    // A call takes only so many arguments.
    for (let from = 0; from < open.length; from += 5000) {
      const part = open.slice(from, from + 5000);
      const found = server.batch(...part.map(({ type, question }) => request(asType(type), question)));
      part.forEach(({ type, question }, at) => answersTo(question).set(type, found[at]));
    }
  }

  function answer<T>(type: Type, question: Question): T {
    const known = answersTo(question);
    if (!known.has(type)) foresee([type], [question]);
    return known.get(type) as T;
  }

  return {
    foresee,
    typesAt: keeping((nodes: Node[]) => checker.getTypeAtLocation(nodes as unknown as Ast.Node[])),
    typesOf: keeping((symbols: TypeSymbol[]) => checker.getTypeOfSymbol(symbols as Api.Symbol[])),
    symbolOf: (type) => answer(type, "symbolOf"),
    propertiesOf: (type) => answer(type, "propertiesOf"),
    propertyType: (type, name) => answer(type, `.${name}`),
    baseTypes: (type) => answer(type, "baseTypes"),
    elementsOf: (type) => answer(type, "elementsOf"),
    indexTypes: (type) => answer(type, "indexTypes"),
    symbolAt: (node) => checker.getSymbolAtLocation(node as unknown as Ast.Node),
    declaredType: (symbol) => checker.getDeclaredTypeOfSymbol(asSymbol(symbol)),
    declarationsOf: (symbol) =>
      asSymbol(symbol).declarations.map((handle) => ({
        kind: handle.kind,
        file: handle.path,
        node() {
          const node = handle.resolve()!;
          aligned(node.getSourceFile());
          return node as unknown as Node;
        },
      })),
    aliased: (symbol) => (symbol.flags & api.SymbolFlags.Alias ? checker.getAliasedSymbol(asSymbol(symbol)) : symbol),
    exportsOf: (module) => checker.getExportsOfModule(asSymbol(module)),
    partsOf: (type) => (type as Api.UnionType).getTypes(),
    typeArguments: (type) => checker.getTypeArguments(type as Api.TypeReference),
    isCallable: (type) => answer(type, "isCallable"),
    constraintOf: (type) => checker.getBaseConstraintOfType(asType(type)),
    literalOf(type) {
      const { StringLiteral, NumberLiteral, BooleanLiteral } = api.TypeFlags;
      return type.flags & (StringLiteral | NumberLiteral | BooleanLiteral)
        ? ((type as Api.LiteralType).value as string)
        : undefined;
    },
    print: (type) => checker.typeToString(asType(type)),
  };
}
