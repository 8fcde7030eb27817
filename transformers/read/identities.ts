import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Node, Program, Type } from "../compiler/compiler.js";
import type { ClassReference } from "../description.js";
import { isDeclarationFile, relativePath } from "../paths.js";
import type { Syntax } from "./syntax.js";

interface Package {
  readonly name: string | undefined;
  readonly directory: string;
}

/** Tells which class a type or a declaration is, under a name that stays the same from build to build. */
export class Identities {
  readonly #packages = new Map<string, Package>();
  readonly #references = new Map<Node, ClassReference>();
  readonly #classes = new Map<number, Node | undefined>();

  constructor(
    readonly program: Program,
    readonly syntax: Syntax,
    readonly root: string,
  ) {}

  /** The nearest package.json with a name. A project without one counts from its tsconfig. */
  #packageOf(directory: string): Package {
    let found = this.#packages.get(directory);
    if (found) return found;
    let name: unknown;
    try {
      ({ name } = JSON.parse(readFileSync(join(directory, "package.json"), "utf8").replace(/^\uFEFF/, "")) as {
        name?: unknown;
      });
    } catch {
      // No package starts here.
    }
    if (typeof name === "string") found = { name, directory };
    else
      found =
        dirname(directory) === directory
          ? { name: undefined, directory: this.root }
          : this.#packageOf(dirname(directory));
    this.#packages.set(directory, found);
    return found;
  }

  /** A file of the project by its path, and any other by its package. */
  moduleOf(file: string): string {
    const { name, directory } = this.#packageOf(dirname(file));
    return name !== undefined && directory !== this.#packageOf(this.root).directory
      ? name
      : `./${relativePath(this.root, file)}`;
  }

  /** The brand is declared by `Model` alone, so a user's own class of that name is none. */
  isModel(type: Type): boolean {
    return this.program.checker.propertyType(type, "~model") !== undefined;
  }

  /** The declaration of the class that `type` is, or is an instance of. Undefined for `Model` itself. */
  classOf(type: Type): Node | undefined {
    if (this.#classes.has(type.id)) return this.#classes.get(type.id);
    const { checker } = this.program;
    const symbol = checker.symbolOf(type);
    const declared = symbol?.name === "Model" ? checker.declaredType(symbol) : undefined;
    const isRoot = declared && this.isModel(declared) && checker.baseTypes(declared).length === 0;
    const node =
      symbol && !isRoot
        ? checker
            .declarationsOf(symbol)
            .find((declaration) => this.syntax.isClass(declaration))
            ?.node()
        : undefined;
    this.#classes.set(type.id, node);
    return node;
  }

  /** A mixin is a class that extends what its function was given. */
  isMixin(node: Node): boolean {
    const { kinds, checker } = this.program;
    const base = this.syntax.baseOf(node);
    let owner = node.parent;
    while (owner.kind !== kinds.SourceFile && !owner.parameters?.length) owner = owner.parent;
    if (!base || owner.kind === kinds.SourceFile) return false;
    const isGiven = (expression: Node): boolean => {
      const inner = this.syntax.unwrap(expression);
      if (inner.kind === kinds.CallExpression) return inner.arguments.some(isGiven);
      const symbol = inner.kind === kinds.Identifier ? checker.symbolAt(inner) : undefined;
      const declaration = symbol && checker.declarationsOf(symbol)[0];
      const isClassValue = (): boolean => checker.isCallable(checker.typesAt([inner])[0]);
      return declaration?.kind === kinds.Parameter && (expression === base || isClassValue());
    };
    return isGiven(base);
  }

  #classNameOf(node: Node): string {
    const { kinds } = this.program;
    if (node.name) return node.name.text;
    let { parent } = node;
    while (this.syntax.isWrapper(parent)) parent = parent.parent;
    if (parent.name?.kind === kinds.Identifier && parent.initializer) return parent.name.text;
    if (node.kind === kinds.ClassExpression && parent.kind !== kinds.ExportAssignment) return "";
    const words = basename(node.getSourceFile().fileName)
      .split(".")[0]
      .split(/[^\p{L}\p{N}]+/u);
    return words.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("");
  }

  referenceTo(node: Node): ClassReference {
    let reference = this.#references.get(node);
    if (reference) return reference;
    const { kinds } = this.program;
    const file = node.getSourceFile().fileName;
    const className = this.#classNameOf(node);
    const scopes = [className || `class@${node.pos}`];
    let ambient = isDeclarationFile(file) || this.syntax.has(node, kinds.DeclareKeyword);
    for (let owner = node.parent; owner.kind !== kinds.SourceFile; owner = owner.parent) {
      ambient ||= this.syntax.has(owner, kinds.DeclareKeyword);
      if (owner.name?.kind === kinds.Identifier && owner.name.text !== className) scopes.unshift(owner.name.text);
      // Blocks without a name, such as those of two tests, may each hold a class of the same name.
      else if (owner.kind === kinds.Block && !owner.parent.name) scopes.unshift(`@${this.syntax.placeOf(owner).line}`);
    }
    const { name, directory } = this.#packageOf(dirname(file));
    const id = `${name === undefined ? "" : `${name}/`}${relativePath(directory, file)}#${scopes.join(".")}`;
    reference = {
      id,
      className,
      file,
      abstract: this.syntax.has(node, kinds.AbstractKeyword) || this.isMixin(node),
      external: ambient,
    };
    this.#references.set(node, reference);
    return reference;
  }
}
