/** What an annotation does when it is still there at run time, which means that the build did not see it. */
import { NotEnhancedError } from "./errors.js";

/** The classes on which one has run. */
export const overlooked = new WeakSet<object>();

export function isDecorating([target, context]: unknown[]): boolean {
  if (typeof context === "object" && context !== null) return "kind" in context && "addInitializer" in context;
  if (typeof target === "function")
    return context !== undefined || /^class\b/.test(Function.prototype.toString.call(target));
  return typeof target === "object" && (typeof context === "string" || typeof context === "symbol");
}

/** Fails on first use, not here, so that a class that was never enhanced can say just that. */
function overlook(target: object | undefined, context?: unknown): void {
  const standard =
    typeof context === "object" ? (context as ClassMemberDecoratorContext | ClassDecoratorContext) : undefined;
  if (!standard || standard.kind === "class")
    overlooked.add(typeof target === "function" ? target : target!.constructor);
  else if (!standard.static) {
    standard.addInitializer(function (this: unknown) {
      throw NotEnhancedError.forAnnotation((this as object).constructor.name);
    });
  }
}

/** Every built-in annotation, bare or called. Ignoring one that the build missed could drop a mask or a rule. */
export function erased(...args: unknown[]): unknown {
  return isDecorating(args) ? overlook(args[0] as object | undefined, args[1]) : overlook;
}
