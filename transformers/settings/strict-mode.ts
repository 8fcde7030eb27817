const MODULE_SYNTAX = /(?:^|[;}])[ \t]*(?:import|export)[\s{*"']/m;

/**
 * Whether a source is an ES module, and so in strict mode. When esbuild turns one into CommonJS, it keeps that mode
 * only if the tsconfig spells out `strict` or `alwaysStrict`.
 */
export function isAlwaysStrict(text: string): boolean {
  return MODULE_SYNTAX.test(text);
}
