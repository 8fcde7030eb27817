import { html } from "../html.js";
import { page } from "../layout.js";
import { listPath, type Visit } from "../site.js";
import { digits, modelLabel, text } from "../texts.js";

export async function startPage(visit: Visit): Promise<Response> {
  const { site } = visit;
  const cards = [...site.models.keys()].map(async (model) => {
    const [path, label] = [listPath(site, model), modelLabel(model.name)];
    return html`<li class="card">
      <a class="model" href="${path}">${label} <strong>${digits(await model.count())}</strong></a>
      <a class="button" href="${path}/new" aria-label="${text("newRecord", label)}">${text("new")}</a>
    </li>`;
  });
  const content = html`<h1>${text("models")}</h1>
    <ul class="models">
      ${await Promise.all(cards)}
    </ul>`;
  return page(visit, { title: text("models"), content });
}
