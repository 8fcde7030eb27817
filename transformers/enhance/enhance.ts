import type { FileEdits } from "../apply/edits.js";
import type { ModelDescription, Place } from "../description.js";
import { diagnostic, type Diagnostic } from "../diagnostics/diagnostic.js";
import { BUILT_IN_ENHANCERS } from "../enhancers/index.js";
import type { FileReading } from "../read/read.js";
import type { ConfiguredEnhancer } from "../settings/settings.js";
import { ClassEditor, type Injection } from "./class-editor.js";
import { FileEditor, type ImportStyle, type Turn } from "./file-editor.js";

export interface EnhancedModel {
  /** With the annotations that enhancers added. */
  readonly description: ModelDescription;
  readonly injections: readonly Injection[];
  /** Members that a plugin added or wrapped. */
  readonly customised: readonly string[];
}

export interface Enhancement {
  readonly files: readonly FileReading[];
  readonly models: readonly EnhancedModel[];
  /** For each file that changes. */
  readonly edits: ReadonlyMap<string, FileEdits>;
  readonly diagnostics: readonly Diagnostic[];
}

/** The project's enhancers and the built-in ones, in the order in which they run. At equal priority the project's go first. */
export function inOrder(configured: readonly ConfiguredEnhancer[]): ConfiguredEnhancer[] {
  const all = [...configured, ...BUILT_IN_ENHANCERS.map((enhancer) => ({ enhancer, options: {} }))];
  return all.toSorted((a, b) => (a.enhancer.priority ?? 1000) - (b.enhancer.priority ?? 1000));
}

/** Runs one hook, and turns whatever goes wrong in it into a diagnostic. */
export function guarded<T>(
  enhancer: string,
  subject: string,
  place: Partial<Place> | undefined,
  diagnostics: Diagnostic[],
  hook: () => T,
): T | undefined {
  try {
    const result = hook();
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new Error("it returned a promise, and hooks are synchronous.");
  } catch (error) {
    diagnostics.push(
      diagnostic("enhancerThrew", place, {
        enhancer,
        subject,
        error: error instanceof Error ? error.message : String(error),
      }),
    );
    return undefined;
  }
}

/** Each enhancer sees every class before the next one starts. */
function enhanceTogether(
  files: readonly FileReading[],
  configured: readonly ConfiguredEnhancer[],
  imports: ImportStyle,
): Enhancement {
  const turn: Turn = { enhancer: "", trusted: false, builtInsDone: false, over: false, diagnostics: [], imports };
  const fileEditors = files.map((file) => new FileEditor(file, turn));
  const byId = new Map<string, ClassEditor>();
  const classEditors = fileEditors.flatMap((editor) => [
    ...editor.file.models.map((model) => new ClassEditor(model, true, editor, byId)),
    ...editor.file.classes.map((type) => new ClassEditor(type, false, editor, byId)),
  ]);
  for (const editor of classEditors) byId.set(editor.type.id, editor);
  const basesFirst = classEditors.toSorted((a, b) => a.type.bases.length - b.type.bases.length);

  for (const { enhancer, options } of inOrder(configured)) {
    turn.enhancer = enhancer.name;
    turn.trusted = BUILT_IN_ENHANCERS.includes(enhancer);
    for (const editor of basesFirst) {
      const { type, isModel } = editor;
      guarded(enhancer.name, type.name, type.place, turn.diagnostics, () =>
        isModel
          ? enhancer.enhanceModel?.(type as ModelDescription, editor, options)
          : enhancer.enhanceClass?.(type, editor, options),
      );
    }
    for (const editor of enhancer.enhanceFile ? fileEditors : []) {
      guarded(enhancer.name, "this file", { file: editor.file.file }, turn.diagnostics, () =>
        enhancer.enhanceFile!(editor.file, editor, options),
      );
    }
    turn.builtInsDone ||= turn.trusted;
  }

  // What remains to be parsed is the plugins'.
  turn.trusted = false;
  for (const editor of classEditors) editor.close();
  turn.over = true;
  const models = classEditors
    .filter(({ isModel }) => isModel)
    .map((editor) => ({
      description: editor.type as ModelDescription,
      injections: editor.injections,
      customised: editor.customised(),
    }));
  const changed = fileEditors.filter(({ edits }) => edits.length > 0);
  return {
    files,
    models,
    edits: new Map(changed.map(({ file, edits }) => [file.file, { text: file.text, edits }])),
    diagnostics: turn.diagnostics,
  };
}

/** For watch mode. A reading belongs to one compiler, and so to one style of imports. */
const earlier = new WeakMap<FileReading, Enhancement>();

/** The second phase: from descriptions to edits. */
export function enhance(
  readings: readonly FileReading[],
  configured: readonly ConfiguredEnhancer[],
  imports: ImportStyle,
): Enhancement {
  // Plugins add annotations, which reach other files, and a reading may be kept for the next build.
  const copy = (file: FileReading): FileReading => ({
    ...file,
    models: structuredClone(file.models),
    classes: structuredClone(file.classes),
  });
  if (configured.length > 0) return enhanceTogether(readings.map(copy), configured, imports);
  // What the built-in enhancers do to a file depends on that file's reading alone.
  const parts = readings.map(
    (file) => earlier.get(file) ?? earlier.set(file, enhanceTogether([file], [], imports)).get(file)!,
  );
  return {
    files: readings,
    models: parts.flatMap(({ models }) => models),
    edits: new Map(parts.flatMap(({ edits }) => [...edits])),
    diagnostics: parts.flatMap(({ diagnostics }) => diagnostics),
  };
}
