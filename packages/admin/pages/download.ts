import type { ModelFactory } from "../../model/index.js";
import { Refusal } from "../http/refusal.js";
import { existing, valueOf } from "../records.js";
import { ownProperties, type Id } from "../site.js";

/** A field holds no file name, so the first bytes suggest an ending under which the file opens. */
const SIGNATURES = { "\x89PNG": ".png", "\xff\xd8\xff": ".jpg", GIF8: ".gif", "%PDF": ".pdf" };

/** Always an attachment of no known type, so that a browser never runs what someone uploaded. */
export async function download(model: ModelFactory, id: Id, field: string): Promise<Response> {
  const property = ownProperties(model).find(({ name, type }) => name === field && type === "bytes");
  const bytes = property && valueOf(existing(await model.findById(id)), property);
  if (!(bytes instanceof Uint8Array)) throw new Refusal(404, "noPage");
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  const ending = Object.entries(SIGNATURES).find(([signature]) => start.startsWith(signature))?.[1] ?? ".bin";
  const name = `${model.table}-${id}-${field}`.replace(/[^\w-]/g, "_") + ending;
  return new Response(bytes as Uint8Array<ArrayBuffer>, {
    headers: { "content-type": "application/octet-stream", "content-disposition": `attachment; filename="${name}"` },
  });
}
