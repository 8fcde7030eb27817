import type { ModelFactory } from "../../model/index.js";
import { attributes, hiddenInput, html, type Html } from "../html.js";
import { recordPath, type Site } from "../site.js";
import { text } from "../texts.js";
import type { FormField } from "./controls.js";
import { COMPANIONS, type Draft } from "./draft.js";
import type { Snapshot } from "./snapshot.js";

/** Base64 adds a third, and the rest of the form needs room too. */
const KEPT_SHARE = 0.6;

/** Whether the draft's uploads fit into the next request as hidden inputs. */
export function keepsUploads(site: Site, { edits }: Draft): boolean {
  const size = [...edits.values()].reduce((sum, { upload }) => sum + (upload?.bytes.length ?? 0), 0);
  return size <= site.maxBodyBytes * KEPT_SHARE;
}

export function downloadLink(
  site: Site,
  model: ModelFactory,
  { id, values }: Snapshot,
  name: string,
): Html | undefined {
  const bytes = values.get(name);
  if (id === undefined || !(bytes instanceof Uint8Array)) return undefined;
  return html`<span
    ><a href="${recordPath(site, model, id, "download", name)}">${text("download")}</a>
    <span class="muted">${text("bytes", bytes.length)}</span></span
  >`;
}

export function uploadControl(
  site: Site,
  model: ModelFactory,
  field: FormField,
  snapshot: Snapshot,
  draft: Draft,
): Html {
  const { name, nullable } = field.property;
  const { upload } = draft.edits.get(name) ?? {};
  const link = downloadLink(site, model, snapshot, name);
  const removal = attributes({ name: COMPANIONS.remove + name, checked: upload === null });
  const remover =
    nullable && (link || upload) && html`<label><input type="checkbox" ${removal} /> ${text("removeFile")}</label>`;
  const carried =
    upload &&
    (keepsUploads(site, draft)
      ? html`${hiddenInput(COMPANIONS.kept + name, Buffer.from(upload.bytes).toString("base64url"))}
          ${hiddenInput(COMPANIONS.keptName + name, upload.name)}
          <p class="hint">${text("keptFile", upload.name)}</p>`
      : html`<p class="error">${text("lostFile", upload.name)}</p>`);
  return html`<input
      type="file"
      ${field.attributes}
    />${(link || remover) && html`<div class="row">${link}${remover}</div>`}${carried}`;
}
