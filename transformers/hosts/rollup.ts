import { readFileSync } from "node:fs";
import type { Plugin } from "rollup";
import { createRollupPlugin } from "unplugin";
import { Bundle, CONST_ENUM, fileOf, NAME } from "./bundler.js";
import { TYPESCRIPT } from "./configs.js";
import type { EnhanceOptions } from "./options.js";
import { rollupHooks } from "./rollup-hooks.js";

export type { EnhanceOptions };

/** @rollup/plugin-typescript compiles what is on disk, whatever text it is handed. */
const READS_DISK = "typescript";
const TRANSPILER = /esbuild|swc|sucrase|oxc|^babel$/;

function hooksOf(bundle: Bundle): Partial<Plugin> {
  const shared = rollupHooks(bundle);
  const loaded = new Set<string>();
  let readsDisk = false;
  return {
    ...shared,
    buildStart({ plugins }) {
      readsDisk = plugins.some(({ name }) => name === READS_DISK);
      const transpiles = !readsDisk && plugins.some(({ name }) => TRANSPILER.test(name));
      bundle.strips = () => !transpiles;
      loaded.clear();
      shared.buildStart.call(this);
    },
    resolveId: {
      order: "post",
      handler: (specifier, importer) =>
        importer !== undefined && TYPESCRIPT.test(importer)
          ? bundle.projects.configs.resolve(specifier, importer)
          : undefined,
    },
    load: {
      order: "pre",
      handler(id) {
        const file = fileOf(id);
        if (!readsDisk || file === undefined || !TYPESCRIPT.test(file)) return undefined;
        const { edited, diagnostics } = bundle.projects.enhance(file);
        bundle.report(diagnostics, this);
        const text = readFileSync(file, "utf8");
        if (!edited && !CONST_ENUM.test(text)) return undefined;
        loaded.add(id);
        return text;
      },
    },
    transform: {
      order: "pre",
      handler(code, id) {
        return readsDisk && TYPESCRIPT.test(id) && !loaded.has(id)
          ? undefined
          : shared.transform.handler.call(this, code, id);
      },
    },
  };
}

/**
 * The Rollup plugin. It takes the types out too, unless another plugin is there to do that.
 *
 * @example export default { input: "src/main.ts", plugins: [enhance()] };
 */
export function enhance(options?: EnhanceOptions): { name: string } {
  return createRollupPlugin(() => ({ name: NAME, rollup: hooksOf(new Bundle(options)) }))(undefined) as Plugin;
}

export default enhance;
