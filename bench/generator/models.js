/** The models of the generated project: areas of ten, which refer to each other within an area and to the area before. */

// prettier-ignore
const AREAS = [
  "Billing", "Catalog", "Shipping", "Support", "Payroll", "Hiring", "Fleet", "Rental", "Clinic", "School",
  "Travel", "Forum", "Lending", "Energy", "Legal", "Media", "Retail", "Survey", "Ticketing", "Warehouse",
];
const NOUNS = ["Account", "Contact", "Category", "Plan", "Order", "Line", "Payment", "Note", "Event", "Review"];

/** Each model has the common fields and a run of these. */
const EXTRA_FIELDS = [
  "@Email @Unique email!: string;",
  '@Min(0) price: Decimal = "0";',
  "dueOn?: DateOnly;",
  "@Mask @Phone phone?: string;",
  "labels: string[] = [];",
  "priority: Priority = Priority.Normal;",
  "@Range(0, 5) rating: number | null = null;",
  "settings: { locale: string; pageSize?: number } | null = null;",
  "@Url website?: string;",
  "@Hidden token?: string;",
  "closedAt?: Date;",
];

const ANNOTATION = /(?<=@)[A-Z]\w+/g;
const FIELD_TYPE = /\b(?:Int|Decimal|DateOnly|Many|Ref)\b/g;

export function modelAt(index) {
  const areaIndex = Math.floor(index / NOUNS.length);
  const area = AREAS[areaIndex % AREAS.length] + (areaIndex < AREAS.length ? "" : Math.floor(areaIndex / AREAS.length));
  const position = index % NOUNS.length;
  const noun = NOUNS[position];
  return {
    index,
    position,
    name: area + noun,
    area: area.toLowerCase(),
    noun: noun.toLowerCase(),
    indexed: index % 4 === 0,
  };
}

/** What `parent` refers to. The first model of an area is its own parent, as in a tree. */
export function parentOf({ index, position }) {
  return modelAt(index - position + Math.floor(position / 2));
}

export function modelPath({ area, noun }) {
  return `${area}/${noun}`;
}

function relations(model) {
  const { index, position } = model;
  const parent = parentOf(model);
  const found = [[parent, position === 0 ? `parent!: Ref<${parent.name} | null>;` : `parent!: ${parent.name};`]];
  if (position < 5) {
    const child = modelAt(index + position + 1);
    found.push([child, `@Inverse("parent", { cascade: true }) children!: Many<${child.name}>;`]);
  }
  if (position === 7) found.push([modelAt(index - 5), `categories!: ${modelAt(index - 5).name}[];`]);
  if (position === 4 && index > 10) found.push([modelAt(index - 14), `payer!: Ref<${modelAt(index - 14).name}>;`]);
  return found;
}

export function modelSource(model) {
  const { index, name, indexed } = model;
  const related = relations(model);
  const audited = index % 2 === 1;
  const extras = Array.from({ length: 2 + (index % 4) }, (_, at) => EXTRA_FIELDS[(index + at) % EXTRA_FIELDS.length]);
  const fields = [
    `${indexed ? "@Field " : ""}@Required @MaxSize(120) name!: string;`,
    "@Column({ index: true }) code!: string;",
    `${indexed ? "@Field " : ""}description?: string;`,
    "@Min(0) quantity: Int = 0;",
    "active = true;",
    'status: "draft" | "open" | "closed" = "draft";',
    ...(audited ? [] : ["createdAt = new Date();"]),
    ...extras,
    ...related.map(([, field]) => field),
  ];
  const body = `${indexed ? "@Indexed\n" : ""}${index % 3 === 0 ? '@ToString("{code} {name}")\n' : ""}\
export class ${name} extends ${audited ? "Audited" : "Model"} {
  ${fields.join("\n  ")}

  get isOpen(): boolean {
    return this.active && this.status === "open";
  }

  @PrePersist
  normalise(): void {
    this.code = this.code.trim().toUpperCase();
  }

  async close(reason: string): Promise<this> {
    this.status = "closed";
    this.description = [this.description, reason].filter(Boolean).join("\\n");
    return this.save();
  }
}
`;
  const values = [...new Set(body.match(ANNOTATION)), ...(audited ? [] : ["Model"])].toSorted();
  const types = [...new Set(body.match(FIELD_TYPE))].map((type) => `type ${type}`);
  const shared = [audited && "Audited", body.includes("Priority") && "Priority"].filter(Boolean);
  const targets = new Map(related.filter(([it]) => it.index !== index).map(([it]) => [it.name, modelPath(it)]));
  const imports = [
    `import { ${[...values, ...types].join(", ")} } from "model-enhancer";`,
    ...(shared.length > 0 ? [`import { ${shared.join(", ")} } from "../shared.js";`] : []),
    ...[...targets].map(([target, path]) => `import type { ${target} } from "../${path}.js";`),
  ];
  return `${imports.join("\n")}\n\n${body}`;
}

export const SHARED_SOURCE = `import { Model, PreUpdate, Version, type Int } from "model-enhancer";

export enum Priority {
  Low,
  Normal,
  High,
}

export abstract class Audited extends Model {
  createdAt = new Date();
  updatedAt?: Date;
  @Version version!: Int;

  @PreUpdate
  touch(): void {
    this.updatedAt = new Date();
  }
}

export interface Page<T> {
  items: T[];
  total: number;
}

export function required<T>(value: T | null | undefined, what: string): T {
  if (value === null || value === undefined) throw new Error(\`No such \${what}\`);
  return value;
}
`;
