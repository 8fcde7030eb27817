import { hasErrors, type Diagnostic } from "../diagnostics/diagnostic.js";
import type { Enhancement } from "../enhance/enhance.js";
import { checkAnnotations, checkPlainClass } from "./annotations.js";
import { checkFields } from "./fields.js";
import { checkNames } from "./names.js";
import type { Project } from "./project.js";
import { QueryChecker, type CheckedQuery } from "./queries.js";
import { checkRules } from "./rules.js";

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
    const found = [...checkAnnotations(project, model), ...checkFields(project, model), ...checkRules(model)];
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
  const checker = new QueryChecker(
    project,
    faulty.size === 0,
    (model, member) =>
      model.members.includes(member) || [model.id, ...model.bases].some((id) => customised.get(id)?.includes(member)),
  );
  for (const { finderCalls } of files) for (const call of finderCalls) diagnostics.push(...checker.check(call));
  return { diagnostics, queries: checker.queries };
}
