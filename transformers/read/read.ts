import type { Node, Program, SourceFile } from "../compiler/compiler.js";
import type { ClassDescription, FileDescription, ModelDescription, Span } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import { isDeclarationFile } from "../paths.js";
import { CALL_PATTERN, Calls, type Site } from "./calls.js";
import { Classes } from "./classes.js";
import { Foresight } from "./foresight.js";
import { decoratorsIn } from "./members.js";
import { spanOf } from "./syntax.js";

export interface FileReading extends FileDescription {
  readonly diagnostics: readonly Diagnostic[];
}

export interface ProjectReading {
  /** The files that have something to enhance or check, sorted. */
  readonly files: readonly FileReading[];
  /** Models from packages, as far as their declarations tell. */
  readonly externals: readonly ModelDescription[];
}

interface Scan {
  readonly file: string;
  readonly source: SourceFile;
  readonly nodes: Node[];
  readonly sites: Site[];
}

/** Where the text may hold a model, an annotation or a call of ours. Fetching a tree is the slow part on TypeScript 7. */
function offsetsIn(text: string): number[] {
  const classes = /\bextends\b|@/.test(text) ? [...text.matchAll(/\bclass\b/g)] : [];
  return [...classes, ...text.matchAll(CALL_PATTERN)].map((match) => match.index).toSorted((a, b) => a - b);
}

/** Turns source files into descriptions. It serves one state of one program. */
export class Reader {
  readonly #program: Program;
  readonly #classes: Classes;
  readonly #calls: Calls;

  constructor(program: Program, root: string) {
    this.#program = program;
    this.#classes = new Classes(program, root);
    this.#calls = new Calls(this.#classes);
  }

  /** The program's own source files, sorted. */
  sourceFiles(): string[] {
    return this.#program
      .fileNames()
      .filter((file) => !isDeclarationFile(file) && !file.endsWith(".json"))
      .toSorted();
  }

  /** The classes and calls of a file that may be ours. */
  #scan(file: string): Scan | undefined {
    const text = this.#program.textOf(file);
    const offsets = offsetsIn(text);
    if (offsets.length === 0) return undefined;
    const { syntax } = this.#classes;
    const source = this.#program.sourceFile(file);
    const nodes: Node[] = [];
    const calls: Node[] = [];
    // The file may have been saved again since the compiler read it.
    syntax.visitAt(source, text === source.text ? offsets : offsetsIn(source.text), (node) => {
      if (syntax.isClass(node)) nodes.push(node);
      else if (node.kind === syntax.kinds.CallExpression) calls.push(node);
    });
    return { file, source, nodes, sites: this.#calls.sitesOf(calls) };
  }

  /** Undefined for a file that has nothing of ours. */
  #describe({ file, source, nodes, sites }: Scan): FileReading | undefined {
    const { syntax, annotations, identities } = this.#classes;
    const { kinds } = syntax;
    const diagnostics: Diagnostic[] = [];
    const erased: Span[] = [];
    const models: ModelDescription[] = [];
    const classes: ClassDescription[] = [];
    for (const node of nodes) {
      const before = erased.length;
      const isModel = this.#classes.isModel(node) && !identities.referenceTo(node).external;
      for (const decorator of decoratorsIn(syntax, node)) {
        const decoration = annotations.decorationOf(decorator);
        if (decoration === "stored") diagnostics.push(diagnostic("storedAnnotation", syntax.placeOf(decorator)));
        else if (decoration !== "foreign") erased.push(spanOf(decorator));
        // What `enhance adopt` leaves would otherwise be stored as a plain field, under another name or in another form.
        else if (isModel && annotations.originOf(decorator).module === "typeorm")
          diagnostics.push(diagnostic("typeormDecorator", syntax.placeOf(decorator)));
      }
      if (isModel) models.push(this.#classes.describeModel(node));
      else if (erased.length > before) classes.push(this.#classes.describeClass(node));
      else continue;
      for (const { annotation, place } of this.#classes.membersOf(node).strays) {
        const remedy = "Move it to an instance field, a method or the class.";
        diagnostics.push(diagnostic("misplaced", annotation.place, { annotation: annotation.name, place, remedy }));
      }
    }

    const { finderCalls, validationCalls } = this.#calls.read(sites);
    if (models.length + classes.length + finderCalls.length + validationCalls.length + diagnostics.length === 0)
      return undefined;
    const isDirective = (statement: Node): boolean =>
      statement.kind === kinds.ExpressionStatement && statement.expression.kind === kinds.StringLiteral;
    const importsAt = source.statements.find((statement) => !isDirective(statement))!.getStart();
    return {
      file,
      text: source.text,
      models,
      classes,
      finderCalls,
      validationCalls,
      annotations: erased,
      importsAt,
      diagnostics,
    };
  }

  readFiles(files: readonly string[]): FileReading[] {
    const { syntax, annotations } = this.#classes;
    const scans = files.flatMap((file) => this.#scan(file) ?? []);
    const classes = scans.flatMap(({ nodes }) => nodes);
    annotations.prepare(classes.flatMap((node) => decoratorsIn(syntax, node)));
    if (this.#program.checker.foresee) {
      const foresight = new Foresight(this.#program);
      foresight.classes(classes.filter((node) => node.kind === syntax.kinds.ClassDeclaration && syntax.baseOf(node)));
      const sites = scans.flatMap((scan) => scan.sites);
      this.#calls.foresee(sites, foresight);
    }
    return scans.flatMap((scan) => this.#describe(scan) ?? []);
  }

  /** The external models that the files read so far refer to, and those that they refer to in turn. */
  externals(): ModelDescription[] {
    const models: ModelDescription[] = [];
    for (const node of this.#classes.externals) models.push(this.#classes.describeModel(node));
    return models;
  }
}

/** The first phase: from a compiler to plain data. */
export function read(program: Program, root: string): ProjectReading {
  const reader = new Reader(program, root);
  const files = reader.readFiles(reader.sourceFiles());
  return { files, externals: reader.externals() };
}
