import type { ModelProperty, ValidationIssue } from "../../model/index.js";
import { hiddenInput, html, type Html } from "../html.js";
import { TOKEN_FIELD } from "../http/csrf.js";
import { heading, outcomeNotice, page, recordTabs } from "../layout.js";
import { listPath, recordPath, visibleProperties, type Visit } from "../site.js";
import { relabelled, text } from "../texts.js";
import { ACTION_FIELD, COMPANIONS, isEditable } from "./draft.js";
import { controlId, renderField, type FormState } from "./fields.js";
import { fieldOf } from "./saving.js";
import { SEEN_FIELD, seenText } from "./snapshot.js";

function summary({ model, issues, changed }: FormState, shown: readonly ModelProperty[]): Html | undefined {
  if (changed)
    return html`<div class="notice warning" role="alert">
      <strong>${text("stale")}</strong> ${text("staleAdvice")}
    </div>`;
  if (issues.length === 0) return undefined;
  const line = (issue: ValidationIssue): Html => {
    const field = fieldOf(issue);
    if (model.properties.some(({ name, hidden }) => name === field && hidden))
      return html`${text("hiddenInvalid", issue.rule)}`;
    const message = relabelled(model.name, field, issue.message);
    return shown.some(({ name }) => name === field)
      ? html`<a href="#${controlId(field)}">${message}</a>`
      : html`${message}`;
  };
  return html`<div class="notice failure" role="alert">
    <strong>${text("invalid")}</strong>
    <ul>
      ${issues.map((issue) => html`<li>${line(issue)}</li>`)}
    </ul>
  </div>`;
}

/** The form for a new or a stored record. */
export async function formPage(visit: Visit, title: string, parts: Omit<FormState, "site">): Promise<Response> {
  const { site } = visit;
  const state = { site, ...parts };
  const { model, snapshot, issues, changed } = state;
  const { id } = snapshot;
  const shown = visibleProperties(model).filter((property) => id !== undefined || isEditable(property, snapshot));
  const fields = html`${await Promise.all(shown.map((property) => renderField(state, property)))}`;
  const uploads = shown.some((property) => property.type === "bytes" && isEditable(property, snapshot));
  // Enter presses a form's first button, which would else be the first picker's.
  const enter =
    String(fields).includes(`name="${COMPANIONS.find}`) &&
    html`<input
      class="offscreen"
      type="submit"
      name="${ACTION_FIELD}"
      value="enter"
      formnovalidate
      tabindex="-1"
      aria-hidden="true"
    />`;
  const content = html`${heading(visit, model, title)} ${id !== undefined && recordTabs(visit, model, id, "edit")}
    ${summary(state, shown) ?? outcomeNotice(visit)}
    <form
      class="card record"
      method="post"
      action="${id === undefined ? `${listPath(site, model)}/new` : recordPath(site, model, id)}"
      enctype="${uploads ? "multipart/form-data" : "application/x-www-form-urlencoded"}"
      autocomplete="off"
    >
      ${hiddenInput(TOKEN_FIELD, visit.token)} ${id !== undefined && hiddenInput(SEEN_FIELD, seenText(snapshot))}
      ${enter} ${fields}
      <div class="actions">
        <button class="primary" type="submit">${text("save")}</button>
        <a class="button" href="${listPath(site, model)}">${text("cancel")}</a>
      </div>
    </form>`;
  return page(visit, { title, model, content, status: changed ? 409 : issues.length > 0 ? 422 : 200 });
}
