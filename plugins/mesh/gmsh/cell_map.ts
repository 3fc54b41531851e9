/** The map from the reference cell to one cell at a time. */
import { type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../points.ts";
import type { Cells, Group } from "./cells.ts";

/** For each reference coordinate, the derivative of each node's weight at a point. */
export type Slopes = readonly (readonly number[])[];

/** The slopes at `r`, by differences: enough for a sign or a Newton step. */
export function slopesAt(weights: (r: Point) => readonly number[], r: Point): Slopes {
  const step = 1e-5;
  return r.map((_, j) => {
    const [ahead, behind] = [step, -step].map((shift) => weights(r.with(j, r[j] + shift)));
    return ahead.map((weight, k) => (weight - behind[k]) / (2 * step));
  });
}

function determinant(m: Float64Array): number {
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
}

/** Works on the cell last chosen with `select`. It reuses its arrays, since it visits every cell. */
export class CellMap {
  /** The corners of the box around the cell's nodes. */
  readonly min: Float64Array;
  readonly max: Float64Array;
  /** The longest side of that box. */
  size = 0;
  readonly #cells: Cells;
  readonly #group: Group;
  /** By axis, the nodes' coordinates from `min`, which keeps round-off small far from the origin. */
  readonly #local: Float64Array[];
  /** ∂x/∂r by rows, padded to 3 × 3 with the identity. */
  readonly #tangents = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
  readonly #cornerWeights: number[][];
  readonly #middle: { r: Point; weights: number[]; slopes: Slopes };

  constructor(cells: Cells, group: Group) {
    const { shape, points, weights } = group.type;
    const { corners, cornerWeights } = referenceCells[shape];
    const r = mean(corners);
    this.#cells = cells;
    this.#group = group;
    this.min = new Float64Array(cells.dimension);
    this.max = new Float64Array(cells.dimension);
    this.#local = r.map(() => new Float64Array(points.length));
    this.#cornerWeights = points.map(cornerWeights);
    this.#middle = { r, weights: weights(r), slopes: slopesAt(weights, r) };
  }

  /** Chooses a cell of the group. */
  select(cell: number): this {
    const { coordinates, dimension } = this.#cells;
    this.size = 0;
    for (let a = 0; a < dimension; a++) {
      const local = this.#local[a];
      let low = Infinity, high = -Infinity;
      for (let k = 0; k < local.length; k++) {
        local[k] = coordinates[this.#group.nodes[cell * local.length + k] * dimension + a];
        if (local[k] < low) low = local[k];
        if (local[k] > high) high = local[k];
      }
      for (let k = 0; k < local.length; k++) local[k] -= low;
      this.min[a] = low;
      this.max[a] = high;
      this.size = Math.max(this.size, high - low);
    }
    return this;
  }

  /** How far the nodes are, at most, from where the corners alone would put them. */
  bulge(): number {
    let most = 0;
    for (let a = 0; a < this.#local.length; a++) {
      for (let k = this.#cornerWeights[0].length; k < this.#cornerWeights.length; k++) {
        most = Math.max(most, Math.abs(this.#combine(this.#cornerWeights[k], a) - this.#local[a][k]));
      }
    }
    return most;
  }

  /** The point at reference position `r`. */
  position(r: Point): Point {
    const weights = this.#group.type.weights(r);
    return r.map((_, a) => this.min[a] + this.#combine(weights, a));
  }

  /** det(∂x/∂r) */
  jacobian(slopes: Slopes): number {
    for (let j = 0; j < slopes.length; j++) {
      for (let a = 0; a < slopes.length; a++) this.#tangents[3 * j + a] = this.#combine(slopes[j], a);
    }
    return determinant(this.#tangents);
  }

  /** Whether a point is in the cell or on its surface. */
  contains(x: Point): boolean {
    const { shape, weights } = this.#group.type;
    const outside = (r: Point) => -Math.min(...referenceCells[shape].cornerWeights(r));
    let r = this.#newtonStep(x, this.#middle.r, this.#middle.weights, this.#middle.slopes);
    // The first step is exact in a straight simplex, and close in most other cells.
    for (let step = 0; step < 12 && outside(r) < 0.3; step++) {
      const last = r;
      r = this.#newtonStep(x, r, weights(r), slopesAt(weights, r));
      if (r.every((c, a) => Math.abs(c - last[a]) < 1e-7)) return outside(r) < 1e-6;
    }
    return false;
  }

  /** Solves for the correction by Cramer's rule. */
  #newtonStep(x: Point, r: Point, weights: readonly number[], slopes: Slopes): Point {
    const jacobian = this.jacobian(slopes);
    const miss = x.map((c, a) => c - this.min[a] - this.#combine(weights, a));
    return r.map((c, j) => {
      this.jacobian(slopes);
      for (let a = 0; a < miss.length; a++) this.#tangents[3 * j + a] = miss[a];
      return c + determinant(this.#tangents) / jacobian;
    });
  }

  #combine(weights: readonly number[], axis: number): number {
    const local = this.#local[axis];
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += weights[k] * local[k];
    return sum;
  }
}
