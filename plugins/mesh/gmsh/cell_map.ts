/** The map from the reference cell to one cell at a time. */
import { type Point, referenceCells } from "../../../core/mod.ts";
import { mean } from "../../shared/points.ts";
import { determinant } from "../shared/determinant.ts";
import type { Cells, Group } from "./cells.ts";

/** For each reference coordinate, the derivative of each node's weight at a point. */
export type Slopes = readonly (readonly number[])[];

/** The slopes at `r`, by differences: enough for a sign or a Newton step. */
export function slopesAt(weights: (r: Point) => readonly number[], r: Point): Slopes {
  const step = 1e-5;
  return r.map((_, j) => {
    const ahead = weights(r.with(j, r[j] + step));
    const behind = weights(r.with(j, r[j] - step));
    return ahead.map((weight, k) => (weight - behind[k]) / (2 * step));
  });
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
  /** The same with one row replaced, for Cramer's rule. */
  readonly #replaced = new Float64Array(9);
  /** The reference point that Newton's method improves. */
  readonly #guess: number[];
  readonly #isSimplex: boolean;
  readonly #cornerWeights: number[][];
  readonly #middle: { r: Point; weights: number[]; slopes: Slopes };

  constructor(cells: Cells, group: Group) {
    const { shape, points, weights } = group.type;
    const { corners, factors, cornerWeights } = referenceCells[shape];
    const r = mean(corners);
    this.#cells = cells;
    this.#group = group;
    this.#guess = [...r];
    this.#isSimplex = factors.length === 1;
    this.min = new Float64Array(cells.dimension);
    this.max = new Float64Array(cells.dimension);
    this.#local = r.map(() => new Float64Array(points.length));
    this.#cornerWeights = points.map(cornerWeights);
    this.#middle = { r, weights: weights(r), slopes: slopesAt(weights, r) };
  }

  /** Chooses a cell of the group. */
  select(cell: number): this {
    const { coordinates, dimension } = this.#cells;
    const nodes = this.#group.nodes;
    let size = 0;
    for (let a = 0; a < dimension; a++) {
      const local = this.#local[a];
      const width = local.length;
      let low = Infinity;
      let high = -Infinity;
      for (let k = 0; k < width; k++) {
        const x = coordinates[nodes[cell * width + k] * dimension + a];
        local[k] = x;
        if (x < low) low = x;
        if (x > high) high = x;
      }
      for (let k = 0; k < width; k++) local[k] -= low;
      this.min[a] = low;
      this.max[a] = high;
      size = Math.max(size, high - low);
    }
    this.size = size;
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
    return this.pointWith(this.#group.type.weights(r));
  }

  /** The point at which the nodes have these weights. */
  pointWith(weights: readonly number[]): Point {
    return this.#local.map((_, a) => this.min[a] + this.#combine(weights, a));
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
    const { order, weights } = this.#group.type;
    const r = this.#guess;
    for (let a = 0; a < r.length; a++) r[a] = this.#middle.r[a];
    this.#newtonStep(x, this.#middle.weights, this.#middle.slopes);
    // The first step is exact in a straight simplex, and close in most other cells.
    if (this.#isSimplex && (order === 1 || this.bulge() < 1e-9 * this.size)) return this.#outside(r) < 1e-6;
    for (let step = 0; step < 12 && this.#outside(r) < 0.3; step++) {
      if (this.#newtonStep(x, weights(r), slopesAt(weights, r)) < 1e-7) return this.#outside(r) < 1e-6;
    }
    return false;
  }

  /** How far a reference point is outside the cell, as a share of its width. It is negative inside. */
  #outside(r: Point): number {
    let most = -Infinity;
    let sum = 0;
    for (let a = 0; a < r.length; a++) {
      const share = (1 + r[a]) / 2;
      most = Math.max(most, -share, share - 1);
      sum += share;
    }
    return this.#isSimplex ? Math.max(most, sum - 1) : most;
  }

  /** Corrects the guess by Cramer's rule, and returns the largest change. */
  #newtonStep(x: Point, weights: readonly number[], slopes: Slopes): number {
    const jacobian = this.jacobian(slopes);
    const replaced = this.#replaced;
    let largest = 0;
    for (let j = 0; j < x.length; j++) {
      for (let i = 0; i < 9; i++) replaced[i] = this.#tangents[i];
      for (let a = 0; a < x.length; a++) replaced[3 * j + a] = x[a] - this.min[a] - this.#combine(weights, a);
      const change = determinant(replaced) / jacobian;
      this.#guess[j] += change;
      largest = Math.max(largest, Math.abs(change));
    }
    return largest;
  }

  #combine(weights: readonly number[], axis: number): number {
    const local = this.#local[axis];
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += weights[k] * local[k];
    return sum;
  }
}
