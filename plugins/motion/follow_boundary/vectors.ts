/** Frames and sizes of a few vectors. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Point } from "../../../core/mod.ts";
import { dot } from "../../shared/points.ts";

/** The largest absolute value. */
export function largest(numbers: Float64Array): number {
  let most = 0;
  for (let i = 0; i < numbers.length; i++) {
    if (Math.abs(numbers[i]) > most) most = Math.abs(numbers[i]);
  }
  return most;
}

/** What is left of `x` without its parts along some orthonormal directions. */
export function without(x: Point, directions: readonly Point[]): Point {
  return x.map((c, a) => directions.reduce((rest, direction) => rest - dot(x, direction) * direction[a], c));
}

export function leadingDot(a: Point, b: Point, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * Gram–Schmidt in place, judged by the first `dimension` entries of each row; any others are carried along. Returns
 * the volume that the rows spanned.
 */
export function orthonormalize(rows: number[][], dimension: number): number {
  let volume = 1;
  for (let j = 0; j < rows.length; j++) {
    const row = rows[j];
    for (let k = 0; k < j; k++) {
      const share = leadingDot(row, rows[k], dimension);
      for (let i = 0; i < row.length; i++) row[i] -= share * rows[k][i];
    }
    const length = Math.sqrt(leadingDot(row, row, dimension));
    for (let i = 0; i < row.length; i++) row[i] /= length;
    volume *= length;
  }
  return volume;
}

/** The eigenvectors of `Σ v vᵀ`, from the direction in which the vectors spread least to that of the most. */
export function principalAxes(vectors: readonly Point[]): { axis: Point; spread: number }[] {
  const moments = vectors[0].map((_, a) => vectors[0].map((_, b) => vectors.reduce((sum, v) => sum + v[a] * v[b], 0)));
  const scale = moments.reduce((trace, row, a) => trace + row[a], 0) || 1;
  const eigen = new EigenvalueDecomposition(new Matrix(moments).div(scale), { assumeSymmetric: true });
  return eigen.realEigenvalues.map((value, k) => ({
    axis: eigen.eigenvectorMatrix.getColumn(k),
    spread: value * scale,
  }));
}
