import { entityOf, PACKAGE } from "../built-ins.js";
import type { Node, Program, Type } from "../compiler/compiler.js";
import type { AnnotationDescription, ClassDescription, FieldDescription, MethodDescription } from "../description.js";
import type { ModelDescription, Origin, TargetDescription } from "../description.js";
import { Annotations } from "./annotations.js";
import { constructorOf, describeConstructor, requiredCount } from "./constructors.js";
import { FieldTypes, type Classified } from "./field-types.js";
import { Identities } from "./identities.js";
import { membersOf, type DeclaredField, type Members } from "./members.js";
import { spanOf, Syntax, textOf } from "./syntax.js";

/** A base or a mixin. One that is known by an interface or an object type alone has no `node`. */
interface Ancestor {
  readonly type: Type;
  readonly node: Node | undefined;
}

function asInherited(annotations: readonly AnnotationDescription[]): AnnotationDescription[] {
  return annotations.map((annotation) => ({ ...annotation, inherited: true }));
}

/** Describes classes, each once, whichever file asks first. */
export class Classes {
  readonly syntax: Syntax;
  readonly identities: Identities;
  readonly annotations: Annotations;
  readonly fieldTypes: FieldTypes;
  /** The models from declaration files that the project's own refer to or query. */
  readonly externals = new Set<Node>();
  readonly #members = new Map<Node, Members>();
  readonly #models = new Map<Node, ModelDescription>();
  readonly #types = new Map<Node, Type>();
  readonly #ancestors = new Map<Node, Ancestor[]>();

  constructor(
    readonly program: Program,
    root: string,
  ) {
    this.syntax = new Syntax(program);
    this.identities = new Identities(program, this.syntax, root);
    this.annotations = new Annotations(program, this.syntax, this.identities);
    this.fieldTypes = new FieldTypes(program, this.identities);
  }

  membersOf(node: Node): Members {
    if (!this.#members.has(node)) this.#members.set(node, membersOf(this.syntax, this.annotations, node));
    return this.#members.get(node)!;
  }

  /** The type of a class's instances. */
  #typeOf(node: Node): Type {
    const { checker, kinds, typeFlags } = this.program;
    let type = this.#types.get(node);
    if (type) return type;
    [type] = checker.typesAt([node]);
    if (node.kind === kinds.ClassExpression) {
      // A mixin's constructor type is its own joined with its parameter's.
      const parts = type.flags & typeFlags.Intersection ? checker.partsOf(type) : [type];
      const own = parts.find((part) => this.identities.classOf(part) === node) ?? parts[0];
      type = checker.declaredType(checker.symbolOf(own)!);
    }
    this.#types.set(node, type);
    return type;
  }

  /** Whether the build gives this class a layer: a subclass of `Model`, or a mixin that uses built-in annotations. */
  isModel(node: Node): boolean {
    if (!this.syntax.baseOf(node)) return false;
    if (this.identities.isModel(this.#typeOf(node))) return true;
    const { fields, methods } = this.membersOf(node);
    const used = [...this.annotations.on(node), ...[...fields, ...methods].flatMap((member) => member.annotations)];
    const builtIn = used.some((annotation) => annotation.module === PACKAGE || annotation.rule);
    return builtIn && this.identities.isMixin(node);
  }

  /** Topmost first, without `Model`. The instance type of `Mixin(Base)` is `Mixin & Base`. */
  #ancestorsOf(node: Node): Ancestor[] {
    let found = this.#ancestors.get(node);
    if (found) return found;
    this.#ancestors.set(node, []);
    const { checker, typeFlags } = this.program;
    const expand = (type: Type): Ancestor[] => {
      if (type.flags & typeFlags.Intersection) return checker.partsOf(type).toReversed().flatMap(expand);
      const base = this.identities.classOf(type);
      if (base) return [...this.#ancestorsOf(base), { type, node: base }];
      return checker.symbolOf(type)?.name === "Model" || !(type.flags & typeFlags.Object)
        ? []
        : [{ type, node: undefined }];
    };
    // Further base types come from interfaces merged with the class, and exist at run time only if someone adds them.
    const all = this.syntax.baseOf(node) ? checker.baseTypes(this.#typeOf(node)).slice(0, 1).flatMap(expand) : [];
    found = all.filter(
      (ancestor, at) =>
        all.findIndex((other) => (other.node ?? other.type) === (ancestor.node ?? ancestor.type)) === at,
    );
    this.#ancestors.set(node, found);
    return found;
  }

  #basesOf(node: Node): Node[] {
    return this.#ancestorsOf(node).flatMap((ancestor) => ancestor.node ?? []);
  }

  describeClass(node: Node): ClassDescription {
    const { syntax, annotations, identities } = this;
    const bases = this.#basesOf(node);
    const reference = identities.referenceTo(node);
    const own = this.membersOf(node);
    const methods = new Map<string, MethodDescription>();
    for (const owner of [...bases, node]) {
      for (const method of this.membersOf(owner).methods) {
        const key = `${method.static} ${method.kind === "setter"} ${method.name}`;
        const all = [
          ...asInherited(methods.get(key)?.annotations ?? []),
          ...(owner === node ? method.annotations : asInherited(method.annotations)),
        ];
        methods.set(key, {
          ...method,
          annotations: all,
          inherited: owner !== node,
          body: owner === node ? method.body : undefined,
        });
      }
    }
    const constructor = constructorOf(syntax, node);
    // A decorator on a constructor's parameter makes the class a decorated one too.
    const isDecorated = [node, ...(constructor?.parameters ?? [])].some((owner) => annotations.hasForeign(owner));
    const replacerAt =
      this.program.options.experimentalDecorators && isDecorated
        ? (
            syntax.decoratorsOf(node).find((decorator) => annotations.decorationOf(decorator) === "foreign") ?? node
          ).getStart()
        : undefined;
    return {
      ...reference,
      name: reference.className,
      place: syntax.placeOf(node.name ?? syntax.baseOf(node) ?? node),
      annotations: [...bases.flatMap((base) => asInherited(annotations.on(base))), ...annotations.on(node)],
      fields: own.fields.map(({ name, place, annotations: list }) => ({ name, place, annotations: [...list] })),
      methods: [...methods.values()],
      members: [...new Set([...bases, node].flatMap((owner) => this.membersOf(owner).names))],
      bases: bases.map((base) => identities.referenceTo(base).id),
      baseFiles: bases.map((base) => identities.referenceTo(base).file),
      constructorBody: constructor?.body && describeConstructor(syntax, constructor),
      syntax: { span: spanOf(node), open: node.members.pos, replacerAt },
    };
  }

  describeModel(node: Node): ModelDescription {
    let model = this.#models.get(node);
    if (model) return model;
    const { syntax, identities } = this;
    const { checker } = this.program;
    const described = this.describeClass(node);
    const bases = this.#basesOf(node);
    const symbols = checker
      .propertiesOf(this.#typeOf(node))
      .filter((symbol) => !(symbol.flags & this.program.symbolFlags.Method));
    const types = new Map(checker.typesOf(symbols).map((type, at) => [symbols[at].name, type]));
    const key = types.has("id") ? this.fieldTypes.classify(types.get("id")!, false).type : "unknown";
    // A mixin's `constructor(...args)` hands its arguments on.
    const constructors = [...bases, node].flatMap((owner) => constructorOf(syntax, owner) ?? []);
    const deciding = constructors.findLast(({ parameters }) => !parameters[0]?.dotDotDotToken);
    const foreign = bases.filter((base) => !identities.referenceTo(base).external && !this.isModel(base));
    const hidden = (base: Node): boolean => identities.referenceTo(base).external || this.annotations.hasForeign(base);
    model = {
      ...described,
      name: entityOf(described).name ?? described.name,
      fields: this.#fieldsOf(node, types),
      keyType: key === "string" ? "string" : key === "number" || key === "int" ? "int" : "unknown",
      constructorArguments: deciding !== undefined && requiredCount(syntax, deciding) > 0,
      needsConstruction: [...foreign, node].some((owner) => this.membersOf(owner).needsConstruction),
      opaque: constructors.length > 0 || [...bases, node].some(hidden) || bases.length < this.#ancestorsOf(node).length,
    };
    this.#models.set(node, model);
    return model;
  }

  #fieldsOf(node: Node, types: ReadonlyMap<string, Type>): FieldDescription[] {
    const { checker, symbolFlags } = this.program;
    const { abstract, external } = this.identities.referenceTo(node);
    const fields = new Map<string, FieldDescription>();
    const classify = (name: string, declared?: DeclaredField): Classified => {
      const type = types.get(name) ?? (declared && checker.typesAt([declared.node.name!])[0]);
      return this.#withDeclaredAbsence(this.fieldTypes.classify(type!, abstract), declared);
    };
    for (const { type, node: owner } of [...this.#ancestorsOf(node), { type: undefined, node }]) {
      if (!owner) {
        // Only a type says that this field exists, so it may as well be @Transient or an accessor.
        for (const { name, flags } of checker.propertiesOf(type!)) {
          if (
            fields.has(name) ||
            !types.has(name) ||
            name === "id" ||
            name === "~model" ||
            flags & symbolFlags.Accessor
          )
            continue;
          const value = classify(name);
          if (value.type === "unknown") continue;
          const place = this.syntax.placeOf(node.name ?? node);
          fields.set(name, {
            ...this.#valueOf(node, value, true),
            name,
            place,
            annotations: [],
            origin: "refined",
            initialised: true,
            decorated: false,
          });
        }
        continue;
      }
      const own = owner === node;
      const packaged = external || this.identities.referenceTo(owner).external;
      const layer = own || packaged || !this.isModel(owner) ? undefined : this.describeModel(owner);
      for (const declared of this.membersOf(owner).fields) {
        const { name, node: member } = declared;
        const earlier = fields.get(name);
        const settled = layer?.fields.find((field) => field.name === name)?.generic !== true && layer !== undefined;
        let origin: Origin = own ? (earlier ? "refined" : "own") : settled ? "inherited" : "refined";
        if (packaged) origin = "external";
        const initial = member.initializer ? this.annotations.initialOf(member.initializer) : earlier?.initial;
        fields.set(name, {
          ...this.#valueOf(node, classify(name, declared), origin === "own" || origin === "refined"),
          name,
          place: declared.place,
          annotations: [
            ...(earlier?.annotations ?? []),
            ...(own ? declared.annotations : asInherited(declared.annotations)),
          ],
          origin,
          initialised: member.initializer !== undefined || earlier?.initialised === true,
          initial,
          decorated: declared.decorated || earlier?.decorated === true,
          declaration: own ? declared.declaration : undefined,
          unsupported: declared.unsupported,
        });
        if (origin === "external" && !external && this.#isGenericIn(owner, name)) {
          fields.set(name, {
            ...fields.get(name)!,
            ...this.#valueOf(node, classify(name, declared), true),
            origin: "refined",
          });
        }
      }
    }
    return [...fields.values()];
  }

  #isGenericIn(owner: Node, name: string): boolean {
    return this.describeModel(owner).fields.some((field) => field.name === name && field.generic);
  }

  /** Without strictNullChecks the checker forgets `?` and `| null`. */
  #withDeclaredAbsence(value: Classified, declared: DeclaredField | undefined): Classified {
    if (value.nullable || !declared || this.program.strictNullChecks) return value;
    const text = declared.node.type && value.type !== "json" ? textOf(declared.node.type) : "";
    const word = (name: string): boolean => new RegExp(`\\|\\s*${name}\\b|\\b${name}\\s*\\|`).test(text);
    const absent = word("null") ? "null" : declared.optional || word("undefined") ? "undefined" : undefined;
    return { ...value, nullable: absent !== undefined, absent };
  }

  #valueOf(
    owner: Node,
    { target, ...value }: Classified,
    injected: boolean,
  ): Omit<Classified, "target"> & { target?: TargetDescription } {
    if (!target) return value;
    const reference = this.identities.referenceTo(target);
    if (!reference.external) return { ...value, target: reference };
    this.externals.add(target);
    return { ...value, target: { ...reference, import: injected ? this.#importOf(owner, target) : undefined } };
  }

  /** Finds the class among the exports of the modules that the owner's file imports. */
  #importOf(owner: Node, target: Node): TargetDescription["import"] {
    const { checker } = this.program;
    const wanted = checker.symbolOf(this.#typeOf(target));
    for (const { moduleSpecifier } of owner.getSourceFile().statements) {
      const module = moduleSpecifier && checker.symbolAt(moduleSpecifier);
      const exported = module && checker.exportsOf(module).find((symbol) => checker.aliased(symbol) === wanted);
      if (exported) return { specifier: moduleSpecifier.text, name: exported.name };
    }
    return undefined;
  }
}
