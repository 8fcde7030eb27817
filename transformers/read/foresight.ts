import type { Node, Program, Type } from "../compiler/compiler.js";

/**
 * Asks the checker, for all files at once, what reading will ask it type by type. This changes no result.
 * Only for a checker that has `foresee`.
 */
export class Foresight {
  constructor(readonly program: Program) {}

  #objects(types: readonly Type[]): Type[] {
    const { checker, typeFlags } = this.program;
    return [...new Set(types)]
      .flatMap((type) => (type.flags & typeFlags.Union ? checker.partsOf(type) : type))
      .filter((type) => type.flags & typeFlags.Object);
  }

  #has(type: Type, property: string): boolean {
    return this.program.checker.propertyType(type, property) !== undefined;
  }

  /** The types of the data members. */
  #membersOf(types: readonly Type[]): Type[] {
    const { checker, symbolFlags } = this.program;
    const symbols = types.flatMap((type) => checker.propertiesOf(type));
    return checker.typesOf(symbols.filter(({ flags }) => !(flags & symbolFlags.Method)));
  }

  /** The types of fields and of arguments. */
  #values(types: readonly Type[]): void {
    const { checker } = this.program;
    const objects = this.#objects(types);
    checker.foresee!(objects, ["symbolOf", ".~model"]);
    const isLiteral = (type: Type): boolean => /^__(?:object|type)$/.test(checker.symbolOf(type)?.name ?? "");
    const others = objects.filter((type) => !this.#has(type, "~model"));
    checker.foresee!(others, ["elementsOf", ".~ref", ".~many"]);
    checker.foresee!(others.filter(isLiteral), ["propertiesOf", "indexTypes", "isCallable"]);
    this.#membersOf(others.filter(isLiteral));
  }

  /** For declarations of classes that extend something. */
  classes(nodes: readonly Node[]): void {
    const { checker, kinds } = this.program;
    const instances = this.#objects(checker.typesAt(nodes));
    checker.foresee!(instances, ["symbolOf", ".~model"]);
    const models = instances.filter((type) => this.#has(type, "~model"));
    checker.foresee!(models, ["baseTypes", "propertiesOf"]);
    this.#values(this.#membersOf(models));
    const initialisers = nodes.flatMap(({ members }) => members.flatMap(({ initializer }) => initializer ?? []));
    checker.typesAt(initialisers.filter(({ kind }) => kind === kinds.PropertyAccessExpression));
  }

  /** For what finders and rules may be called on. */
  receivers(nodes: readonly Node[]): void {
    const { checker } = this.program;
    checker.foresee!(this.#objects(checker.typesAt(nodes)), [".prototype"]);
  }

  arguments(nodes: readonly Node[]): void {
    this.#values(this.program.checker.typesAt(nodes));
  }
}
