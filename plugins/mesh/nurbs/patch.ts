/** A NURBS patch, wherever it came from. Its parameters are shares of each axis, from 0 to 1. */
import type { Point } from "../../../core/mod.ts";
import { type Axis, splineCount, splinesAt } from "./knots.ts";

/** Side `2a` is the low end of axis `a`, and side `2a + 1` the high end. */
export const SIDE_NAMES = ["umin", "umax", "vmin", "vmax", "wmin", "wmax"] as const;

/** Points closer than this share of the geometry's size are the same. Files often have only seven digits. */
export const SAME_POINT = 1e-6;

/** A patch whose knots, points and weights have been checked. */
export interface Patch {
  /** What messages call it and each of its sides. */
  readonly label: string;
  readonly sideLabels: readonly string[];
  readonly axes: readonly Axis[];
  /** The control points, not multiplied by the weights, with the first axis varying fastest. */
  readonly points: readonly Point[];
  readonly weights: readonly number[];
  /** For each side, the names that the user gave it. */
  readonly sideNames: readonly string[][];
  readonly regions: string[];
}

/** One side of one patch. */
export interface PatchSide {
  readonly patch: Patch;
  readonly side: number;
}

/** All that a spec or a file tells. */
export interface Geometry {
  readonly patches: readonly Patch[];
  /** For each side, the name that it has if it is outside and was given none. */
  readonly defaultNames?: readonly string[];
  /** The pairs of sides that must be joined, if the source lists them. */
  readonly interfaces?: readonly (readonly [PatchSide, PatchSide])[];
}

/** A side, in the words of its source. */
export function describeSide({ patch, side }: PatchSide): string {
  return `side ${patch.sideLabels[side]} of ${patch.label}`;
}

/** The longest side of the box around some points. */
export function extentOf(points: readonly Point[]): number {
  const side = (axis: number) =>
    points.reduce((high, x) => Math.max(high, x[axis]), -Infinity) -
    points.reduce((low, x) => Math.min(low, x[axis]), Infinity);
  return Math.max(...points[0].map((_, axis) => side(axis)));
}

/**
 * The map's numerators and then its denominator, which are polynomials between the knots. The numerators count from
 * the first control point, which keeps round-off small far from the origin.
 */
export function homogeneousAt({ axes, points, weights }: Patch, u: Point): number[] {
  const dimension = axes.length;
  const splines = axes.map((axis, a) => splinesAt(axis, u[a]));
  const sums = new Array<number>(dimension + 1).fill(0);
  function add(axis: number, index: number, product: number): void {
    if (axis < 0) {
      for (let a = 0; a < dimension; a++) sums[a] += product * weights[index] * (points[index][a] - points[0][a]);
      sums[dimension] += product * weights[index];
      return;
    }
    const { first, values } = splines[axis];
    const start = index * splineCount(axes[axis]) + first;
    for (let k = 0; k < values.length; k++) add(axis - 1, start + k, product * values[k]);
  }
  add(dimension - 1, 0, 1);
  return sums;
}

/** The point with the parameters `u`. */
export function pointAt(patch: Patch, u: Point): Point {
  const sums = homogeneousAt(patch, u);
  return patch.points[0].map((origin, a) => origin + sums[a] / sums[u.length]);
}
