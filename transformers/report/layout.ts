/**
 * Places a graph on a grid, with related nodes near each other. A grid keeps every name legible at the width of a page,
 * where a layered drawing of 200 models is many screens wide.
 */

export interface Cell {
  readonly column: number;
  readonly row: number;
}

const PASSES = 12;
/** A swap is looked for this many rows away, which keeps the work linear in the number of nodes. */
const REACH = 8;

/** Each group of related nodes, breadth first from its best connected one. */
function ordered(neighbours: readonly (readonly number[])[]): number[] {
  const order = new Set<number>();
  for (const start of [...neighbours.keys()].toSorted((a, b) => neighbours[b].length - neighbours[a].length)) {
    const group = new Set(order.has(start) ? [] : [start]);
    for (const node of group) {
      order.add(node);
      for (const next of neighbours[node]) group.add(next);
    }
  }
  return [...order];
}

/** The cell of each of `count` nodes. The same graph always gives the same cells. */
export function layOut(count: number, links: readonly (readonly [number, number])[], columns: number): Cell[] {
  const neighbours = Array.from({ length: count }, (): number[] => []);
  for (const [from, to] of links) {
    if (from === to || neighbours[from].includes(to)) continue;
    neighbours[from].push(to);
    neighbours[to].push(from);
  }
  const nodes = ordered(neighbours);
  const cells: Cell[] = [];
  nodes.forEach((node, at) => (cells[node] = { column: at % columns, row: Math.floor(at / columns) }));
  const strain = (node: number): number =>
    neighbours[node].reduce(
      (sum, other) => sum + (cells[node].column - cells[other].column) ** 2 + (cells[node].row - cells[other].row) ** 2,
      0,
    );
  const swap = (a: number, b: number): void => {
    [cells[nodes[a]], cells[nodes[b]]] = [cells[nodes[b]], cells[nodes[a]]];
    [nodes[a], nodes[b]] = [nodes[b], nodes[a]];
  };
  for (let pass = 0, improved = true; improved && pass < PASSES; pass++) {
    improved = false;
    for (let a = 0; a < count; a++) {
      for (let b = a + 1; b < Math.min(count, a + REACH * columns); b++) {
        const before = strain(nodes[a]) + strain(nodes[b]);
        swap(a, b);
        if (strain(nodes[a]) + strain(nodes[b]) < before) improved = true;
        else swap(a, b);
      }
    }
  }
  return cells;
}
