/** TypeScript 7, whose compiler runs in a process of its own behind `typescript/sync`. */
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import type * as Ast from "typescript/ast";
import type * as Fs from "typescript/fs";
import type * as Api from "typescript/sync";
import { decodeText } from "../../packages/text/decode.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { isDeclarationOutput } from "./compiler.js";
import type {
  Checker,
  Compiler,
  Node,
  Options,
  OutputFile,
  Program,
  SourceFile,
  Type,
  TypeSymbol,
} from "./compiler.js";
import type { Installation } from "./installation.js";

const ERROR = 1;

function checkerOf({ checker }: Api.Project, api: typeof Api): Checker {
  const asType = (type: Type): Api.Type => type as Api.Type;
  const asSymbol = (symbol: TypeSymbol): Api.Symbol => symbol as Api.Symbol;
  return {
    typesAt: (nodes) => (nodes.length === 0 ? [] : checker.getTypeAtLocation(nodes as unknown as Ast.Node[])),
    symbolAt: (node) => checker.getSymbolAtLocation(node as unknown as Ast.Node),
    typesOf: (symbols) => (symbols.length === 0 ? [] : checker.getTypeOfSymbol(symbols as Api.Symbol[])),
    declaredType: (symbol) => checker.getDeclaredTypeOfSymbol(asSymbol(symbol)),
    symbolOf: (type) => asType(type).getSymbol(),
    declarationsOf: (symbol) =>
      asSymbol(symbol).declarations.map((handle) => ({
        kind: handle.kind,
        file: handle.path,
        node: () => handle.resolve() as unknown as Node,
      })),
    aliased: (symbol) => (symbol.flags & api.SymbolFlags.Alias ? checker.getAliasedSymbol(asSymbol(symbol)) : symbol),
    exportsOf: (module) => checker.getExportsOfModule(asSymbol(module)),
    propertiesOf: (type) => checker.getPropertiesOfType(asType(type)),
    propertyType: (type, name) => checker.getTypeOfPropertyOfType(asType(type), name),
    partsOf: (type) => (type as Api.UnionType).getTypes(),
    baseTypes: (type) => checker.getBaseTypes(type as Api.InterfaceType),
    elementsOf: (type) =>
      checker.isArrayType(asType(type)) || checker.isTupleType(asType(type))
        ? checker.getTypeArguments(type as Api.TypeReference)
        : undefined,
    typeArguments: (type) => checker.getTypeArguments(type as Api.TypeReference),
    indexTypes: (type) => checker.getIndexInfosOfType(asType(type)).map((info) => info.valueType),
    isCallable: (type) =>
      [api.SignatureKind.Call, api.SignatureKind.Construct].some(
        (kind) => checker.getSignaturesOfType(asType(type), kind).length > 0,
      ),
    constraintOf: (type) => checker.getBaseConstraintOfType(asType(type)),
    literalOf(type) {
      const { StringLiteral, NumberLiteral, BooleanLiteral } = api.TypeFlags;
      return type.flags & (StringLiteral | NumberLiteral | BooleanLiteral)
        ? ((type as Api.LiteralType).value as string)
        : undefined;
    },
    print: (type) => checker.typeToString(asType(type)),
  };
}

function messageOf({ text, messageChain = [] }: Api.Diagnostic, depth = 0): string {
  return [`${"  ".repeat(depth)}${text}`, ...messageChain.map((inner) => messageOf(inner, depth + 1))].join("\n");
}

function convert(diagnostics: readonly Api.Diagnostic[]): Diagnostic[] {
  return diagnostics.map((item) => {
    const { fileName: file, pos: start, end, startPosition: at } = item;
    const place = file ? { file, start, end, line: at && at.line + 1, column: at && at.character + 1 } : undefined;
    return {
      code: `TS${item.code}`,
      severity: item.category === ERROR ? "error" : "warning",
      message: messageOf(item),
      place,
    };
  });
}

function outputsOf({ outputFiles }: Api.EmitOutput): OutputFile[] {
  return [...outputFiles].map(([path, { text, sourceFileName }]) => ({ path, content: text, source: sourceFileName }));
}

export class NativeCompiler implements Compiler {
  readonly version: string;
  readonly program: Program;
  readonly #installation: Installation;
  readonly #server: Api.API;
  readonly #snapshot: Api.Snapshot;
  readonly #project: Api.Project;

  constructor(
    installation: Installation,
    readonly configPath: string,
  ) {
    const api = installation.require("typescript/sync") as typeof Api;
    this.version = installation.version;
    this.#installation = installation;
    this.#server = new api.API({ cwd: dirname(configPath) });
    this.#snapshot = this.#server.createSnapshot({ openProjects: [configPath] });
    const project = (this.#project = this.#snapshot.getConfiguredProject(configPath)!);
    const { options } = project.parsedCommandLine;
    this.program = {
      kinds: (installation.require("typescript/ast") as typeof Ast).SyntaxKind,
      typeFlags: api.TypeFlags,
      symbolFlags: api.SymbolFlags,
      options: options as Options,
      strictNullChecks: options.strictNullChecks ?? options.strict ?? true,
      checker: checkerOf(project, api),
      fileNames: () => project.program.getSourceFileNames(),
      textOf: (file) => decodeText(readFileSync(file)),
      sourceFile: (file) => project.program.getSourceFile(file) as unknown as SourceFile,
    };
  }

  fatalProblems(): Diagnostic[] {
    const { program } = this.#project;
    return convert([...program.getConfigFileParsingDiagnostics(), ...program.getSyntacticDiagnostics()]);
  }

  typeProblems(): Diagnostic[] {
    const { program, parsedCommandLine } = this.#project;
    const early = program.getProgramDiagnostics();
    if (early.length > 0) return convert(early);
    const found = [...program.getSemanticDiagnostics(), ...program.getGlobalDiagnostics()];
    const declares = parsedCommandLine.options.declaration ?? parsedCommandLine.options.composite;
    return convert(found.length === 0 && declares ? program.getDeclarationDiagnostics() : found);
  }

  emit(edited: ReadonlyMap<string, string>): OutputFile[] {
    const { program, parsedCommandLine } = this.#project;
    const { options } = parsedCommandLine;
    const files = program.getSourceFileNames();
    const outputs = (options.declaration ?? options.composite) ? outputsOf(program.getDeclarationEmit(files)) : [];
    if (options.emitDeclarationOnly) return outputs;
    outputs.push(...outputsOf(program.getJavaScriptEmit(files.filter((file) => !edited.has(file)))));
    if (edited.size === 0) return outputs;
    const { createFileSystemLayer } = this.#installation.require("typescript/fs") as typeof Fs;
    const changed = [...edited.keys()];
    const snapshot = this.#snapshot.update({
      fileSystem: createFileSystemLayer([...edited]),
      fileNotifications: { changed },
      ensurePrograms: true,
    });
    const enhanced = outputsOf(snapshot.getConfiguredProject(this.configPath)!.program.getJavaScriptEmit(changed));
    snapshot.dispose();
    return [...outputs, ...enhanced.filter(({ path }) => !isDeclarationOutput(path))];
  }

  close(): void {
    this.#server.close();
  }
}
