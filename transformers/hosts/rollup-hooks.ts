import type { Plugin, PluginContext } from "rollup";
import { hasErrors } from "../diagnostics/diagnostic.js";
import { fileOf, NAME, type Bundle } from "./bundler.js";

/** The hooks of a Rollup build, which are those of a Vite build too. */
export function rollupHooks(bundle: Bundle) {
  /** A file that is imported only for its types is in no module graph. After an error, the cure may be a new file. */
  const watch = (context: PluginContext): void => {
    if (!context.meta.watchMode) return;
    const { watchFiles, watchDirectories, diagnostics } = bundle.projects;
    for (const path of [...watchFiles, ...(hasErrors(diagnostics) ? watchDirectories : [])]) context.addWatchFile(path);
  };
  return {
    buildStart(this: PluginContext) {
      const diagnostics = bundle.projects.refresh();
      watch(this);
      if (hasErrors(diagnostics) && !this.meta.watchMode) bundle.projects.close();
      bundle.report(diagnostics, this);
    },
    transform: {
      order: "pre",
      handler(this: PluginContext, code: string, id: string) {
        const file = fileOf(id);
        const result = file === undefined ? undefined : bundle.transform(file, code, this);
        return result && { ...result, map: result.map as never, meta: { [NAME]: bundle.digest(file!) } };
      },
    },
    shouldTransformCachedModule: ({ id, meta }) =>
      (meta[NAME] ?? "") === bundle.digest(fileOf(id) ?? id) ? null : true,
    buildEnd(this: PluginContext) {
      // Projects may have opened since the start.
      watch(this);
      if (!this.meta.watchMode) bundle.projects.close();
    },
    closeWatcher: () => bundle.projects.close(),
  } satisfies Partial<Plugin>;
}
