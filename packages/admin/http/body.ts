import { Refusal } from "./refusal.js";

/** Reads a posted form, and no more than `limit` bytes of it. A body of another type gives an empty form. */
export async function readForm(request: Request, limit: number): Promise<FormData> {
  if (Number(request.headers.get("content-length")) > limit) throw new Refusal(413, "tooLarge", limit);
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  const damaged = (): never => {
    throw new Refusal(400, "badForm");
  };
  const reader = request.body?.getReader();
  for (let size = 0; reader;) {
    const { done, value } = await reader.read().catch(damaged);
    if (done) break;
    if ((size += value.length) > limit) throw new Refusal(413, "tooLarge", limit);
    chunks.push(value);
  }
  const type = request.headers.get("content-type") ?? "";
  if (!/^(application\/x-www-form-urlencoded|multipart\/form-data)\s*(;|$)/i.test(type)) return new FormData();
  return new Response(Buffer.concat(chunks), { headers: { "content-type": type } }).formData().catch(damaged);
}

/** The text values under `name`. A file in their place is refused. */
export function textsIn(form: FormData, name: string): string[] {
  const values = form.getAll(name);
  if (values.every((value) => typeof value === "string")) return values;
  throw new Refusal(400, "badParameter", name);
}
