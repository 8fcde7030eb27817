import { existsSync, readFileSync } from "node:fs";
import { normalize } from "node:path";
import { createWebpackPlugin, type UnpluginBuildContext, type UnpluginOptions } from "unplugin";
import type { Compilation, Compiler, Resolver } from "webpack";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { formatDiagnostics } from "../diagnostics/format.js";
import { Bundle, CONST_ENUM, fileOf, NAME } from "./bundler.js";
import { SCRIPT, TYPESCRIPT } from "./configs.js";
import { checkOptions, type EnhanceOptions } from "./options.js";

export type { EnhanceOptions };

const TRANSPILER = /[\\/](?:ts|babel|swc|esbuild|oxc)-loader[\\/]|sucrase/;
const TS_LOADER = /[\\/]ts-loader[\\/]/;

/** Resolves as TypeScript does, but only what webpack's own settings could not. */
function fallbackResolver(bundle: Bundle): { apply(resolver: Resolver): void } {
  return {
    apply(resolver) {
      resolver.getHook("resolve").tapAsync({ name: NAME, stage: 100 }, (request, context, done) => {
        const issuer = (request.context as { issuer?: string } | undefined)?.issuer;
        const applies = issuer && request.request && TYPESCRIPT.test(issuer) && bundle.projects.count > 0;
        const file = applies ? bundle.projects.configs.resolve(request.request!, issuer) : undefined;
        if (file === undefined || file === request.request) return done();
        resolver.doResolve(resolver.getHook("resolve"), { ...request, request: file }, null, context, done);
      });
    },
  };
}

function onCompilation(bundle: Bundle, compilation: Compilation): void {
  const { NormalModule } = compilation.compiler.webpack;
  const hooks = NormalModule.getCompilationHooks(compilation);
  hooks.beforeLoaders.tap(NAME, (loaders, { resource }) => {
    const file = fileOf(resource);
    // ts-loader would check the injected code, and other files against it. It still checks the user's, from disk.
    const at = loaders.findIndex(
      ({ loader, options }) =>
        TS_LOADER.test(loader) && !(options as { transpileOnly?: boolean } | undefined)?.transpileOnly,
    );
    if (file === undefined || at < 0 || !existsSync(file)) return;
    const { edited, diagnostics } = bundle.projects.enhance(file);
    if (edited || hasErrors(diagnostics) || CONST_ENUM.test(readFileSync(file, "utf8"))) loaders.splice(at, 1);
  });
  hooks.needBuild.tap(NAME, ({ resource, buildInfo }) => {
    const file = fileOf(resource);
    if (file === undefined || buildInfo?.[NAME] === undefined) return undefined;
    const { diagnostics } = bundle.projects.enhance(file);
    return hasErrors(diagnostics) || buildInfo[NAME] !== bundle.digest(file) || undefined;
  });
}

/** Last, so that it covers the projects that opened on the way. */
function finish(bundle: Bundle, compilation: Compilation): void {
  const { diagnostics, directory, watchFiles, watchDirectories } = bundle.projects;
  for (const item of diagnostics) {
    const error = new compilation.compiler.webpack.WebpackError(formatDiagnostics([item], directory));
    (item.severity === "error" ? compilation.errors : compilation.warnings).push(
      Object.assign(error, { hideStack: true }),
    );
  }
  for (const file of watchFiles)
    (existsSync(file) ? compilation.fileDependencies : compilation.missingDependencies).add(normalize(file));
  if (hasErrors(diagnostics))
    compilation.contextDependencies.addAll(watchDirectories.map((folder) => normalize(folder)));
}

function attach(bundle: Bundle, compiler: Compiler): void {
  const { hooks, options } = compiler;
  bundle.moveTo(compiler.context);
  // By default, recent versions parse TypeScript files themselves, and refuse .tsx even once it is JavaScript.
  if (options.experiments.typescript !== true) options.experiments.typescript = false;
  (options.resolve.plugins ??= []).push(fallbackResolver(bundle));
  hooks.thisCompilation.tap(NAME, (compilation) => {
    bundle.projects.refresh();
    compilation.hooks.afterSeal.tap(NAME, () => finish(bundle, compilation));
  });
  hooks.compilation.tap(NAME, (compilation) => onCompilation(bundle, compilation));
  // Whatever `emitOnErrors` says, a bundle whose models were not enhanced must not replace a good one.
  hooks.shouldEmit.tap(NAME, () => (hasErrors(bundle.projects.diagnostics) ? false : undefined));
  for (const hook of [hooks.done, hooks.failed])
    hook.tap(NAME, () => void (compiler.watchMode || bundle.projects.close()));
  for (const hook of [hooks.watchClose, hooks.shutdown]) hook.tap(NAME, () => bundle.projects.close());
}

function loaderContextOf(context: unknown) {
  const native = (context as UnpluginBuildContext).getNativeBuildContext!();
  return (native as Extract<typeof native, { framework: "webpack" }>).loaderContext!;
}

function hooksOf(bundle: Bundle): UnpluginOptions {
  bundle.strips = (_file, _text, context) =>
    !loaderContextOf(context).loaders.some(({ path }) => TRANSPILER.test(path));
  return {
    name: NAME,
    enforce: "pre",
    webpack: (compiler) => attach(bundle, compiler),
    transform: {
      filter: { id: SCRIPT },
      handler(code, id) {
        // `finish` shows the warnings of all projects.
        const quiet = { ...this, warn: () => {} };
        const { type, buildInfo } = loaderContextOf(this)._module!;
        const result = bundle.transform(id, code, quiet, type === "javascript/dynamic" ? "cjs" : undefined);
        buildInfo![NAME] = bundle.digest(id);
        return result as never;
      },
    },
  };
}

const enhancedCompilers = new WeakSet<object>();

/**
 * The webpack plugin. It takes the types out too, unless a loader is there to do that.
 *
 * @example export default { entry: "./src/main.ts", target: "node", plugins: [enhance()] };
 */
export function enhance(options?: EnhanceOptions): { apply(compiler: object): void } {
  checkOptions(options);
  const plugin = createWebpackPlugin(() => hooksOf(new Bundle(options)))(undefined);
  return {
    apply(compiler: Compiler): void {
      if (!enhancedCompilers.has(compiler)) plugin.apply(compiler);
      enhancedCompilers.add(compiler);
    },
  };
}

export default enhance;
