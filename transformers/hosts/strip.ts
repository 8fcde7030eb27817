/** From TypeScript to JavaScript, for hosts that have no step of their own for that. */
import { createRequire } from "node:module";
import { dirname } from "node:path";
import remapping from "@jridgewell/remapping";
import type * as Esbuild from "esbuild";
import type * as Api from "typescript/sync";
import type { SourceMap } from "../apply/text.js";
import type { TypeScript } from "../compiler/classic.js";
import { findInstallation } from "../compiler/installation.js";
import { isAlwaysStrict } from "../settings/strict-mode.js";
import type { Config } from "./configs.js";

export interface Source {
  readonly text: string;
  /** To the user's text. Absent if this is the user's text. */
  readonly map?: SourceMap | undefined;
}

/** TypeScript 7 takes only numbers: ES2022, and "preserve" for modules and JSX. esbuild does the rest afterwards. */
const METADATA_OPTIONS = {
  target: 9,
  module: 200,
  jsx: 1,
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  sourceMap: true,
};

export function loaderOf(file: string): Esbuild.Loader {
  return file.endsWith(".tsx") ? "tsx" : file.endsWith("ts") ? "ts" : file.endsWith("x") ? "jsx" : "js";
}

export function withInlineMap({ text, map }: Source): string {
  return `${text}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString("base64")}\n`;
}

function after(earlier: Source, file: string, text: string, json: string): Required<Source> {
  const own = JSON.parse(json) as SourceMap;
  const { mappings, names } = earlier.map ? remapping([own, earlier.map] as never, () => null, true) : own;
  const sourcesContent = earlier.map?.sourcesContent ?? [earlier.text];
  return { text, map: { version: 3, sources: [file], sourcesContent, names, mappings: mappings as string } };
}

/** esbuild writes no decorator metadata, so the project's compiler takes the file. */
function withMetadata(file: string, source: Source, config: Config): Source {
  const { useDefineForClassFields, verbatimModuleSyntax, strict, strictNullChecks, target } =
    config.json.compilerOptions!;
  const compilerOptions = {
    ...METADATA_OPTIONS,
    useDefineForClassFields: useDefineForClassFields ?? !/^es(?:[356]|201\d|202[01])$/i.test(target ?? ""),
    verbatimModuleSyntax,
    strict,
    strictNullChecks,
  };
  const request = { compilerOptions, fileName: file.replace(/\.[cm]ts$/, ".ts") } as never;
  const { native, require } = findInstallation(config.path);
  const server = native ? new (require("typescript/sync") as typeof Api).API({ cwd: dirname(config.path) }) : undefined;
  try {
    const { outputText, sourceMapText } = (server ?? (require("typescript") as TypeScript)).transpileModule(
      source.text,
      request,
    );
    return after(source, file, outputText.replace(/\/\/# sourceMappingURL=.*\s*$/, ""), sourceMapText!);
  } finally {
    server?.close();
  }
}

/** Follows the file's tsconfig. Decorators are always lowered, since no engine runs them. */
export function stripTypes(
  file: string,
  source: Source,
  config: Config,
  options: Esbuild.TransformOptions = {},
): Required<Source> {
  const { transformSync } = createRequire(import.meta.url)("esbuild") as typeof Esbuild;
  const strict = options.format === "cjs" && isAlwaysStrict(source.text);
  const compilerOptions = { ...config.json.compilerOptions, ...(strict && { alwaysStrict: true }) };
  const transform = (input: Source): Required<Source> => {
    const { code, map } = transformSync(input.text, {
      loader: loaderOf(file),
      sourcefile: file,
      sourcemap: "external",
      sourcesContent: false,
      logLevel: "silent",
      target: /^es20(?:1[5-9]|2[0-4])$/i.exec(compilerOptions.target ?? "")?.[0] ?? "es2024",
      tsconfigRaw: { compilerOptions } as Esbuild.TsconfigRaw,
      ...options,
      supported: {
        decorators: false,
        "top-level-await": true,
        "dynamic-import": true,
        "import-meta": true,
        "import-attributes": true,
        hashbang: true,
        ...options.supported,
      },
    });
    return after(input, file, code, map);
  };
  const result = transform(source);
  const needsMetadata = compilerOptions.emitDecoratorMetadata && result.text.includes("__decorateClass(");
  return needsMetadata ? transform(withMetadata(file, source, config)) : result;
}
