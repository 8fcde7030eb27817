import { suggest } from "../../packages/query/suggest.js";
import { entityOf, isBuiltInName, PACKAGE } from "../built-ins.js";
import { code, isCode, join, literal, raw, type Code } from "../code.js";
import type {
  AnnotationDescription,
  ClassDescription,
  FieldDescription,
  MethodDescription,
  Span,
} from "../description.js";
import type { DiagnosticName } from "../diagnostics/catalogue.js";
import { diagnostic } from "../diagnostics/diagnostic.js";
import type { ClassEdit, Problem } from "../enhancer.js";
import { constructorGuard } from "./constructor-guard.js";
import { problemOf, textOf, type FileEditor } from "./file-editor.js";
import { MethodWrapper } from "./method-wrapper.js";
import { keyOf } from "./method-wraps.js";
import { leadingMember, type Member } from "./snippets.js";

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
  injections: Injection[] = [];
  /** Each added member's enhancer. */
  readonly added = new Map<string, { member: Member; enhancer: string; trusted: boolean }>();
  readonly wrapper = new MethodWrapper(this);
  /** `builtIn` is the key of a built-in enhancer's member. */
  readonly #members: { code: Code; builtIn: string | undefined }[] = [];
  readonly #definitions: Code[] = [];

  constructor(
    readonly type: ClassDescription,
    readonly isModel: boolean,
    readonly file: FileEditor,
    /** Every class of the project, by id. */
    readonly editors: ReadonlyMap<string, ClassEditor>,
  ) {}

  /** Those of its bases that this build enhances, topmost first. */
  bases(): ClassEditor[] {
    return this.type.bases.flatMap((id) => this.editors.get(id) ?? []);
  }

  /** The members that a plugin added or wrapped. */
  customised(): string[] {
    const added = [...this.added].filter(([, { trusted }]) => !trusted).map(([key]) => key);
    return [...this.wrapper.requests.map(({ key }) => key), ...added];
  }

  fail(name: DiagnosticName, values: Record<string, string>): void {
    const { enhancer, diagnostics } = this.file.turn;
    diagnostics.push(diagnostic(name, this.type.place, { enhancer, model: this.type.name, ...values }));
  }

  parses(members: Code): boolean {
    return this.file.turn.trusted || this.file.parse(members, this.type.name, this.type.place) !== undefined;
  }

  note(name: string, text: Text): void {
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
    this.file.turn.diagnostics.push(problemOf(problem, this.file.turn, this.type.place));
  }

  hasMember(name: string): boolean {
    if (this.type.members.includes(name) || this.added.has(name)) return true;
    return this.bases().some(({ added }) => added.get(name)?.trusted === false);
  }

  addMember(given: Text): void {
    const { enhancer, trusted, builtInsDone } = this.file.turn;
    const text = textOf(given, "addMember");
    const members = trusted ? [leadingMember(String(text))!] : this.file.parse(text, this.type.name, this.type.place);
    if (!members) return;
    const byKey = new Map(members.map((member) => [member.key, member]));
    const written = [...byKey.keys()].filter((key) => this.type.members.includes(key));
    if (written.length > 0 && written.length === byKey.size) return;
    for (const [key, member] of byKey) {
      if (written.includes(key)) return this.fail("partlyWritten", { member: key });
      const first = this.added.get(key)?.enhancer;
      if (first !== undefined) return this.fail("memberCollision", { first, second: enhancer, member: key });
      if (key === "constructor" || (this.isModel && key === "id")) return this.fail("forbiddenMember", { member: key });
      // Loading skips the constructor, and with it such members, unless the model is known to need it.
      if (this.isModel && !key.startsWith("static ") && (member.kind === "field" || key.startsWith("#"))) {
        if (builtInsDone) return this.fail("lateField", { member: key });
        Object.assign(this.type, { needsConstruction: true });
      }
      this.added.set(key, { member, enhancer, trusted });
      this.note(key, text);
    }
    if (members.length === 0) this.note("static (block)", text);
    if (trusted) return void this.#members.push({ code: text, builtIn: members[0].key });
    // A field without a semicolon would run on into a member that starts with a star or a bracket.
    const opening = members[0]?.kind === "generator" || members[0]?.key.startsWith("[") ? ";" : "";
    const closing = members.at(-1)?.kind === "field" && !/^(?!.*\/\/).*;\s*$/s.test(String(text)) ? "\n;" : "";
    this.#members.push({ code: code`${raw(opening)}${text}${raw(closing)}`, builtIn: undefined });
  }

  wrapMethod(method: string | MethodDescription, { before = "", after = "" }: { before?: Text; after?: Text }): void {
    this.file.checkOpen();
    this.wrapper.wrap(method, { before: textOf(before, "before"), after: textOf(after, "after") });
  }

  annotate(member: string | null, given: string, ...values: unknown[]): void {
    this.file.checkOpen();
    const name = given.replace(/^@/, "");
    const { enhancer, builtInsDone } = this.file.turn;
    if (isBuiltInName(name) && builtInsDone) return this.fail("lateAnnotation", { annotation: name });
    const listOf = ({ fields, methods, annotations }: ClassDescription): AnnotationDescription[] | undefined =>
      member === null
        ? annotations
        : (
            methods.find((method) => keyOf(method) === member) ??
            [...fields, ...methods].find((candidate) => candidate.name === member)
          )?.annotations;
    const own = listOf(this.type);
    if (!own)
      return this.fail("noSuchMember", {
        member: member!,
        remedy: suggest(
          member!,
          [...this.type.fields, ...this.type.methods].map((other) => other.name),
        ),
      });
    const args = values.map((value) => ({ text: String(literal(value)), value: isCode(value) ? undefined : value }));
    if (!args.every(({ text }) => this.parses(code`test = ${raw(text)};`))) return;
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
    if (!this.parses(code`static { ${raw(statements)}\n}`)) return;
    this.note("static (block)", code`static { ${raw(statements)} }`);
    this.#definitions.push(raw(statements));
  }

  initialise(name: string, value: Text, condition: Text): void {
    const { declaration } = (this.type.fields.find((field) => field.name === name) ?? {}) as Partial<FieldDescription>;
    if (!declaration)
      return this.fail("noSuchMember", {
        member: `the property ${name}`,
        remedy: "Initialise it in the class that declares it.",
      });
    if (!this.parses(code`test = ${raw(condition)} ? ${raw(value)} : 0;`)) return;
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
    if (!superCall || !this.parses(code`test() { if (${holds}) return; }`)) return;
    this.file.edits.push(...constructorGuard(parts, superCall, holds, skipsDefault));
    this.note("constructor", code`super(…); if (${holds}) return;`);
  }

  /** Turns what was collected into edits. */
  close(): void {
    const { span, open, replacerAt } = this.type.syntax;
    const { edits } = this.file;
    const ends = (statements: Code): Code => (String(statements).includes("//") ? code`${statements}\n` : statements);
    const blocks = [...this.wrapper.close(), ...this.#definitions.map((statements) => code`{ ${ends(statements)} }`)];
    const first = replacerAt === undefined ? blocks.map((statements) => code`static ${statements}`) : [];
    if (replacerAt !== undefined && blocks.length > 0) {
      // An experimental decorator may return another class, and is applied after static blocks have run.
      edits.push({
        kind: "decorate",
        span,
        at: replacerAt,
        code: code`($class) => { (function () { ${join(blocks, " ")} }).call($class); }`,
      });
    }
    if (first.length > 0) edits.push({ kind: "members", span, first: true, at: open, code: join(first, " ") });
    // A built-in member would hide what a plugin did to that member of a base. Each class needs its own `$` ones.
    const below = new Set(this.bases().flatMap((base) => base.customised().filter((key) => !key.includes("$"))));
    const members = this.#members.filter(({ builtIn }) => builtIn === undefined || !below.has(builtIn));
    const hides = ({ member, static: isStatic, enhancer }: Injection): boolean => {
      const key = keyOf({ name: member, static: isStatic });
      return below.has(key) && this.added.get(key)?.trusted === true && this.added.get(key)?.enhancer === enhancer;
    };
    if (members.length < this.#members.length) this.injections = this.injections.filter((item) => !hides(item));
    if (members.length > 0)
      edits.push({
        kind: "members",
        span,
        first: false,
        at: span.end - 1,
        code: join(members.map((item) => item.code)),
      });
  }
}
