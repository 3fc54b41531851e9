/** A mesh that stands for a body of more dimensions. */
import { dot } from "../basics/lists.ts";
import type { Point } from "../basics/shapes.ts";

/**
 * The body's volume per unit of the mesh's own, `m = gradient · x`. Every integral takes it as a weight, and the
 * divergence of a vector becomes `∇·(m u)/m`. Gradients stay as they are.
 */
export interface Measure {
  /** It is `(2π, 0)` for a body of revolution about the second axis. */
  readonly gradient: Point;
  /** The places among the fields of those that are components of vectors. The others are scalars. */
  readonly vectorFields: readonly number[];
}

/** `m` at a point, which is 1 without a measure. */
export function measureAt(measure: Measure | undefined, x: Point): number {
  return measure ? dot(measure.gradient, x) : 1;
}

/**
 * What an entry of the matrices `A_i` is part of: 1 for a divergence, −1 for a gradient, and 0 for neither. Without a
 * measure there is no difference.
 */
export function divergenceSign(measure: Measure | undefined, row: number, column: number): number {
  return measure ? Number(measure.vectorFields.includes(column)) - Number(measure.vectorFields.includes(row)) : 0;
}
