import { cellChanged } from "../model/changes.js";
import { currentContext, withinScope } from "../model/context.js";
import type { ValidationIssue } from "../model/errors.js";
import type { Key } from "../model/field-types.js";
import type { Field } from "../model/field.js";
import { keyOf } from "../model/loader.js";
import { mask, textOf } from "../model/masking.js";
import { specOf } from "../model/plan.js";
import { readKeys } from "../model/reads.js";
import { generation, link } from "../model/registry.js";
import { holdsTargets, membersOf, referenceKey, referenceOf } from "../model/relations.js";
import type { Scope } from "../model/scope.js";
import { currentScope, sessions, type Mapping } from "../model/session.js";
import { stateOf, stateOfValue, type Instance } from "../model/state.js";
import { awaited, Deeper, drive, type Steps } from "../model/steps.js";
import type { Maybe, Row } from "../sql/store.js";
import type { Check, CheckResult, RuleDefinition } from "./annotations.js";
import { Checks, isMissing, sameValue, type RuleOptions } from "./checks.js";
import { fieldLabel, issueOf, lookUp } from "./messages.js";

/** An issue, or work that finds some later and keeps their place in the order. */
type Finding = ValidationIssue | (() => Steps<ValidationIssue[]>);

/** Splits a rule's arguments into its parameters and a last `{ message }`. */
export function splitOptions(args: readonly unknown[]): [unknown[], RuleOptions | undefined] {
  const last = args.at(-1);
  const isOptions = typeof last === "object" && last !== null && Object.keys(last).join() === "message";
  return isOptions ? [args.slice(0, -1), last] : [[...args], undefined];
}

/** What a model's injected `$rules` calls: `field()` for each field, then that field's rules. */
export class RecordChecks extends Checks {
  findings: Finding[] | undefined = undefined;
  protected current: Field = undefined!;

  /** On the outermost checks: the records that `@Valid` has reached. */
  seen: Set<Instance> | undefined = undefined;

  constructor(
    readonly record: Instance,
    /** The scope of the save that asks. That learns of a stale version from its UPDATE. */
    readonly saving?: Scope,
    readonly prefix = "",
    readonly outermost?: RecordChecks,
    /** The field that the parent's save will set. */
    readonly supplied?: string,
  ) {
    super();
  }

  /** With no database open, there is no row that a unique value could clash with. */
  #scope(): Scope | undefined {
    if (this.saving) return this.saving;
    const session = stateOf((this.outermost ?? this).record).session ?? currentContext().session ?? sessions[0];
    return session && !session.root.ended ? currentScope(session) : undefined;
  }

  #add(finding: Finding): void {
    const findings = (this.findings ??= []);
    if (typeof finding === "function") return void findings.push(finding);
    // A redeclared field is checked by each of its classes, and @Required may reword the check for an unset field.
    const repeats = (other: Finding): boolean =>
      typeof other !== "function" &&
      other.key === finding.key &&
      other.rule === finding.rule &&
      (other.rule === "required" || other.message === finding.message);
    const at = findings.findIndex(repeats);
    findings[at < 0 ? findings.length : at] = finding;
  }

  protected override outcome(
    passed: boolean,
    rule: string,
    options?: RuleOptions,
    first?: unknown,
    second?: unknown,
  ): boolean {
    return passed || this.#fail(rule, options, first, second);
  }

  #fail(rule: string, options: RuleOptions | undefined, first: unknown, second: unknown): boolean {
    if (this.current.name === this.supplied) return true;
    this.#add(issueOf(this.current.name, rule, [first, second], options?.message, this.prefix));
    return false;
  }

  /** What the rules of a relation see: its record, the key of one that is not loaded, or its list. */
  related(field: Field): unknown {
    return field.type === "toOne" ? referenceOf(this.record, field) : membersOf(this.record, field);
  }

  /** Starts on a field. Gives false if the value is of the wrong type, and its rules must not see it. */
  field(field: Field | undefined, value: unknown): boolean {
    if (!field) return false;
    this.current = field;
    if (value !== null && value !== undefined && !field.relation && field.codec.accepts(value)) return true;
    const fits = field.relation ? holdsTargets(this.record, field) : value === null || value === undefined;
    return fits ? this.#present(field, value) : this.#wrong(field, value);
  }

  #present(field: Field, value: unknown): true {
    if (value !== null && value !== undefined) return true;
    if (field.nullable || field.version || field.spec.transient) return true;
    if (!this.#mentions(this.prefix + field.name)) this.outcome(false, "required");
    return true;
  }

  #mentions(key: string): boolean {
    return this.findings?.some((other) => typeof other !== "function" && other.key === key) ?? false;
  }

  #wrong(field: Field, value: unknown): boolean {
    if (field.spec.transient && (field.type === "unknown" || field.type === "json")) return true;
    if (field.at > 0 && !field.relation && !cellChanged(this.record, field)) return false;
    const { rule, message } = field.refusal(value ?? true);
    this.#add({ key: this.prefix + field.name, rule, message });
    return false;
  }

  equals(value: unknown, other: string, options?: RuleOptions): void {
    const passed = isMissing(value) || sameValue(value, this.record[other]);
    this.outcome(passed, "equals", options, passed ? other : fieldLabel(other));
  }

  checkWith(value: unknown, check: Check, options?: RuleOptions): void {
    if (!isMissing(value)) this.#await("checkWith", check(value, this.record), [], options?.message);
  }

  custom(value: unknown, rule: RuleDefinition, ...args: unknown[]): void {
    if (isMissing(value)) return;
    const { $rule, check, message } = rule;
    const [params, options] = splitOptions(args);
    const text =
      options?.message ??
      (lookUp(`validation.${$rule}`) === undefined ? (message ?? "validation.checkWith") : undefined);
    this.#await($rule, check(value, this.record, ...params), params, text);
  }

  #await(
    rule: string,
    result: CheckResult | PromiseLike<CheckResult>,
    params: unknown[],
    text: string | undefined,
  ): void {
    if (result === true) return;
    const { name } = this.current;
    const issues = (outcome: CheckResult): ValidationIssue[] => {
      if (outcome === true) return [];
      if (typeof outcome !== "object" || outcome === null) return [issueOf(name, rule, params, text, this.prefix)];
      const args = outcome.args?.map((arg) => this.#redact(arg)) ?? params;
      const known = lookUp(outcome.message ?? "") !== undefined;
      return [
        issueOf(name, rule, args, known ? outcome.message : (this.#redact(outcome.message) as string), this.prefix),
      ];
    };
    const pending = awaited(result);
    if (!(pending instanceof Promise)) return this.#add(issues(pending)[0]);
    // Its failure is thrown when its turn comes, unless an earlier one ends the validation.
    pending.catch(() => {});
    this.#add(function* () {
      return issues(yield pending);
    });
  }

  /** A check of the user's may put the value into its message. */
  #redact(part: unknown): unknown {
    for (const field of stateOf(this.record).model.all.values()) {
      const secret = field.masked ? textOf(this.record[field.name]) : "";
      if (secret !== "" && textOf(part).includes(secret)) part = textOf(part).replaceAll(secret, mask(secret)!);
    }
    return part;
  }

  unique(_value: unknown, ...args: unknown[]): void {
    const { record, prefix, current } = this;
    const scope = this.#scope();
    const { model, row } = stateOf(record);
    const [others, options] = splitOptions(args);
    const fields = [current, ...others.map((name) => model.field(name as string)!)];
    if (!scope || !fields.some((field) => cellChanged(record, field))) return;
    const values = fields.map((field) => (field.relation ? referenceKey(record, field) : record[field.name]));
    // As in the index, null differs from everything; and nothing can refer to a record that is not saved.
    const comparable = (field: Field, at: number): boolean =>
      (field.target?.key ?? field).codec.accepts(values[at] ?? undefined);
    if (!fields.every(comparable)) return;
    const filter = Object.fromEntries(fields.map((field, at) => [field.name, values[at]]));
    this.#add(function* () {
      const keys: Key[] = yield* readKeys(scope, model, { ...specOf([filter]), limit: 2 });
      return keys.some((key) => key !== row?.[0])
        ? [issueOf(current.name, "unique", others, options?.message, prefix)]
        : [];
    });
  }

  valid(value: unknown): void {
    const { saving, prefix, current, outermost = this } = this;
    const seen = (outermost.seen ??= new Set([this.record]));
    const listed = Array.isArray(value);
    for (const [index, member] of (listed ? (value as Instance[]) : [value as Instance]).entries()) {
      if (!stateOfValue(member) || seen.has(member)) continue;
      seen.add(member);
      const checks = new RecordChecks(
        member,
        saving,
        `${prefix}${current.name}${listed ? `[${index}]` : ""}.`,
        outermost,
        current.inverse,
      );
      this.#add(function* () {
        return yield new Deeper(checks.steps());
      });
    }
  }

  /** Runs the injected rules, and notes what must wait. */
  start(): void {
    const { record } = this;
    const { model, row } = stateOf(record);
    const { rules } = model.behaviour;
    for (let index = 0; index < rules.length; index++) rules[index].check(record, this, rules[index].fields);
    if (model.version && row && !this.saving) this.#version(model.version);
  }

  #version(version: Field): void {
    const { record, prefix } = this;
    const { model } = version;
    const scope = this.#scope();
    if (!scope) return;
    this.#add(function* () {
      const { statements }: Mapping = yield scope.session.mapping(scope, model);
      const stored: Row | undefined = yield scope.row(statements.byKey, [keyOf(record)]);
      return stored?.[version.at] === record[version.name]
        ? []
        : [issueOf(version.name, "version", [], undefined, prefix)];
    });
  }

  *finish(): Steps<ValidationIssue[]> {
    const issues: ValidationIssue[] = [];
    for (const finding of this.findings ?? []) {
      for (const issue of typeof finding === "function" ? yield* finding() : [finding]) {
        if (issue.rule !== "unique" || !issues.some(({ key, rule }) => key === issue.key && rule === "unique"))
          issues.push(issue);
      }
    }
    return issues;
  }

  *steps(): Steps<ValidationIssue[]> {
    const { model } = stateOf(this.record);
    if (model.linked !== generation) yield* link([model]);
    this.start();
    return yield* this.finish();
  }
}

/** The rules that a record breaks. */
export function checkRecord(record: Instance, saving?: Scope): Maybe<ValidationIssue[]> {
  const checks = new RecordChecks(record, saving);
  if (stateOf(record).model.linked !== generation) return drive(checks.steps());
  checks.start();
  return checks.findings ? drive(checks.finish()) : [];
}

/** What a model's own `validate` says. */
export async function ownIssues(record: Instance): Promise<ValidationIssue[]> {
  const issues = await record.validate();
  if (Array.isArray(issues)) return issues;
  throw new TypeError(`${stateOf(record).model.name}.validate() must give a list of issues, as super.validate() does.`);
}

/** A stale version is for the UPDATE to tell. */
async function ownIssuesForSave(record: Instance, scope: Scope): Promise<ValidationIssue[]> {
  const issues = await withinScope(scope, () => ownIssues(record));
  return issues.filter(({ key, rule }) => rule !== "version" || key !== stateOf(record).model.version?.name);
}

/** What stands in the way of saving a record. */
export function checkForSave(record: Instance, scope: Scope): Maybe<ValidationIssue[]> {
  return stateOf(record).model.behaviour.validatesItself ? ownIssuesForSave(record, scope) : checkRecord(record, scope);
}
