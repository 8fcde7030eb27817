/** The models and their relations as SVG. An arrow points from the model that owns a relation to its target. */
import { html, type Html } from "../../packages/admin/html.js";
import type { ReportedModel } from "./format.js";
import { layOut } from "./layout.js";

interface Point {
  readonly x: number;
  readonly y: number;
}

interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly fields: string[];
  many: boolean;
}

/** Up to this many models there is room to name every arrow; beyond it, only those of the model pointed at. */
const FEW = 16;
const SIZES = {
  few: { width: 150, height: 38, across: 270, down: 120, letters: 18 },
  many: { width: 112, height: 26, across: 138, down: 54, letters: 15 },
};

function arrowsOf(models: readonly ReportedModel[]): Arrow[] {
  const places = new Map(models.map(({ name }, at) => [name, at]));
  return models.flatMap(({ fields }, from) => {
    const arrows = new Map<number, Arrow>();
    for (const { name, type, target, inverse } of fields) {
      const to = target === undefined || inverse !== undefined ? undefined : places.get(target);
      if (to === undefined) continue;
      const arrow = arrows.get(to) ?? { from, to, fields: [], many: true };
      arrow.fields.push(name);
      arrow.many &&= type === "toMany";
      arrows.set(to, arrow);
    }
    return [...arrows.values()];
  });
}

/** Names that differ often differ at the end, so the middle goes. */
function shortened(text: string, letters: number): string {
  const all = [...text];
  const tail = Math.floor(letters / 2) - 1;
  return all.length <= letters ? text : `${all.slice(0, letters - tail - 1).join("")}…${all.slice(-tail).join("")}`;
}

function spelled({ x, y }: Point): string {
  return `${Math.round(x)} ${Math.round(y)}`;
}

function curve(a: Point, b: Point, { width, height }: typeof SIZES.few, bow: number): { path: string; label: Point } {
  if (a === b) {
    const [x, y] = [a.x + width / 2 - 24, a.y - height / 2];
    const rise = height * 0.8;
    return { path: `M${x - 10} ${y}c-8 ${-rise} 28 ${-rise} 20 -1`, label: { x, y: y - rise + 2 } };
  }
  const length = Math.hypot(b.x - a.x, b.y - a.y);
  const bend = { x: (a.x + b.x) / 2 + ((b.y - a.y) / length) * bow, y: (a.y + b.y) / 2 - ((b.x - a.x) / length) * bow };
  const border = ({ x, y }: Point): Point => {
    const share = Math.min((width / 2 + 1) / Math.abs(bend.x - x), (height / 2 + 1) / Math.abs(bend.y - y));
    return { x: x + (bend.x - x) * share, y: y + (bend.y - y) * share };
  };
  const [start, end] = [border(a), border(b)];
  const path = `M${spelled(start)}Q${spelled(bend)} ${spelled(end)}`;
  // A name would hide a short arrow, so it goes above or beside it.
  if (Math.hypot(end.x - start.x, end.y - start.y) < 50) {
    const [x, y] = [(start.x + end.x) / 2, (start.y + end.y) / 2];
    return { path, label: a.y === b.y ? { x, y: a.y - height / 2 - 9 } : { x: x - width / 3, y } };
  }
  // Off the middle, where two arrows that cross would put their names on each other.
  const along = (axis: "x" | "y"): number => 0.36 * start[axis] + 0.48 * bend[axis] + 0.16 * end[axis];
  return { path, label: { x: along("x"), y: along("y") } };
}

export function diagramOf(models: readonly ReportedModel[]): Html {
  const kind = models.length <= FEW ? "few" : "many";
  const size = SIZES[kind];
  const columns = Math.min(8, Math.ceil(Math.sqrt(models.length * (kind === "few" ? 1 : 2))));
  const arrows = arrowsOf(models);
  const cells = layOut(
    models.length,
    arrows.map(({ from, to }) => [from, to]),
    columns,
  );
  const margin = { x: size.width / 2 + 30, y: size.height * 1.7 };
  const points = cells.map(({ column, row }) => ({
    x: margin.x + column * size.across,
    y: margin.y + row * size.down,
  }));
  const width = 2 * margin.x + (columns - 1) * size.across;
  const height = 2 * margin.y + (Math.ceil(models.length / columns) - 1) * size.down;
  const pairs = new Set(arrows.map(({ from, to }) => `${from} ${to}`));

  const drawn = arrows.map(({ from, to, fields, many }) => {
    const [across, down] = [Math.abs(cells[from].column - cells[to].column), Math.abs(cells[from].row - cells[to].row)];
    // A straight line along a row, a column or a diagonal would run under the boxes between.
    const blocked = Math.max(across, down) > 1 && (across === 0 || down === 0 || across === down);
    const bow = blocked
      ? across === 0
        ? size.width * 1.25
        : size.height * 2.2
      : pairs.has(`${to} ${from}`)
        ? size.height * 0.6
        : 0;
    const { path, label } = curve(points[from], points[to], size, bow);
    const ends = html`data-from="m${from}" data-to="m${to}"`;
    return {
      line: html`<path class="arrow${many ? " dashed" : ""}" ${ends} d="${path}" />`,
      name: html`<text class="arrow" ${ends} transform="translate(${spelled(label)})"
        >${shortened(fields.join(", "), 22)}</text
      >`,
    };
  });
  const boxes = models.map(
    ({ name }, at) =>
      html`<a href="#m${at}" data-model="m${at}" transform="translate(${spelled(points[at])})"
        ><title>${name}</title
        ><rect
          x="${-size.width / 2}"
          y="${-size.height / 2}"
          width="${size.width}"
          height="${size.height}"
          rx="6"
        /><text>${shortened(name, size.letters)}</text></a
      >`,
  );
  return html`<svg
    class="${kind}"
    viewBox="0 0 ${width} ${Math.round(height)}"
    width="${width}"
    role="group"
    aria-label="Models and their relations"
  >
    <marker
      id="head"
      viewBox="0 0 10 10"
      refX="9"
      refY="5"
      markerWidth="9"
      markerHeight="9"
      markerUnits="userSpaceOnUse"
      orient="auto"
    >
      <path d="M0 1L10 5L0 9z" />
    </marker>
    ${drawn.map(({ line }) => line)}${boxes}${drawn.map(({ name }) => name)}
  </svg>`;
}
