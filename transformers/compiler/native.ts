/** TypeScript 7, whose compiler runs in a process of its own behind `typescript/sync`. */
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import type * as Ast from "typescript/ast";
import type * as Fs from "typescript/fs";
import type * as Api from "typescript/sync";
import { decodeText } from "../../packages/text/decode.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import { includesOf } from "./compiler.js";
import type { Compiler, Options, OutputFile, Program, SourceFile } from "./compiler.js";
import { IdleWork } from "./idle-work.js";
import type { Installation } from "./installation.js";
import { nativeChecker } from "./native-checker.js";
import { aligned } from "./native-text.js";

const ERROR = 1;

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

/** The compiler frees little during a build, so it is told to collect garbage less often, unless the user has a say. */
function startServer({ API }: typeof Api, cwd: string): Api.API {
  const chosen = process.env.GOGC;
  process.env.GOGC ??= "300";
  try {
    return new API({ cwd });
  } finally {
    if (chosen === undefined) delete process.env.GOGC;
  }
}

export class NativeCompiler implements Compiler {
  readonly version: string;
  program!: Program;
  readonly #installation: Installation;
  readonly #server: Api.API;
  readonly #idle = new IdleWork();
  readonly #config: Api.ParsedCommandLine;
  /** The tsconfig that the compiler knows the project by. */
  #opened: string;
  #snapshot!: Api.Snapshot;
  #project!: Api.Project;

  constructor(
    installation: Installation,
    readonly configPath: string,
    bundles: boolean,
  ) {
    const api = installation.require("typescript/sync") as typeof Api;
    this.version = installation.version;
    this.#installation = installation;
    this.#server = startServer(api, dirname(configPath));
    try {
      this.#opened = configPath;
      this.#config = this.#server.parseConfigFile(configPath);
      this.#adopt(
        this.#server.createSnapshot({ ...(!bundles && this.#withDeclaredReferences()), openProjects: [this.#opened] }),
      );
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /**
   * The API reads a referenced project's source, as an editor does, where `tsc` reads its declarations. Emitted code
   * must import what that project emitted, so it is opened through a tsconfig that exists in memory alone.
   */
  #withDeclaredReferences(): Pick<Api.CreateSnapshotParams, "fileSystem"> {
    const references = this.#config.projectReferences?.map(({ path }) => ({ path })) ?? [];
    if (references.length === 0) return {};
    const { createFileSystemLayer } = this.#installation.require("typescript/fs") as typeof Fs;
    const config = {
      extends: this.configPath,
      references,
      compilerOptions: { disableSourceOfProjectReferenceRedirect: true },
    };
    this.#opened = `${dirname(this.configPath)}/.enhance.tsconfig.json`;
    return { fileSystem: createFileSystemLayer([[this.#opened, JSON.stringify(config)]]) };
  }

  #adopt(snapshot: Api.Snapshot): void {
    const api = this.#installation.require("typescript/sync") as typeof Api;
    this.#snapshot = snapshot;
    const project = (this.#project = snapshot.getConfiguredProject(this.#opened)!);
    const { options } = project.parsedCommandLine;
    let fileNames: readonly string[] | undefined;
    this.program = {
      kinds: (this.#installation.require("typescript/ast") as typeof Ast).SyntaxKind,
      typeFlags: api.TypeFlags,
      symbolFlags: api.SymbolFlags,
      options: options as Options,
      strictNullChecks: options.strictNullChecks ?? options.strict ?? true,
      checker: nativeChecker(this.#server, project, api),
      fileNames: () => (fileNames ??= project.program.getSourceFileNames()),
      textOf: (file) => decodeText(readFileSync(file)),
      sourceFile: (file) => aligned(project.program.getSourceFile(file)!) as unknown as SourceFile,
    };
  }

  get #declares(): boolean {
    const { declaration, composite } = this.#project.parsedCommandLine.options;
    return declaration ?? composite ?? false;
  }

  configFiles(): string[] {
    return [this.configPath, ...this.#project.program.getConfigFileNames()];
  }

  includes(): readonly string[] {
    return includesOf(this.#config.raw);
  }

  fatalProblems(): Diagnostic[] {
    const { program } = this.#project;
    return convert([...program.getConfigFileParsingDiagnostics(), ...program.getSyntacticDiagnostics()]);
  }

  programProblems(): Diagnostic[] {
    return convert(this.#project.program.getProgramDiagnostics());
  }

  typeProblems(files: readonly string[]): Diagnostic[] {
    const { program } = this.#project;
    // Asked for the whole program, the compiler checks on every core.
    const some = files.length > this.program.fileNames().length / 2 ? undefined : files;
    const found = [...this.#idle.during(this.#server, () => program.getSemanticDiagnostics(some))];
    // Asking for these checks every file.
    if (!some) found.push(...program.getGlobalDiagnostics());
    const faulty = new Set(found.map(({ fileName }) => fileName));
    const declared = this.#declares ? program.getDeclarationDiagnostics(some) : [];
    return convert([...found, ...declared.filter(({ fileName }) => !faulty.has(fileName))]);
  }

  emit(files: readonly string[], edited: ReadonlyMap<string, string>): OutputFile[] {
    const { program, parsedCommandLine } = this.#project;
    const outputs = this.#declares
      ? outputsOf(program.getDeclarationEmit(files.filter((file) => !file.endsWith(".json"))))
      : [];
    if (parsedCommandLine.options.emitDeclarationOnly) return outputs;
    const plain = files.filter((file) => !edited.has(file));
    if (plain.length > 0)
      outputs.push(...outputsOf(this.#idle.during(this.#server, () => program.getJavaScriptEmit(plain))));
    return outputs;
  }

  emitEdited(edited: ReadonlyMap<string, string>): OutputFile[] {
    if (edited.size === 0 || this.program.options.emitDeclarationOnly) return [];
    const { createFileSystemLayer } = this.#installation.require("typescript/fs") as typeof Fs;
    const changed = [...edited.keys()];
    const fileSystem = createFileSystemLayer([...edited]);
    const snapshot = this.#idle.during(this.#server, () =>
      this.#snapshot.update({ fileSystem, fileNotifications: { changed }, ensurePrograms: true }),
    );
    const outputs = outputsOf(snapshot.getConfiguredProject(this.#opened)!.program.getJavaScriptEmit(changed));
    snapshot.dispose();
    return outputs;
  }

  signatureOf(file: string): string | undefined {
    const result = this.#project.program.getDeclarationEmit([file]);
    const output = outputsOf(result).find(({ path }) => !path.endsWith(".map"));
    return result.diagnostics.length === 0 ? (output?.content as string | undefined) : undefined;
  }

  update(changed: readonly string[]): void {
    const old = this.#snapshot;
    this.#adopt(old.update({ fileNotifications: { changed: [...changed] }, ensurePrograms: true }));
    old.dispose();
  }

  meanwhile<T>(task: () => T): () => T {
    return this.#idle.add(task);
  }

  close(): void {
    try {
      this.#server.close();
    } catch {
      // The process has already gone, as it has after Ctrl-C.
    }
  }
}
