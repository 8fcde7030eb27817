/** The other modules of the generated project: four for each model, each with eight finder calls among ordinary code. */
import { modelPath, parentOf } from "./models.js";

const service = (M, P) => `import { required, type Page } from "../shared.js";

export async function get(id: number): Promise<${M}> {
  return required(await ${M}.findById(id), "record");
}

export function withCode(code: string): Promise<${M} | null> {
  return ${M}.find("byCode", code.toUpperCase()).first();
}

export async function list(status: ${M}["status"], page = 1): Promise<Page<${M}>> {
  const items = await ${M}.find("byStatusAndActive", status, true).orderBy("name").page(page, 25).fetch();
  return { items, total: await ${M}.count("byStatusAndActive", status, true) };
}

export async function move(id: number, parentCode: string): Promise<string> {
  const parent = required(await ${P}.find("code", parentCode).first(), "parent");
  const siblings = await ${M}.find("byParentOrderByNameDesc", parent).fetch();
  const twin = siblings.find((sibling) => sibling.id === id);
  return twin ? twin.name : \`\${parent.name}: \${siblings.length}\`;
}

export async function suggest(text: string): Promise<string[]> {
  const found = await ${M}.find("byNameIlike", \`\${text}%\`).limit(10).fetch();
  return found.map(({ name }) => name);
}

export function purge(before: Date): Promise<number> {
  return ${M}.delete("status = 'closed' and createdAt < ?1", before);
}
`;

const reports = (M, P) => `import { between, gte, oneOf } from "model-enhancer";

export interface Summary {
  open: number;
  stocked: number;
  parents: number;
  byMonth: Map<string, number>;
}

function monthOf(date: Date): string {
  return date.toISOString().slice(0, 7);
}

export async function summarise(from: Date, to: Date): Promise<Summary> {
  const byMonth = new Map<string, number>();
  for await (const record of ${M}.find("byCreatedAtBetween", from, to)) {
    const month = monthOf(record.createdAt);
    byMonth.set(month, (byMonth.get(month) ?? 0) + record.quantity);
  }
  byMonth.delete(monthOf(new Date()));
  const [open, stocked, parents] = await Promise.all([
    ${M}.count({ status: oneOf<${M}["status"]>(["draft", "open"]), active: true }),
    ${M}.count("quantity > ? and description is not null", 0),
    ${P}.count(),
  ]);
  return { open, stocked, parents, byMonth };
}

export async function ranking(minimum: number): Promise<string> {
  const top = await ${M}.find({ quantity: gte(minimum) }).orderBy("quantity desc, name").limit(5).fetch();
  const newest = await ${M}.find("order by createdAt desc").first();
  return top.map((record) => \`\${record.code}\\t\${record.quantity}\${record.id === newest?.id ? " (new)" : ""}\`).join("\\n");
}

export async function share(parentName: string, low: number, high: number): Promise<number> {
  const all = await ${M}.count("parent.name", parentName);
  return all === 0 ? 0 : (await ${M}.count({ quantity: between(low, high) })) / all;
}
`;

const routes = (M, P, { indexed }) => `import { get, list } from "./SERVICE.js";

type Handler = (params: URLSearchParams) => Promise<unknown>;

const text = (params: URLSearchParams, name: string): string => params.get(name) ?? "";
const whole = (params: URLSearchParams, name: string): number => Number.parseInt(text(params, name), 10) || 0;

export const routes: Record<string, Handler> = {
  show: (params) => get(whole(params, "id")),
  open: (params) => list("open", whole(params, "page")),
  all: () => ${M}.findAll(),
  parent: (params) => ${P}.findById(whole(params, "parent")),
  search: (params) => ${M}.${indexed ? "search(" : 'find("byDescriptionLike", '}text(params, "q")).limit(20).fetch(),
  sorted: (params) => ${M}.find("byActive", true).orderBy(text(params, "order")).fetch(),
  many: (params) => ${M}.find("byCodeIn", params.getAll("code")).fetch(),
  filter: (params) =>
    ${M}.find("lower(name) like :name or code in :codes order by name", {
      name: text(params, "name"),
      codes: params.getAll("code"),
    }).fetch(),
  under: (params) => ${M}.find("parent.code = ?1 and quantity >= ?2", text(params, "code"), whole(params, "min")).fetch(),
  blank: () => ${M}.count("byDescriptionIsNull"),
};

export async function handle(url: URL): Promise<{ status: number; body: string }> {
  const name = Object.keys(routes).find((key) => url.pathname.endsWith(\`/\${key}\`));
  if (name === undefined) return { status: 404, body: "Not found" };
  return { status: 200, body: JSON.stringify(await routes[name](url.searchParams)) };
}
`;

const jobs = (M, P) => `import { lt } from "model-enhancer";

const DAY = 24 * 60 * 60 * 1000;
const STALE = "active = true and createdAt < ?1 order by createdAt";

export class ${M}Jobs {
  readonly #running = new Set<string>();

  constructor(private readonly log: (line: string) => void) {}

  async #once(name: string, work: () => Promise<number>): Promise<void> {
    if (this.#running.has(name)) return;
    this.#running.add(name);
    try {
      this.log(\`\${name}: \${await work()}\`);
    } finally {
      this.#running.delete(name);
    }
  }

  expire(days: number): Promise<void> {
    return this.#once("expire", async () => {
      const stale = await ${M}.find(STALE, new Date(Date.now() - days * DAY)).fetch();
      for (const record of stale) await record.close("Expired");
      return ${M}.find({ quantity: lt(1), active: true }).update({ active: false });
    });
  }

  reconcile(codes: string[]): Promise<void> {
    return this.#once("reconcile", async () => {
      let total = await ${M}.count("byQuantityGreaterThanOrStatus", 100, "open");
      for (const parent of await ${P}.find("byCodeInAndActive", codes, true).fetch()) {
        total += await ${M}.count("byParent", parent);
        const last = await ${M}.find("from ${M} r where r.parent = ?1 order by r.id desc", parent).first();
        if (last?.isOpen) await last.close("Reconciled");
      }
      return total;
    });
  }

  clean(): Promise<void> {
    return this.#once("clean", async () => {
      const drafts = await ${M}.delete("byStatusAndQuantityLessThan", "draft", 1);
      return drafts + (await ${M}.count("not active or name = ''"));
    });
  }
}
`;

/** The sources by path, without the extension. */
export function serviceSources(model) {
  const parent = parentOf(model);
  const imports = new Set([model, parent].map(({ name, noun }) => `import { ${name} } from "./${noun}.js";\n`));
  return Object.entries({ service, reports, routes, jobs }).map(([kind, write]) => [
    `${modelPath(model)}-${kind}`,
    [...imports].join("") + write(model.name, parent.name, model).replace("SERVICE", `${model.noun}-service`),
  ]);
}
