import type { FileDescription, ModelDescription } from "../description.js";
import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Enhancement } from "../enhance/enhance.js";
import { checkAnnotations, checkPlainClass } from "./annotations.js";
import { checkFields } from "./fields.js";
import { checkNames } from "./names.js";
import type { Kept, Project } from "./project.js";
import { QueryChecker, type CheckedQuery } from "./queries.js";
import { checkRules } from "./rules.js";

interface CheckedCalls {
  readonly diagnostics: Diagnostic[];
  readonly queries: CheckedQuery[];
}

// For watch mode. With plugins each build works on copies of the descriptions, and so finds nothing here.
const checkedModels: Kept<ModelDescription, Diagnostic[]> = new WeakMap();
const checkedFiles: Kept<FileDescription, CheckedCalls> = new WeakMap();

function checkModel(project: Project, model: ModelDescription): Diagnostic[] {
  return project.recall(checkedModels, model, () => [
    ...checkAnnotations(project, model),
    ...checkFields(project, model),
    ...checkRules(model),
  ]);
}

function checkCalls(
  project: Project,
  file: FileDescription,
  sound: boolean,
  overridden: QueryChecker["overridden"],
): CheckedCalls {
  const work = (): CheckedCalls => {
    const checker = new QueryChecker(project, sound, overridden);
    return { diagnostics: file.finderCalls.flatMap((call) => checker.check(call)), queries: checker.queries };
  };
  return sound ? project.recall(checkedFiles, file, work) : work();
}

/** Checks the models as the enhancers left them, then the queries against the models. */
export function check(
  project: Project,
  { files, models }: Enhancement,
  root: string,
): { diagnostics: Diagnostic[]; queries: CheckedQuery[] } {
  const diagnostics = files.flatMap(({ classes }) => classes.flatMap(checkPlainClass));
  // In a model that is wrong, right names and queries could look wrong too.
  const faulty = new Set<string>();
  for (const model of project.models) {
    const found = checkModel(project, model);
    if (hasErrors(found)) for (const { id } of [model, ...project.descendantsOf(model)]) faulty.add(id);
    diagnostics.push(...found);
  }
  diagnostics.push(
    ...checkNames(
      project,
      project.concrete.filter(({ id }) => !faulty.has(id)),
      root,
    ),
  );

  const customised = new Map(models.map(({ description, customised: members }) => [description.id, members]));
  const overridden = (model: ModelDescription, member: string): boolean =>
    model.members.includes(member) || [model.id, ...model.bases].some((id) => customised.get(id)?.includes(member));
  const results = files.map((file) => checkCalls(project, file, faulty.size === 0, overridden));
  return {
    diagnostics: [...diagnostics, ...results.flatMap((result) => result.diagnostics)],
    queries: results.flatMap((result) => result.queries),
  };
}
