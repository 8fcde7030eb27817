import type { Bare, BuiltIn, Called } from "../model/annotations.js";
import { erased } from "../model/erasure.js";
import type { Bound, RuleOptions } from "./checks.js";

/** `true` passes. An object fails with its message, whose `%2$s` onward are `args`. */
export type CheckResult = boolean | { readonly message: string; readonly args?: readonly unknown[] };

// oxlint-disable-next-line typescript/no-explicit-any -- a decorator cannot see the types of its field and its class
type Loose = any;

export type Check<Params extends unknown[] = []> = (
  value: Loose,
  record: Loose,
  ...params: Params
) => CheckResult | PromiseLike<CheckResult>;

type Plain<Name extends string> = Bare<[options?: RuleOptions]> & BuiltIn<Name>;
type With<Name extends string, Params extends unknown[]> = Called<[...Params, options?: RuleOptions]> & BuiltIn<Name>;

/** Fails on null, undefined, blank text and an empty list. */
export const Required = erased as Plain<"Required">;
export const Min = erased as With<"Min", [min: Bound]>;
export const Max = erased as With<"Max", [max: Bound]>;
/** Both bounds are included. */
export const Range = erased as With<"Range", [min: Bound, max: Bound]>;
/** For the length of text, a list or bytes. */
export const MinSize = erased as With<"MinSize", [size: number]>;
export const MaxSize = erased as With<"MaxSize", [size: number]>;
/** The pattern may match anywhere; anchor it to cover the whole text. */
export const Match = erased as With<"Match", [pattern: RegExp]>;
export const Email = erased as Plain<"Email">;
/** An absolute http, https or ftp address. */
export const Url = erased as Plain<"Url">;
export const Phone = erased as Plain<"Phone">;
export const IPv4Address = erased as Plain<"IPv4Address">;
export const IPv6Address = erased as Plain<"IPv6Address">;
export const Uuid = erased as Plain<"Uuid">;
export const IsTrue = erased as Plain<"IsTrue">;
/** Must equal another field of the record. */
export const Equals = erased as With<"Equals", [field: string]>;
export const InFuture = erased as Plain<"InFuture">;
export const InPast = erased as Plain<"InPast">;
/** No other record has this value together with the same values in `otherFields`. Backed by a unique index. */
export const Unique = erased as Bare<[...otherFields: string[]] | [...otherFields: string[], options: RuleOptions]> &
  BuiltIn<"Unique">;
/** Also validates the related records that are in memory. */
export const Valid = erased as Plain<"Valid">;
/** Runs `check(value, record)`, which may be async, unless the value is missing. */
export const CheckWith = erased as With<"CheckWith", [check: Check]>;

export interface RuleDefinition {
  readonly $rule: string;
  /** @internal */
  readonly check: Check<unknown[]>;
  /** @internal */
  readonly message: string | undefined;
}

/** An annotation made by `defineRule`. Without parameters it may be written bare. */
export type Rule<Name extends string, Params extends unknown[]> = { readonly $rule: Name } & ([] extends Params
  ? Bare<[...Params, options?: RuleOptions]>
  : Called<[...Params, options?: RuleOptions]>);

/**
 * Makes a rule with parameters. Its message is `validation.<name>` where a message file has one, else `options.message`.
 *
 * @example
 * export const MultipleOf = defineRule("multipleOf", (value: number, _record, step: number) => value % step === 0, {
 *   message: "%s must be a multiple of %2$s",
 * });
 */
export function defineRule<const Name extends string, Params extends unknown[] = []>(
  name: Name,
  check: Check<Params>,
  options?: RuleOptions,
): Rule<Name, Params> {
  const definition = { $rule: name, check, message: options?.message };
  return Object.assign((...args: unknown[]) => erased(...args), definition) as unknown as Rule<Name, Params>;
}
