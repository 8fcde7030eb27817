import type { Descriptor } from "../model/descriptor.js";
import type { ValidationIssue } from "../model/errors.js";
import type { Field } from "../model/field.js";
import type { RuleDefinition } from "./annotations.js";
import { Checks, type RuleOptions } from "./checks.js";
import { issueOf } from "./messages.js";
import { splitOptions, type RecordChecks } from "./record-checks.js";

/** One rule of a field, with its arguments evaluated. */
export interface RuleUse {
  /** As in an issue: `minSize`. */
  readonly name: string;
  readonly args: readonly unknown[];
  readonly message?: string | undefined;
}

/** Stands in for `RecordChecks`, and writes down what the injected rules ask of it. */
class Recorder extends Checks {
  readonly uses = new Map<Field, RuleUse[]>();
  #field!: Field;

  #note(name: string, args: unknown[], options?: RuleOptions): boolean {
    this.uses.set(this.#field, [...(this.uses.get(this.#field) ?? []), { name, args, message: options?.message }]);
    return true;
  }

  protected override outcome(_passed: boolean, rule: string, options?: RuleOptions, ...params: unknown[]): boolean {
    return this.#note(
      rule,
      params.filter((param) => param !== undefined),
      options,
    );
  }

  related(): void {}

  field(field: Field | undefined): boolean {
    if (field) this.#field = field;
    return field !== undefined;
  }

  equals(_value: unknown, other: string, options?: RuleOptions): void {
    this.#note("equals", [other], options);
  }

  checkWith(_value: unknown, _check: unknown, options?: RuleOptions): void {
    this.#note("checkWith", [], options);
  }

  custom(_value: unknown, { $rule }: RuleDefinition, ...args: unknown[]): void {
    this.#note($rule, ...splitOptions(args));
  }

  unique(_value: unknown, ...args: unknown[]): void {
    this.#note("unique", ...splitOptions(args));
  }

  valid(): void {
    this.#note("valid", []);
  }
}

/** The rules of each field that has any. */
export function rulesOf(model: Descriptor): Map<Field, RuleUse[]> {
  const recorder = new Recorder();
  for (const { check, fields } of model.behaviour.rules) check({}, recorder as unknown as RecordChecks, fields);
  return recorder.uses;
}

/** What `validate()` says of a unique field whose value is taken. */
export function uniqueIssue(field: Field): ValidationIssue {
  const use = rulesOf(field.model)
    .get(field)
    ?.find(({ name }) => name === "unique");
  return issueOf(field.name, "unique", use?.args, use?.message);
}
