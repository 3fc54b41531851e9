/** Finds the cells that hold a physical point. */
import { determinant, Matrix } from "ml-matrix";
import { Workspace } from "../algebra/workspace.ts";
import type { Element, Stencil } from "../element/element.ts";
import { combinations, largest, product, sum, times } from "../lists.ts";
import { type Point, referenceCells } from "../shapes.ts";
import type { MovingMesh } from "./moving_mesh.ts";
import type { CellId, Topology } from "./topology.ts";

/** A point in a cell. */
export interface Location extends CellId {
  readonly r: Point;
}

interface Box {
  readonly min: Point;
  readonly max: Point;
}

/** A location with its smallest corner weight, which is negative outside the cell, and the round-off in that. */
interface Match extends Location {
  readonly depth: number;
  readonly noise: number;
}

/** A curved cell only approximates the true wall, so a point this little outside one counts as on it. */
const CURVED_WALL = 1e-3;

/** Newton's method stays within these reference coordinates, and gives up if it is pushed beyond them twice running. */
const REACH = 1.25;

/** How many cells around a point's last place are tried before the whole mesh is searched. */
const NEARBY = 100;

export function evaluate({ indices, weights }: Stencil, coefficients: ArrayLike<number>): number {
  let value = 0;
  for (let k = 0; k < indices.length; k++) value += weights[k] * coefficients[indices[k]];
  return value;
}

/** The box around some nodes, with room for a cell to bulge between them. */
function boxAround(nodes: readonly Float64Array[]): Box {
  const low = nodes.map((x) => x.reduce((a, b) => Math.min(a, b))),
    high = nodes.map((x) => x.reduce((a, b) => Math.max(a, b)));
  return { min: low.map((x, a) => x - (high[a] - x) / 4), max: high.map((x, a) => x + (x - low[a]) / 4) };
}

/** Newton's method for the reference point that a cell maps to `target`. */
function invert(
  element: Element,
  x: readonly Float64Array[],
  target: Point,
  r: Point,
  noise: number,
): Point | undefined {
  for (let n = 0; n < 30; n++) {
    const values = element.stencil(r), miss = x.map((coordinate, a) => target[a] - evaluate(values, coordinate));
    const slopes = r.map((_, j) => element.stencil(r, j)).map((slope) => x.map((c) => evaluate(slope, c)));
    const J = determinant(new Matrix(slopes)),
      change = r.map((_, j) => determinant(new Matrix(slopes.with(j, miss))) / J);
    if (!change.every(Number.isFinite)) return undefined;
    const next = r.map((c, j) => Math.max(-REACH, Math.min(REACH, c + change[j])));
    if (largest(change) < 10 * noise) return next;
    if (next.some((c, j) => Math.abs(c) === REACH && c === r[j])) return undefined;
    r = next;
  }
}

export class Locator {
  readonly #work = new Workspace();
  #index?: { time: number; near(x: Point): readonly CellId[] };

  constructor(readonly mesh: MovingMesh, readonly topology: Topology) {}

  /**
   * Every cell that holds `x` at time `t`: none outside the domain, and several on a face. `hint` is where it was a
   * moment ago, which saves time and does not change the answer.
   */
  find(x: Point, t: number, hint: readonly CellId[] = []): Location[] {
    this.mesh.moveTo(t);
    const first = this.#deepest(this.#outwards(hint, (_, tried) => tried < NEARBY), x) ??
      this.#deepest(this.#near(x, t), x);
    if (!first || Math.abs(first.depth) > 10 * first.noise) return first ? [first] : [];
    const holders: Match[] = [];
    const holds = (cell: CellId) => {
      const match = this.#match(cell, x);
      return !!match && match.depth >= -10 * match.noise && holders.push(match) > 0;
    };
    Array.from(this.#outwards([first], holds));
    return holders.sort((a, b) => a.group - b.group || a.cell - b.cell);
  }

  /** Cells from `start` on, each followed in turn by its neighbours if it passes a test. */
  *#outwards(start: readonly CellId[], passes: (cell: CellId, tried: number) => boolean): Iterable<CellId> {
    const key = ({ group, cell }: CellId) => `${group} ${cell}`,
      queue = new Map(start.map((cell) => [key(cell), cell]));
    for (const cell of queue.values()) {
      yield cell;
      if (!passes(cell, queue.size)) continue;
      for (const next of this.topology.neighbours(cell)) queue.set(key(next), next);
    }
  }

  /** The first cell that holds `x`, or else the curved one that it is least outside of. */
  #deepest(cells: Iterable<CellId>, x: Point): Match | undefined {
    let best: Match | undefined;
    for (const cell of cells) {
      const match = this.#match(cell, x);
      if (!match) continue;
      if (match.depth >= -match.noise) return match;
      if (this.topology.mesh.groups[cell.group].nodeWeights && match.depth > (best?.depth ?? -CURVED_WALL)) {
        best = match;
      }
    }
    return best;
  }

  #place({ group, cell }: CellId): { element: Element; x: readonly Float64Array[]; nodes: Float64Array[] } {
    const work = this.#work.reset(), cells = this.mesh.storage.groups[group], { x } = this.mesh.cell(work, cells, cell);
    return { element: cells.element, x, nodes: x.map((coordinate) => work.apply(cells.element.atNodes.V, coordinate)) };
  }

  #match({ group, cell }: CellId, target: Point): Match | undefined {
    const { element, x, nodes } = this.#place({ group, cell }), { min, max } = boxAround(nodes);
    if (target.some((c, a) => c < min[a] || c > max[a])) return undefined;
    const { cornerWeights, corners } = referenceCells[element.shape];
    const noise = 1e-9 + 100 * Number.EPSILON * largest(target.map((c, a) => c / (max[a] - min[a])));
    const distances = nodes[0].map((_, i) => sum(target.map((c, a) => (c - nodes[a][i]) ** 2)));
    const nearest = element.nodes[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
    // The nearest node can mislead in a thin cell, and the centre in a strongly curved one.
    for (const start of [nearest, target.map((_, a) => sum(corners.map((corner) => corner[a])) / corners.length)]) {
      const r = invert(element, x, target, start, noise);
      if (r) return { group, cell, r, depth: Math.min(...cornerWeights(r)), noise };
    }
  }

  /** The cells whose boxes may hold `x`, from a grid of bins that is built once per time. */
  #near(x: Point, t: number): readonly CellId[] {
    if (this.#index?.time === t) return this.#index.near(x);
    const cells = this.mesh.storage.groups.flatMap(({ count }, group) => times(count, (cell) => ({ group, cell })));
    const boxes = cells.map((cell) => boxAround(this.#place(cell).nodes));
    const low = x.map((_, a) => boxes.reduce((m, { min }) => Math.min(m, min[a]), Infinity));
    const extent = x.map((_, a) => boxes.reduce((m, { max }) => Math.max(m, max[a]), -Infinity) - low[a]);
    const width = 2 * (product(extent) / cells.length) ** (1 / x.length);
    const counts = extent.map((length) => Math.min(cells.length, Math.ceil(length / width)));
    const binOf = (point: Point) => point.map((c, a) => Math.floor((c - low[a]) / extent[a] * counts[a]));
    const bins = new Map<string, number[]>();
    boxes.forEach(({ min, max }, k) => {
      const last = binOf(max), ranges = binOf(min).map((first, a) => times(last[a] - first + 1, (i) => first + i));
      for (const bin of combinations(ranges).map(String)) (bins.get(bin) ?? bins.set(bin, []).get(bin)!).push(k);
    });
    const near = (point: Point) => {
      const offCentre = ({ min, max }: Box) =>
        largest(point.map((c, a) => (2 * c - min[a] - max[a]) / (max[a] - min[a])));
      const candidates = (bins.get(String(binOf(point))) ?? []).map((k) => [offCentre(boxes[k]), k]);
      return candidates.filter(([off]) => off <= 1).sort((a, b) => a[0] - b[0]).map(([, k]) => cells[k]);
    };
    this.#index = { time: t, near };
    return this.#index.near(x);
  }
}
