/** Arithmetic on the few points at a time that the checks of a mesh look at. */
import type { Point } from "../../../core/mod.ts";

/** The vector from `start` to `end`. */
export function between(start: Point, end: Point): Point {
  return end.map((x, axis) => x - start[axis]);
}

/** The scalar product. */
export function dot(a: Point, b: Point): number {
  return a.reduce((sum, x, axis) => sum + x * b[axis], 0);
}

/** How far apart two points are. */
export function distance(a: Point, b: Point): number {
  return Math.hypot(...between(a, b));
}

/** The determinant of a 3 × 3 matrix, given row by row. */
export function determinant(m: ArrayLike<number>): number {
  return m[0] * (m[4] * m[8] - m[5] * m[7]) - m[1] * (m[3] * m[8] - m[5] * m[6]) + m[2] * (m[3] * m[7] - m[4] * m[6]);
}
