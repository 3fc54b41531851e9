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

/** How far outside a reference cell a point still counts as on its face. */
const ON_FACE = 1e-9;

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
function invert(element: Element, x: readonly Float64Array[], target: Point, r: Point): Point | undefined {
  for (let n = 0; n < 30; n++) {
    const values = element.stencil(r), miss = x.map((coordinate, a) => target[a] - evaluate(values, coordinate));
    const slopes = r.map((_, j) => element.stencil(r, j)).map((slope) => x.map((c) => evaluate(slope, c)));
    const J = determinant(new Matrix(slopes)),
      change = r.map((_, j) => determinant(new Matrix(slopes.with(j, miss))) / J);
    if (!change.every(Number.isFinite)) return undefined;
    const next = r.map((c, j) => Math.max(-REACH, Math.min(REACH, c + change[j])));
    if (largest(change) < 1e-8) return next;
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
    const first = this.#spread(hint, x, (found, tried) => !found && tried < NEARBY)[0] ??
      this.#near(x, t).values().map((cell) => this.#inCell(cell, x)).find(Boolean);
    if (!first) return [];
    const { cornerWeights } = referenceCells[this.mesh.storage.groups[first.group].element.shape];
    if (Math.min(...cornerWeights(first.r)) > 10 * ON_FACE) return [first];
    return this.#spread([first], x).sort((a, b) => a.group - b.group || a.cell - b.cell);
  }

  /** Tries cells outwards from `start`: everywhere while `goOn` holds, or without it only beside those that hold `x`. */
  #spread(start: readonly CellId[], x: Point, goOn?: (found: number, tried: number) => boolean): Location[] {
    const key = ({ group, cell }: CellId) => `${group} ${cell}`;
    const queue = new Map(start.map((cell) => [key(cell), cell])), found: Location[] = [];
    for (const cell of queue.values()) {
      const location = this.#inCell(cell, x);
      if (location) found.push(location);
      if (goOn && !goOn(found.length, queue.size)) break;
      if (goOn || location) { for (const next of this.topology.neighbours(cell)) queue.set(key(next), next); }
    }
    return found;
  }

  #place({ group, cell }: CellId): { element: Element; x: readonly Float64Array[]; nodes: Float64Array[] } {
    const work = this.#work.reset(), cells = this.mesh.storage.groups[group], { x } = this.mesh.cell(work, cells, cell);
    return { element: cells.element, x, nodes: x.map((coordinate) => work.apply(cells.element.atNodes.V, coordinate)) };
  }

  #inCell({ group, cell }: CellId, target: Point): Location | undefined {
    const { element, x, nodes } = this.#place({ group, cell }), { min, max } = boxAround(nodes);
    if (target.some((c, a) => c < min[a] || c > max[a])) return undefined;
    const { cornerWeights, corners } = referenceCells[element.shape];
    const distances = nodes[0].map((_, i) => sum(target.map((c, a) => (c - nodes[a][i]) ** 2)));
    const nearest = element.nodes[distances.indexOf(distances.reduce((a, b) => Math.min(a, b)))];
    // The nearest node can mislead in a thin cell, and the centre in a strongly curved one.
    for (const start of [nearest, target.map((_, a) => sum(corners.map((corner) => corner[a])) / corners.length)]) {
      const r = invert(element, x, target, start);
      if (r) return Math.min(...cornerWeights(r)) >= -ON_FACE ? { group, cell, r } : undefined;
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
