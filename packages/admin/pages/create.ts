import { message, ValidationError, type ModelFactory } from "../../model/index.js";
import { draftOf, UNTOUCHED } from "../form/draft.js";
import type { FormState } from "../form/fields.js";
import { formPage } from "../form/form-page.js";
import { issuesOf, saveDraft } from "../form/saving.js";
import { snapshotOf } from "../form/snapshot.js";
import { redirect } from "../layout.js";
import { idOf, recordPath, type Visit } from "../site.js";
import { modelLabel, text } from "../texts.js";

function show(visit: Visit, state: Omit<FormState, "site">): Promise<Response> {
  return formPage(visit, text("newRecord", modelLabel(state.model.name)), state);
}

async function refuseTakenKey(model: ModelFactory, key: string | undefined): Promise<void> {
  const id = key ? idOf(model, key) : undefined;
  if (id === undefined || (await model.count({ where: { id } })) === 0) return;
  throw new ValidationError(model.name, [
    { key: "id", rule: "unique", message: message("validation.unique", message("id")) },
  ]);
}

export async function createPage(visit: Visit, model: ModelFactory): Promise<Response> {
  return show(visit, { model, snapshot: await snapshotOf(model, model.build(), false), draft: UNTOUCHED, issues: [] });
}

export async function createRecord(visit: Visit, model: ModelFactory, form: FormData): Promise<Response> {
  const record = model.build();
  const snapshot = await snapshotOf(model, record, false);
  const draft = await draftOf(model, form, snapshot, snapshot.digests);
  if (draft.finding !== undefined) return show(visit, { model, snapshot, draft, issues: [] });
  try {
    await refuseTakenKey(model, draft.edits.get("id")?.text);
    await saveDraft(model, record, snapshot, draft);
  } catch (error) {
    return show(visit, { model, snapshot, draft, issues: issuesOf(model, error) });
  }
  return redirect(recordPath(visit.site, model, record.id), "created");
}
