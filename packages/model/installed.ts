/** Loads a dependency that a bundle cannot hold, from node_modules. Throws the first failure if it is nowhere. */
export function requireInstalled(name: string): unknown {
  // webpack replaces an imported createRequire with nothing, unless its argument is a constant.
  const { createRequire } = process.getBuiltinModule("node:module");
  let cause: unknown;
  // A CommonJS bundle has no import.meta, and a bundle may have been written far from its node_modules.
  for (const base of [import.meta.url, process.argv[1], `${process.cwd()}/`]) {
    // Under pnpm, a bundle reaches our dependencies only by way of this package.
    for (const from of [() => base, () => createRequire(base).resolve("model-enhancer/package.json")]) {
      try {
        return createRequire(from())(name);
      } catch (error) {
        cause ??= error;
      }
    }
  }
  throw cause;
}
