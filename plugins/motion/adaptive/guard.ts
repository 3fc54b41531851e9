/**
 * Keeps the mesh from tangling, whatever move is asked for. A move that adds `G` to a deformation `F` cannot invert it
 * anywhere on the way if `|G F⁻¹| < 1`, since `F + s G = (I + s G F⁻¹) F`.
 */
import type { CellGroup } from "../../../core/mod.ts";
import { Gauges, latticeOf, mayBend } from "./gauges.ts";
import { invert } from "./tangents.ts";
import type { Vertices } from "./vertices.ts";

/** The most that `|G F⁻¹|` may be. */
const MOST_STRAIN = 0.8;

/** No move may take a cell below this share of its volume, or the step would shrink without end. */
const LEAST_VOLUME = 0.02;

/** Nor may that share vary more within a cell. That leaves a margin for the points between the gauges. */
const MOST_VARIATION = 4;

/** The Jacobian of a straight quadrilateral is linear. That of a hexahedron or a curved cell may be least inside. */
function divisionsOf(group: CellGroup): number {
  if (group.shape === "hexahedron") return 2;
  return mayBend(group) ? 3 : 1;
}

/** It is 1 at the limits above, and more in a cell that is further from them. */
function healthOf(least: number, most: number): number {
  return Math.min(least / LEAST_VOLUME, MOST_VARIATION * least / most);
}

export class Guard {
  readonly #gauges: Gauges;

  constructor(readonly vertices: Vertices) {
    this.#gauges = new Gauges(vertices, (group) => latticeOf(group, divisionsOf(group)));
  }

  /** The largest strain of a move, and the cells that it would take beyond the limits, or further beyond. */
  #inspect(u: Float64Array, move: Float64Array): { strain: number; harmed: number[] } {
    const gauges = this.#gauges;
    const { firstOfCell, dimension: d } = gauges;
    const F = new Float64Array(d * d);
    const G = new Float64Array(d * d);
    const inverse = new Float64Array(d * d);
    const harmed: number[] = [];
    let largestSquare = 0;
    for (let cell = 0; cell < this.vertices.cellCount; cell++) {
      let leastNow = Infinity;
      let mostNow = 0;
      let leastThen = Infinity;
      let mostThen = 0;
      for (let gauge = firstOfCell[cell]; gauge < firstOfCell[cell + 1]; gauge++) {
        gauges.measure(gauge, u, 1, F);
        gauges.measure(gauge, move, 0, G);
        const now = invert(d, F, inverse);
        largestSquare = Math.max(largestSquare, squareOfProduct(d, G, inverse));
        for (let i = 0; i < F.length; i++) F[i] += G[i];
        const then = invert(d, F, inverse);
        leastNow = Math.min(leastNow, now);
        mostNow = Math.max(mostNow, now);
        leastThen = Math.min(leastThen, then);
        mostThen = Math.max(mostThen, then);
      }
      if (healthOf(leastThen, mostThen) < Math.min(1, healthOf(leastNow, mostNow))) harmed.push(cell);
    }
    return { strain: Math.sqrt(largestSquare), harmed };
  }

  /** Makes a move from `u` safe: it shortens it, and stops the vertices of the cells that it would harm. It returns the strain. */
  restrain(u: Float64Array, move: Float64Array): number {
    const { dimension: d } = this.vertices;
    // Each round stops a further vertex or brings the strain within its limit, so the loop ends.
    for (;;) {
      const { strain, harmed } = this.#inspect(u, move);
      if (strain > MOST_STRAIN) {
        const share = 0.99 * MOST_STRAIN / strain;
        for (let i = 0; i < move.length; i++) move[i] *= share;
      } else if (harmed.length > 0) {
        for (const cell of harmed) {
          for (const vertex of this.vertices.of(cell)) move.fill(0, vertex * d, (vertex + 1) * d);
        }
      } else {
        return strain;
      }
    }
  }
}

/** The sum of the squares of the entries of a product of two matrices. */
function squareOfProduct(d: number, left: Float64Array, right: Float64Array): number {
  let total = 0;
  for (let row = 0; row < d; row++) {
    for (let column = 0; column < d; column++) {
      let entry = 0;
      for (let k = 0; k < d; k++) entry += left[row * d + k] * right[k * d + column];
      total += entry * entry;
    }
  }
  return total;
}
