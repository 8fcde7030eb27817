import type ts from "typescript-6";
import type { TypeScript } from "../compiler/classic.js";
import { TspcRun } from "./tspc-run.js";

const runs = new WeakMap<object, TspcRun>();

/**
 * The transformer for `tspc`, on TypeScript 5.4 to 6. ts-patch calls it; its types are loose so that they need no
 * particular compiler.
 *
 * @example
 * { "compilerOptions": { "plugins": [{ "transform": "model-enhancer/transformer" }] } }
 */
export function transformer(
  program: object,
  _config: unknown,
  extras: { ts: unknown; addDiagnostic(diagnostic: never): unknown },
): (context: unknown) => <File>(file: File) => File {
  if (!extras?.ts || !("getTypeChecker" in program)) {
    throw new TypeError(
      'model-enhancer/transformer runs under ts-patch, as { "transform": "model-enhancer/transformer" } with no "type".',
    );
  }
  const run =
    runs.get(program) ?? new TspcRun(extras.ts as TypeScript, program as ts.Program, extras.addDiagnostic as never);
  runs.set(program, run);
  return (context) => (file) =>
    run.transform(context as ts.TransformationContext, file as ts.SourceFile) as typeof file;
}

export default transformer;
