import type { ModelFactory } from "../../model/index.js";
import { draftOf, UNTOUCHED } from "../form/draft.js";
import type { FormState } from "../form/fields.js";
import { formPage } from "../form/form-page.js";
import { issuesOf, saveDraft } from "../form/saving.js";
import { changedSince, seenIn, snapshotOf } from "../form/snapshot.js";
import { redirect, type Outcome } from "../layout.js";
import { existing, findRecord, labelOf } from "../records.js";
import { recordPath, type Id, type Visit } from "../site.js";

export async function editPage(visit: Visit, model: ModelFactory, id: Id): Promise<Response> {
  const record = existing(await findRecord(model, id));
  const snapshot = await snapshotOf(model, record);
  return formPage(visit, labelOf(model, record), { model, snapshot, draft: UNTOUCHED, issues: [] });
}

/** The check for a stale form and the write share one lock, so they need no `@Version`. */
export async function updateRecord(visit: Visit, model: ModelFactory, id: Id, form: FormData): Promise<Response> {
  let state: Omit<FormState, "site"> | undefined;
  try {
    const outcome = await model.withLock(id, async (found): Promise<Outcome | undefined> => {
      const record = existing(found);
      const seen = seenIn(form);
      const snapshot = await snapshotOf(model, record);
      const draft = await draftOf(model, form, snapshot, seen);
      const changed = changedSince(seen, snapshot);
      state = { model, snapshot, draft, issues: [] };
      // A picker that took the focus would scroll the warning out of sight.
      if (changed.length > 0) state = { ...state, changed, draft: { ...draft, finding: undefined } };
      if (state.changed || draft.finding !== undefined) return undefined;
      if (draft.edits.size === 0) return "unchanged";
      await saveDraft(model, record, snapshot, draft);
      return "saved";
    });
    if (outcome) return redirect(recordPath(visit.site, model, id), outcome);
  } catch (error) {
    if (!state) throw error;
    state = { ...state, issues: issuesOf(model, error) };
  }
  return formPage(visit, labelOf(model, existing(await findRecord(model, id))), state!);
}
