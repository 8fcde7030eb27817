/** Converts TypeORM entities to models. It only reads; the caller writes. This folder loads ts-morph, so import it on demand. */
import { existsSync, readFileSync } from "node:fs";
import fastGlob from "fast-glob";
import { Project, ts, type SourceFile } from "ts-morph";
import { compareText } from "../diagnostics/diagnostic.js";
import { readEditable } from "../editable-text.js";
import { rewriteClass } from "./class-rewrite.js";
import { nameOf, readEntities } from "./entities.js";
import { applyField } from "./field-plan.js";
import { findingAt, type Finding } from "./findings.js";
import { finishImports } from "./imports.js";
import { planProperties } from "./members.js";
import { SourceEdits } from "./source-edits.js";

export interface ChangedFile {
  readonly path: string;
  readonly before: string;
  readonly after: string;
  /** `after` in the file's own encoding. */
  readonly bytes: Buffer;
}

export interface Adoption {
  readonly entities: number;
  readonly files: readonly ChangedFile[];
  readonly findings: readonly Finding[];
}

/** The nearest tsconfig supplies `paths`. Its errors do not matter here, and it may be written for another compiler. */
function openProject(near: string): Project {
  const config = ts.findConfigFile(near, existsSync);
  const compilerOptions = { types: [], strictNullChecks: true, target: ts.ScriptTarget.ES2022 };
  const options = { compilerOptions, skipAddingFilesFromTsConfig: true };
  try {
    return new Project({ ...options, tsConfigFilePath: config });
  } catch {
    return new Project(options);
  }
}

function syntaxErrorIn(file: SourceFile): Finding | undefined {
  const [error] = file.getProject().getProgram().getSyntacticDiagnostics(file);
  if (!error) return undefined;
  const message = `The file does not parse: ${ts.flattenDiagnosticMessageText(error.compilerObject.messageText, " ")}`;
  return { kind: "left", file: file.getFilePath(), line: error.getLineNumber() ?? 1, message };
}

/** These settings of a data source change every name, and no entity shows it. */
function namingSettingsUnder(directory: string): Finding[] {
  const ignore = ["**/node_modules/**", "**/dist/**", "**/build/**"];
  const options = { cwd: directory, absolute: true, ignore, suppressErrors: true, followSymbolicLinks: false, deep: 6 };
  return fastGlob.sync(["**/*.{ts,mts,cts}", "**/ormconfig.*"], options).flatMap((file): Finding[] => {
    const text = readFileSync(file, "utf8");
    const found = /\b(namingStrategy|entityPrefix)"?\s*:/.exec(text);
    if (!found) return [];
    const message = `${found[1]} is not applied: the models have TypeORM's default names. Correct those that it changes.`;
    return [{ kind: "note", file, line: text.slice(0, found.index).split("\n").length, message }];
  });
}

export function adoptTypeorm(paths: readonly string[], directory: string): Adoption {
  const project = openProject(paths[0]);
  const sources = paths.map((path) => {
    const source = readEditable(path);
    const file = project.createSourceFile(path, source.text, { overwrite: true });
    return { path, source, file, edits: new SourceEdits(source.text, source.lineEnd) };
  });
  const findings = sources.flatMap(({ file }) => syntaxErrorIn(file) ?? []);
  const parsed = sources
    .map(({ file }) => file)
    .filter((file) => !findings.some((it) => it.file === file.getFilePath()));
  const entities = readEntities(parsed, findings);
  const plans = planProperties(entities, findings);

  const files = sources.flatMap(({ path, source, file, edits }): ChangedFile[] => {
    const own = entities.filter(({ node }) => node.getSourceFile() === file);
    for (const entity of own) {
      rewriteClass(entity, { entities, plans, findings }, edits);
      for (const plan of entity.node.getProperties().flatMap((property) => plans.get(property) ?? [])) {
        applyField(plan, edits);
        const subject = `${entity.name}.${nameOf(plan.property)}`;
        findings.push(...plan.notes.map((note) => findingAt("note", plan.property, `${subject}: ${note}`)));
      }
    }
    if (edits.toString() === source.text) return [];
    const after = finishImports(file, edits.toString(), source.lineEnd);
    return [{ path, before: source.text, after, bytes: source.encode(after) }];
  });
  if (files.length > 0) findings.push(...namingSettingsUnder(directory));
  return {
    entities: entities.filter(({ table }) => table).length,
    files,
    findings: findings.toSorted((a, b) => compareText(a.file, b.file) || a.line - b.line),
  };
}
