import { ConstraintError, ValidationError, type ModelFactory } from "../../model/index.js";
import { storedValue } from "../form/fields.js";
import { changedSince, SEEN_FIELD, seenIn, seenText, snapshotOf } from "../form/snapshot.js";
import { hiddenInput, html, type Html } from "../html.js";
import { TOKEN_FIELD } from "../http/csrf.js";
import { heading, page, recordTabs, redirect } from "../layout.js";
import { existing, findRecord, labelOf } from "../records.js";
import {
  isRelation,
  listPath,
  ownProperties,
  recordPath,
  targetOf,
  visibleProperties,
  type Id,
  type Visit,
} from "../site.js";
import { fieldLabel, text } from "../texts.js";

/** Asks, or asks again under a `notice` that says why nothing was deleted. */
export async function deletePage(visit: Visit, model: ModelFactory, id: Id, notice?: Html): Promise<Response> {
  const { site } = visit;
  const record = existing(await findRecord(model, id));
  const snapshot = await snapshotOf(model, record);
  const dependants: Html[] = [];
  for (const property of visibleProperties(model).filter(({ cascade }) => cascade)) {
    if ((await model.relatedIds(property.name, [id])).get(id)!.length === 0) continue;
    dependants.push(
      html`<li>
        ${fieldLabel(model.name, property.name)}: ${await storedValue({ site, model, snapshot }, property)}
      </li>`,
    );
  }
  const label = labelOf(model, record);
  const content = html`${heading(visit, model, label)} ${recordTabs(visit, model, id, "delete")} ${notice}
    <form class="card record" method="post" action="${recordPath(site, model, id, "delete")}">
      ${hiddenInput(TOKEN_FIELD, visit.token)} ${hiddenInput(SEEN_FIELD, seenText(snapshot))}
      <h2>${text("confirm", label)}</h2>
      <p>${text("permanent")} ${dependants.length > 0 && text("cascade")}</p>
      ${
        dependants.length > 0 &&
        html`<ul>
          ${dependants}
        </ul>`
      }
      <div class="actions">
        <button class="danger" type="submit">${text("delete")}</button>
        <a class="button" href="${recordPath(site, model, id)}">${text("cancel")}</a>
      </div>
    </form>`;
  return page(visit, { title: text("confirm", label), model, content, status: notice && 409 });
}

/** A link to the records that stand in the way, where they have pages and refer to this one directly. */
function referrersLink(
  { site }: Visit,
  model: ModelFactory,
  id: Id,
  error: ConstraintError | ValidationError,
): Html | undefined {
  const owner = [...site.models.keys()].find(({ name }) => name === error.model);
  const property = owner && ownProperties(owner).find(({ name }) => name === error.field);
  if (!property || !isRelation(property) || targetOf(property) !== model) return undefined;
  return html`<a href="${listPath(site, owner, { by: property.name, id })}">${text("referrers")}</a>`;
}

export async function deleteRecord(visit: Visit, model: ModelFactory, id: Id, form: FormData): Promise<Response> {
  let notice: Html;
  try {
    const deleted = await model.withLock(id, async (found) => {
      const record = existing(found);
      if (changedSince(seenIn(form), await snapshotOf(model, record)).length > 0) return false;
      await record.delete();
      return true;
    });
    if (deleted) return redirect(listPath(visit.site, model), "deleted");
    notice = html`<p class="notice warning" role="alert">${text("staleDelete")}</p>`;
  } catch (error) {
    if (!(error instanceof ConstraintError || error instanceof ValidationError)) throw error;
    notice = html`<p class="notice failure" role="alert">
      <strong>${text("refused")}</strong> ${error.message} ${referrersLink(visit, model, id, error)}
    </p>`;
  }
  return deletePage(visit, model, id, notice);
}
