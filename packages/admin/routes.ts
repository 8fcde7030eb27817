import { Refusal } from "./http/refusal.js";
import { createPage, createRecord } from "./pages/create.js";
import { deletePage, deleteRecord } from "./pages/delete.js";
import { download } from "./pages/download.js";
import { editPage, updateRecord } from "./pages/edit.js";
import { historyPage } from "./pages/history.js";
import { listPage } from "./pages/list.js";
import { startPage } from "./pages/start.js";
import { idInPath, type Visit } from "./site.js";

interface Route {
  readonly get: () => Promise<Response>;
  readonly post?: (form: FormData) => Promise<Response>;
}

function segmentsOf(base: string, path: string): string[] {
  if (path !== base && !path.startsWith(`${base}/`)) throw new Refusal(404, "noPage");
  try {
    return path.slice(base.length).replace(/\/$/, "").split("/").slice(1).map(decodeURIComponent);
  } catch {
    throw new Refusal(404, "noPage");
  }
}

export async function routeOf(visit: Visit, path: string): Promise<Route> {
  const segments = segmentsOf(visit.site.base, path);
  const [table, key, action, field] = segments;
  if (segments.length === 0) return { get: () => startPage(visit) };
  const model = [...visit.site.models.keys()].find((candidate) => candidate.table === table);
  if (!model) throw new Refusal(404, "noPage");
  await model.loadTargets();
  if (segments.length === 1) return { get: () => listPage(visit, model) };
  if (segments.length === 2 && key === "new")
    return { get: () => createPage(visit, model), post: (form) => createRecord(visit, model, form) };

  const id = idInPath(model, key);
  if (id === undefined) throw new Refusal(404, "noRecord");
  if (segments.length === 2)
    return { get: () => editPage(visit, model, id), post: (form) => updateRecord(visit, model, id, form) };
  if (segments.length === 3 && action === "delete")
    return { get: () => deletePage(visit, model, id), post: (form) => deleteRecord(visit, model, id, form) };
  if (segments.length === 3 && action === "history") return { get: () => historyPage(visit, model, id) };
  if (segments.length === 4 && action === "download") return { get: () => download(model, id, field) };
  throw new Refusal(404, "noPage");
}
