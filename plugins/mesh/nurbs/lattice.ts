/** Polynomial interpolation, and grids of points. */

/** The `order + 1` Chebyshev points from −1 to 1, on which interpolation of any order is well conditioned. */
export function chebyshevPoints(order: number): number[] {
  return Array.from({ length: order + 1 }, (_, k) => Math.sin(Math.PI * (2 * k - order) / (2 * order)));
}

/** The value at `x` of the Lagrange polynomial of each of some points. */
export function lagrangeWeights(points: readonly number[], x: number): number[] {
  return points.map((own, k) => points.reduce((w, other, j) => j === k ? w : w * (x - other) / (own - other), 1));
}

/** Every way to pick one item from each list, with the first list varying fastest. */
export function grid<T>(lists: readonly (readonly T[])[]): T[][] {
  let rows: T[][] = [[]];
  for (const list of lists) rows = list.flatMap((item) => rows.map((row) => [...row, item]));
  return rows;
}

/** The sum of some vectors, each times its weight. */
export function blend(weights: readonly number[], vectors: readonly (readonly number[])[]): number[] {
  return vectors[0].map((_, a) => weights.reduce((sum, weight, k) => sum + weight * vectors[k][a], 0));
}
