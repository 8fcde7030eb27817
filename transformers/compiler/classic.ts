/** TypeScript 5.4 to 6, whose compiler runs in this process. */
import type ts from "typescript-6";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { includesOf, isDeclarationOutput } from "./compiler.js";
import type { Checker, Compiler, Node, OutputFile, Program, SourceFile, Type, TypeSymbol } from "./compiler.js";

export type TypeScript = typeof ts;

const asType = (type: Type): ts.Type => type as unknown as ts.Type;
const asSymbol = (symbol: TypeSymbol): ts.Symbol => symbol as ts.Symbol;
/** Types have an id, though the declarations keep quiet about it. */
const types = (list: readonly ts.Type[]): Type[] => list as unknown as Type[];
const one = (type: ts.Type | undefined): Type => type as unknown as Type;

function checkerOf(compiler: TypeScript, checker: ts.TypeChecker): Checker {
  const known = new Map<Node, Type>();
  return {
    typesAt: (nodes) =>
      nodes.map(
        (node) =>
          known.get(node) ?? known.set(node, one(checker.getTypeAtLocation(node as unknown as ts.Node))).get(node)!,
      ),
    symbolAt: (node) => checker.getSymbolAtLocation(node as unknown as ts.Node),
    typesOf: (symbols) => types(symbols.map((symbol) => checker.getTypeOfSymbol(asSymbol(symbol)))),
    declaredType: (symbol) => one(checker.getDeclaredTypeOfSymbol(asSymbol(symbol))),
    symbolOf: (type) => asType(type).getSymbol(),
    declarationsOf: (symbol) =>
      (asSymbol(symbol).declarations ?? []).map((node) => ({
        kind: node.kind,
        file: node.getSourceFile().fileName,
        node: () => node as unknown as Node,
      })),
    aliased: (symbol) =>
      symbol.flags & compiler.SymbolFlags.Alias ? checker.getAliasedSymbol(asSymbol(symbol)) : symbol,
    exportsOf: (module) => checker.getExportsOfModule(asSymbol(module)),
    propertiesOf: (type) => checker.getPropertiesOfType(asType(type)),
    propertyType(type, name) {
      const symbol = checker.getPropertyOfType(asType(type), name);
      return symbol && one(checker.getTypeOfSymbol(symbol));
    },
    partsOf: (type) => types((asType(type) as ts.UnionType).types),
    baseTypes: (type) => types(checker.getBaseTypes(asType(type) as ts.InterfaceType)),
    elementsOf: (type) =>
      checker.isArrayType(asType(type)) || checker.isTupleType(asType(type))
        ? types(checker.getTypeArguments(asType(type) as ts.TypeReference))
        : undefined,
    typeArguments: (type) => types(checker.getTypeArguments(asType(type) as ts.TypeReference)),
    indexTypes: (type) => types(checker.getIndexInfosOfType(asType(type)).map((info) => info.type)),
    isCallable: (type) => asType(type).getCallSignatures().length + asType(type).getConstructSignatures().length > 0,
    constraintOf: (type) => one(checker.getBaseConstraintOfType(asType(type))),
    literalOf(type) {
      const { StringLiteral, NumberLiteral, BooleanLiteral } = compiler.TypeFlags;
      if (type.flags & BooleanLiteral) return checker.typeToString(asType(type)) === "true";
      return type.flags & (StringLiteral | NumberLiteral)
        ? ((asType(type) as ts.LiteralType).value as string)
        : undefined;
    },
    print: (type) => checker.typeToString(asType(type)),
  };
}

/** Adapts a program, also one that `tspc` made. */
export function classicProgram(compiler: TypeScript, program: ts.Program): Program {
  const options = program.getCompilerOptions();
  return {
    kinds: compiler.SyntaxKind as unknown as Program["kinds"],
    typeFlags: compiler.TypeFlags as unknown as Program["typeFlags"],
    symbolFlags: compiler.SymbolFlags as unknown as Program["symbolFlags"],
    options,
    strictNullChecks: options.strictNullChecks ?? options.strict ?? !compiler.version.startsWith("5."),
    checker: checkerOf(compiler, program.getTypeChecker()),
    fileNames: () => program.getSourceFiles().map((file) => file.fileName),
    textOf: (file) => program.getSourceFile(file)!.text,
    sourceFile: (file) => program.getSourceFile(file) as unknown as SourceFile,
  };
}

function outputsOf(program: ts.Program, file: string, onlyDeclarations: boolean): OutputFile[] {
  const outputs: OutputFile[] = [];
  const collect: ts.WriteFileCallback = (path, text, mark, _onError, sources) => {
    if (sources) outputs.push({ path, content: mark ? `\uFEFF${text}` : text, source: sources[0].fileName });
  };
  program.emit(program.getSourceFile(file), collect, undefined, onlyDeclarations);
  return outputs;
}

export class ClassicCompiler implements Compiler {
  readonly version: string;
  program: Program;
  readonly #compiler: TypeScript;
  readonly #config: ts.ParsedCommandLine;
  #program: ts.Program;

  constructor(
    compiler: TypeScript,
    readonly configPath: string,
  ) {
    this.version = compiler.version;
    this.#compiler = compiler;
    const errors: ts.Diagnostic[] = [];
    const host = {
      ...compiler.sys,
      onUnRecoverableConfigFileDiagnostic: (error: ts.Diagnostic) => void errors.push(error),
    };
    this.#config = compiler.getParsedCommandLineOfConfigFile(configPath, { noEmitOnError: false }, host) ?? {
      options: {},
      fileNames: [],
      errors,
    };
    this.#program = this.#create(new Map());
    this.program = classicProgram(compiler, this.#program);
  }

  #create(edited: ReadonlyMap<string, string>, old?: ts.Program, stale: readonly string[] = []): ts.Program {
    const compiler = this.#compiler;
    const { fileNames: rootNames, options, projectReferences } = this.#config;
    const host = compiler.createCompilerHost(options);
    host.jsDocParsingMode = compiler.JSDocParsingMode.ParseForTypeErrors;
    const read = host.getSourceFile.bind(host);
    host.getSourceFile = (file, version, ...rest) =>
      edited.has(file)
        ? compiler.createSourceFile(file, edited.get(file)!, version)
        : ((stale.includes(file) ? undefined : old?.getSourceFile(file)) ?? read(file, version, ...rest));
    const configFileParsingDiagnostics = compiler.getConfigFileParsingDiagnostics(this.#config);
    return compiler.createProgram({ rootNames, options, projectReferences, host, configFileParsingDiagnostics });
  }

  #convert(diagnostics: readonly ts.Diagnostic[]): Diagnostic[] {
    return diagnostics.map(({ file, start = 0, length = 0, code, category, messageText }) => {
      const at = file?.getLineAndCharacterOfPosition(start);
      return {
        code: `TS${code}`,
        severity: category === this.#compiler.DiagnosticCategory.Error ? "error" : "warning",
        message: this.#compiler.flattenDiagnosticMessageText(messageText, "\n"),
        place: file && {
          file: file.fileName,
          start,
          end: start + length,
          line: at!.line + 1,
          column: at!.character + 1,
        },
      };
    });
  }

  fatalProblems(): Diagnostic[] {
    return this.#convert([
      ...this.#program.getConfigFileParsingDiagnostics(),
      ...this.#program.getSyntacticDiagnostics(),
    ]);
  }

  configFiles(): string[] {
    const config = this.#config.options.configFile as ts.TsConfigSourceFile | undefined;
    return [this.configPath, ...(config?.extendedSourceFiles ?? [])];
  }

  includes(): readonly string[] {
    return includesOf(this.#config.raw);
  }

  programProblems(): Diagnostic[] {
    return this.#convert([...this.#program.getOptionsDiagnostics(), ...this.#program.getGlobalDiagnostics()]);
  }

  typeProblems(files: readonly string[]): Diagnostic[] {
    const program = this.#program;
    const declares = this.#config.options.declaration ?? this.#config.options.composite;
    return files.flatMap((name) => {
      const file = program.getSourceFile(name);
      const found = program.getSemanticDiagnostics(file);
      return this.#convert(found.length === 0 && declares ? program.getDeclarationDiagnostics(file) : found);
    });
  }

  signatureOf(file: string): string | undefined {
    let signature: string | undefined;
    const keep = (path: string, text: string): void => void (path.endsWith(".map") || (signature = text));
    // The sixth parameter, which the compiler's own watch mode uses, asks for declarations whatever the options say.
    const args = [this.#program.getSourceFile(file), keep, undefined, true, undefined, true];
    const { diagnostics } = Reflect.apply(this.#program.emit, this.#program, args) as ts.EmitResult;
    return diagnostics.length === 0 ? signature : undefined;
  }

  update(changed: readonly string[]): void {
    this.#program = this.#create(new Map(), this.#program, changed);
    this.program = classicProgram(this.#compiler, this.#program);
  }

  emit(files: readonly string[], edited: ReadonlyMap<string, string>): OutputFile[] {
    return files.flatMap((file) => outputsOf(this.#program, file, edited.has(file)));
  }

  emitEdited(edited: ReadonlyMap<string, string>): OutputFile[] {
    if (edited.size === 0) return [];
    const enhanced = this.#create(edited, this.#program);
    const outputs = [...edited.keys()].flatMap((file) => outputsOf(enhanced, file, false));
    return outputs.filter(({ path }) => !isDeclarationOutput(path));
  }

  meanwhile<T>(task: () => T): () => T {
    return task;
  }

  close(): void {
    // Everything is in this process's memory.
  }
}
