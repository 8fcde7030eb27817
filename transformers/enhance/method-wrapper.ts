import { suggest } from "../../packages/query/suggest.js";
import { code, type Code } from "../code.js";
import type { MethodDescription } from "../description.js";
import type { ClassEditor } from "./class-editor.js";
import { aroundBody, keyOf, MODEL_METHODS, modifiersOf, wrapInherited, type Wrap } from "./method-wraps.js";
import type { Member } from "./snippets.js";

interface Request {
  readonly key: string;
  readonly enhancer: string;
  readonly wrap: Wrap;
}

function isSame(a: Request, b: Request): boolean {
  const text = ({ key, enhancer, wrap }: Request): string => [key, enhancer, wrap.before, wrap.after].join("\0");
  return text(a) === text(b);
}

/** Wraps the methods of one class. A method without a body here is wrapped at the end, when every member is known. */
export class MethodWrapper {
  readonly requests: Request[] = [];
  readonly #pending: Request[] = [];

  constructor(readonly editor: ClassEditor) {}

  /** Every method that the class has so far; of two with one key, the nearer comes first. */
  #members(): Member[] {
    const { editor } = this;
    const added = [editor, ...editor.bases().toReversed()].flatMap((owner) =>
      [...owner.added.values()].map(({ member }) => member),
    );
    const written = editor.type.methods.map((method) => ({ ...method, key: keyOf(method) }));
    const all = [...written, ...added, ...(editor.isModel ? MODEL_METHODS : [])];
    // The built-in finders return promises without being async, and `before` may still want to wait.
    const promising = (key: string): boolean =>
      editor.isModel && MODEL_METHODS.some((method) => method.async && method.key === key);
    return all.map((member) => ({ ...member, async: member.async || promising(member.key) }));
  }

  /** A static method may go by its bare name. */
  #keyFor(name: string): string {
    const keys = this.#members().map(({ key }) => key);
    return !keys.includes(name) && keys.includes(`static ${name}`) ? `static ${name}` : name;
  }

  /** Each half is parsed apart, so that neither can close what the other opened. */
  #parses(form: Pick<Member, "kind" | "async">, { before, after }: Wrap): boolean {
    const { editor } = this;
    const closing = modifiersOf({ kind: "method", async: form.async });
    return editor.parses(code`${modifiersOf(form)}before() { ${before}\n}\n${closing}after() { ${after}\n}`);
  }

  #accept(request: Request): void {
    const { key, wrap } = request;
    this.requests.push(request);
    this.editor.note(key, `${String(wrap.before)}\n/* ${key}() runs here */\n${String(wrap.after)}`.trim());
  }

  wrap(target: string | MethodDescription, wrap: Wrap): void {
    const { type, file } = this.editor;
    const key = typeof target === "string" ? this.#keyFor(target) : keyOf(target);
    const namesakes = type.methods.filter((method) => keyOf(method) === key);
    const setter = typeof target !== "string" && target.kind === "setter";
    const method = namesakes.find(({ kind }) => (kind === "setter") === setter) ?? namesakes[0];
    const request = { key, enhancer: file.turn.enhancer, wrap };
    if (!method?.body) this.#pending.push(request);
    else if (!this.#parses(method, wrap)) return;
    else file.edits.push({ kind: "body", span: method.body, ...aroundBody(method, wrap) });
    this.#accept(request);
  }

  /** Why the member cannot be wrapped from a static block, if it cannot. */
  #obstacle(key: string, member: Member | undefined): string | undefined {
    const { type } = this.editor;
    if (!member && type.members.includes(key)) return "It is a field. Declare it as a method.";
    if (!member)
      return suggest(
        key,
        [...new Set(this.#members().map((other) => other.key))].filter((name) => !name.includes("$")),
      );
    if (type.methods.some((method) => keyOf(method) === key && !method.inherited))
      return "It is abstract. Wrap it in the classes that implement it.";
    if (!["method", "generator"].includes(member.kind) || /^(?:static )?[#[]/.test(key))
      return "A field cannot be wrapped; an accessor, a #private or a computed name only where the user wrote it.";
    return undefined;
  }

  /** The static blocks for the methods that have no body here. */
  close(): Code[] {
    const { editor } = this;
    return this.#pending.flatMap((request) => {
      editor.file.turn.enhancer = request.enhancer;
      const key = this.#keyFor(request.key);
      const member = this.#members().find((candidate) => candidate.key === key);
      const remedy = this.#obstacle(key, member);
      if (remedy) editor.fail("noSuchMember", { member: `the method ${key}`, remedy });
      if (remedy || !this.#parses(member!, request.wrap)) return [];
      // An enhancer that wraps a method of every class would otherwise run once more for each base.
      const inherited = editor.added.get(key)?.trusted !== false;
      const done = (base: ClassEditor): boolean => base.wrapper.requests.some((other) => isSame(other, request));
      const overrides = (base: ClassEditor): boolean =>
        base.added.get(key)?.trusted === false ||
        base.type.methods.some((method) => keyOf(method) === key && method.body);
      const nearest = editor.bases().findLast((base) => done(base) || overrides(base));
      return inherited && nearest && done(nearest) ? [] : [wrapInherited(member!, request.wrap)];
    });
  }
}
