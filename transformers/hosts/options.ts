/** The options of every bundler plugin. */
export interface EnhanceOptions {
  /** The tsconfig, or its folder, relative to the bundler's root. By default, the nearest tsconfig.json from there upwards. */
  readonly tsconfig?: string | undefined;
}

/** @internal */
export function checkOptions(options: EnhanceOptions = {}): EnhanceOptions {
  const isObject = typeof options === "object" && options !== null;
  const unknown = isObject ? Object.keys(options).find((key) => key !== "tsconfig") : undefined;
  if (isObject && unknown === undefined && ["string", "undefined"].includes(typeof options.tsconfig)) return options;
  const problem = unknown === undefined ? "" : `has no option "${unknown}". It `;
  throw new TypeError(`The model-enhancer plugin ${problem}is called as enhance() or enhance({ tsconfig: "path" }).`);
}
