import { suggest } from "../../packages/query/suggest.js";
import { entityOf, isBuiltInName, PACKAGE } from "../built-ins.js";
import { code, isCode, join, literal, raw, type Code } from "../code.js";
import type { AnnotationDescription, ClassDescription, FieldDescription, Span } from "../description.js";
import type { DiagnosticName } from "../diagnostics/catalogue.js";
import { diagnostic } from "../diagnostics/diagnostic.js";
import type { ClassEdit, Problem } from "../enhancer.js";
import { problemOf, type FileEditor } from "./file-editor.js";
import { aroundBody, wrapInherited } from "./method-wraps.js";
import { leadingName } from "./snippets.js";

/** `Model`'s methods, which an enhancer may wrap though no description lists them. */
const ASYNC_MEMBERS = [
  "save",
  "delete",
  "refresh",
  "validate",
  ..."findById findAll count create delete deleteAll sql".split(" ").map((name) => `static ${name}`),
];
const SYNC_MEMBERS = [
  "toJSON",
  "toString",
  ..."find search build isIndexed getIndexedFields".split(" ").map((name) => `static ${name}`),
];

/** One thing that an enhancer put into a class. */
export interface Injection {
  readonly member: string;
  readonly static: boolean;
  readonly enhancer: string;
  readonly code: string;
}

type Text = string | Code;

/** Collects what the enhancers do to one class, and reports where they collide. */
export class ClassEditor implements ClassEdit {
  readonly injections: Injection[] = [];
  /** Each added member's enhancer. */
  readonly added = new Map<string, { enhancer: string; trusted: boolean }>();
  readonly wrapped = new Set<string>();
  readonly #members: Code[] = [];
  readonly #definitions: Code[] = [];
  readonly #lateWraps: { name: string; enhancer: string; code: Code }[] = [];

  constructor(
    readonly type: ClassDescription,
    readonly isModel: boolean,
    readonly file: FileEditor,
    /** Every class of the project, by id. */
    readonly editors: ReadonlyMap<string, ClassEditor>,
  ) {}

  #fail(name: DiagnosticName, values: Record<string, string>): void {
    const { enhancer, diagnostics } = this.file.turn;
    diagnostics.push(diagnostic(name, this.type.place, { enhancer, model: this.type.name, ...values }));
  }

  #parses(members: Code): boolean {
    return this.file.turn.trusted || this.file.parse(members, this.type.name, this.type.place) !== undefined;
  }

  #note(name: string, text: Text): void {
    const member = name.replace(/^static /, "");
    this.injections.push({ member, static: member !== name, enhancer: this.file.turn.enhancer, code: String(text) });
  }

  addImport(specifier: string, name?: string): Code {
    return this.file.addImport(specifier, name);
  }

  lazyImport(file: string): Code {
    return this.file.lazyImport(file);
  }

  wrapExpression(span: Span, wrap: { before?: Text; after?: Text }): void {
    this.file.wrapExpression(span, wrap);
  }

  report(problem: Problem): void {
    this.file.turn.diagnostics.push(problemOf(problem, this.type.place));
  }

  hasMember(name: string): boolean {
    if (this.type.members.includes(name) || this.added.has(name)) return true;
    // What a plugin gave a base must not be hidden by a built-in member of the subclass.
    return this.type.bases.some((id) => {
      const base = this.editors.get(id);
      return base?.added.get(name)?.trusted === false || (base?.wrapped.has(name) === true && !this.wrapped.has(name));
    });
  }

  addMember(members: Text): void {
    const { enhancer, trusted } = this.file.turn;
    const text = raw(members);
    const names = trusted ? [leadingName(String(text))!] : this.file.parse(text, this.type.name, this.type.place);
    if (!names) return;
    const written = names.filter((name) => this.type.members.includes(name));
    if (written.length > 0 && written.length === names.length) return;
    for (const name of names) {
      const first = written.includes(name) ? "(the user's own code)" : this.added.get(name)?.enhancer;
      if (first !== undefined) return this.#fail("memberCollision", { first, second: enhancer, member: name });
      this.added.set(name, { enhancer, trusted });
      this.#note(name, text);
    }
    if (names.length === 0) this.#note("static {}", text);
    this.#members.push(/[;}]\s*$/.test(String(text)) ? text : code`${text}\n;`);
  }

  wrapMethod(given: string, { before = "", after = "" }: { before?: Text; after?: Text }): void {
    const key = (method: { name: string; static: boolean }): string =>
      method.static ? `static ${method.name}` : method.name;
    const known = (name: string): boolean =>
      this.type.methods.some((method) => key(method) === name) ||
      (this.isModel && [...ASYNC_MEMBERS, ...SYNC_MEMBERS].includes(name));
    const name = !known(given) && known(`static ${given}`) ? `static ${given}` : given;
    const method = this.type.methods.find((candidate) => key(candidate) === name);
    const async = method?.async ?? ASYNC_MEMBERS.includes(name);
    const wrap = { before: raw(before), after: raw(after) };
    const around = aroundBody({ kind: method?.kind ?? "method", async }, wrap);
    if (
      !this.#parses(
        code`${raw(async ? "async " : "")}${raw(method?.kind === "generator" ? "*" : "")}test() {${around.before}${around.after}}`,
      )
    )
      return;
    if (method && !method.body && method.kind !== "method") {
      return this.#fail("noSuchMember", {
        member: `the ${method.kind} ${name}`,
        remedy: "Wrap it in the class that declares it.",
      });
    }
    this.wrapped.add(name);
    this.#note(name, `${String(before)}\n/* ${name}() runs here */\n${String(after)}`.trim());
    if (method?.body) return void this.file.edits.push({ kind: "body", span: method.body, ...around });
    const bare = name.replace(/^static /, "");
    // An abstract method has nothing to wrap, and one that a later enhancer adds is looked for at the end.
    if (method && !method.inherited) return;
    this.#lateWraps.push({
      name: known(name) ? "" : name,
      enhancer: this.file.turn.enhancer,
      code: wrapInherited(bare, bare !== name, async, wrap),
    });
  }

  annotate(member: string | null, name: string, ...values: unknown[]): void {
    const { enhancer, builtInsDone } = this.file.turn;
    if (isBuiltInName(name) && builtInsDone) return this.#fail("lateAnnotation", { annotation: name });
    const listOf = ({ fields, methods, annotations }: ClassDescription): AnnotationDescription[] | undefined =>
      member === null
        ? annotations
        : [...fields, ...methods].find((candidate) => candidate.name === member)?.annotations;
    const own = listOf(this.type);
    if (!own)
      return this.#fail("noSuchMember", {
        member: member!,
        remedy: suggest(
          member!,
          this.type.fields.map((field) => field.name),
        ),
      });
    const args = values.map((value) => ({ text: String(literal(value)), value: isCode(value) ? undefined : value }));
    if (!args.every(({ text }) => this.#parses(code`test = ${raw(text)};`))) return;
    const same = (other: AnnotationDescription): boolean =>
      !other.inherited &&
      other.name === name &&
      other.args.map(({ text }) => text).join() === args.map(({ text }) => text).join();
    if (own.some(same)) return;
    const place = this.type.fields.find((field) => field.name === member)?.place ?? this.type.place;
    const annotation = { name, module: isBuiltInName(name) ? PACKAGE : enhancer, args, place };
    own.push(annotation);
    if (name === "Entity") Object.assign(this.type, { name: entityOf(this.type).name ?? this.type.className });
    for (const { type } of this.editors.values()) {
      const list = type.bases.includes(this.type.id) ? listOf(type) : undefined;
      list?.splice(list.findLastIndex(({ inherited }) => inherited) + 1, 0, { ...annotation, inherited: true });
    }
  }

  onDefined(statements: Text): void {
    if (!this.#parses(code`static { ${raw(statements)}\n}`)) return;
    this.#note("static {}", code`static { ${raw(statements)} }`);
    this.#definitions.push(raw(statements));
  }

  initialise(name: string, value: Text, condition: Text): void {
    const { declaration } = (this.type.fields.find((field) => field.name === name) ?? {}) as Partial<FieldDescription>;
    if (!declaration)
      return this.#fail("noSuchMember", {
        member: `the property ${name}`,
        remedy: "Initialise it in the class that declares it.",
      });
    if (!this.#parses(code`test = ${raw(condition)} ? ${raw(value)} : 0;`)) return;
    const { span, initializer, insertAt: at, bang } = declaration;
    if (initializer)
      this.file.edits.push({
        kind: "expression",
        span: initializer,
        before: code`${raw(condition)} ? ${raw(value)} : `,
        after: raw(""),
      });
    else this.file.edits.push({ kind: "initialise", span, at, bang, code: raw(value) });
  }

  guardConstructor(condition: Text, skipsDefault: (field: string) => Text | undefined): void {
    const { parts = [], superCall } = this.type.constructorBody ?? {};
    const holds = raw(condition);
    const nothing = raw("");
    if (!superCall || !this.#parses(code`test() { if (${holds}) return; }`)) return;
    const { edits } = this.file;
    for (const part of parts) {
      const { span } = part;
      if (part.kind === "statement")
        edits.push({ kind: "statement", span, before: code`if (!(${holds})) { `, after: raw(" }") });
      else if (part.kind === "arguments")
        edits.push({
          kind: "arguments",
          span,
          inner: part.inner,
          before: code`...(${holds} ? [] : [`,
          after: raw("])"),
        });
      else if (part.kind === "pattern")
        edits.push({ kind: "initialise", span, at: span.end, code: code`${holds} ? ${raw(part.blank)} : undefined` });
      else {
        const when = part.field === undefined ? holds : skipsDefault(part.field);
        if (when !== undefined)
          edits.push({ kind: "expression", span, before: code`${raw(when)} ? ${raw(part.blank)} : `, after: nothing });
      }
    }
    edits.push({ kind: "statement", span: superCall, before: nothing, after: code`; if (${holds}) return;` });
    this.#note("constructor", code`super(…); if (${holds}) return;`);
  }

  /** Turns what was collected into edits. */
  close(): void {
    const { span, open, replacerAt } = this.type.syntax;
    const { edits, turn } = this.file;
    const first: Code[] = [];
    for (const { name, enhancer, code: wrap } of this.#lateWraps) {
      turn.enhancer = enhancer;
      if (name === "" || this.hasMember(name)) first.push(wrap);
      else
        this.#fail("noSuchMember", {
          member: `the method ${name}`,
          remedy: suggest(
            name,
            this.type.methods.map((method) => method.name),
          ),
        });
    }
    const ends = (statements: Code): Code => (String(statements).includes("//") ? code`${statements}\n` : statements);
    const blocks = this.#definitions.map((statements) => code`{ ${ends(statements)} }`);
    if (replacerAt === undefined) first.push(...blocks.map((statements) => code`static ${statements}`));
    else if (blocks.length > 0) {
      // An experimental decorator may return another class, and is applied after static blocks have run.
      edits.push({
        kind: "decorate",
        span,
        at: replacerAt,
        code: code`($class) => { (function () { ${join(blocks, " ")} }).call($class); }`,
      });
    }
    if (first.length > 0) edits.push({ kind: "members", span, first: true, at: open, code: join(first, " ") });
    if (this.#members.length > 0)
      edits.push({ kind: "members", span, first: false, at: span.end - 1, code: join(this.#members) });
  }
}
