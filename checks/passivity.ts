/** Whether a linear wall with a memory can give more energy than it was given. */
import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import { largest, times } from "../core/basics/lists.ts";
import { formatNumbers } from "../core/basics/options.ts";

/** The least value of `x·Ax` for a unit `x`. */
export function lowestValue(A: Matrix): number {
  const symmetric = A.transpose().add(A).div(2);
  return Math.min(...new EigenvalueDecomposition(symmetric, { assumeSymmetric: true }).realEigenvalues);
}

/** The real matrix that acts on real and imaginary parts as `re + i·im` acts on complex numbers. */
function asReal(re: Matrix, im = Matrix.zeros(re.rows, re.columns)): Matrix {
  return new Matrix(2 * re.rows, 2 * re.columns)
    .setSubMatrix(re, 0, 0).setSubMatrix(im.clone().neg(), 0, re.columns)
    .setSubMatrix(im, re.rows, 0).setSubMatrix(re, re.rows, re.columns);
}

/** Angular frequencies far to both sides of a memory's own, and closely around each of its resonances. */
function trialFrequencies(re: readonly number[], im: readonly number[]): number[] {
  const sizes = re.map((x, k) => Math.hypot(x, im[k])).filter((size) => size > 0);
  const low = 1e-4 * Math.min(...sizes, largest(sizes) || 1);
  const high = 1e4 * (largest(sizes) || 1);
  const around = im.flatMap((centre, k) => centre > 0 ? times(17, (n) => centre + (n - 8) * re[k] / 4) : []);
  return [...times(400, (k) => low * (high / low) ** (k / 399)), ...around.filter((ω) => ω > 0)];
}

/**
 * `response` takes the fields and then the memory to the flux and then the memory's rate. The wall is passive if its
 * memory does not grow by itself, and it takes energy from every wave `exp(st)` that grows however slowly.
 */
export function checkPassive(response: Matrix, fields: number, failure: string): void {
  const count = response.rows - fields;
  const parts = [times(fields, (f) => f), times(count, (k) => fields + k)];
  const [[direct, fromMemory], [toMemory, own]] = parts.map((rows) =>
    parts.map((columns) => response.selection(rows, columns))
  );
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(own);
  const growth = Math.max(...realEigenvalues);
  if (growth > 1e-9 * largest([...realEigenvalues, ...imaginaryEigenvalues])) {
    throw new Error(`${failure}: its memory grows by itself, at the rate ${formatNumbers(growth)}`);
  }
  for (const ω of trialFrequencies(realEigenvalues, imaginaryEigenvalues)) {
    const shifted = asReal(Matrix.eye(count, count, 1e-6 * ω).sub(own), Matrix.eye(count, count, ω));
    const transfer = asReal(fromMemory).mmul(solve(shifted, asReal(toMemory))).add(asReal(direct));
    if (lowestValue(transfer) >= -1e-9 * Math.max(transfer.norm(), direct.norm())) continue;
    throw new Error(`${failure}: it adds energy at the frequency ${formatNumbers(ω / (2 * Math.PI))}`);
  }
}
