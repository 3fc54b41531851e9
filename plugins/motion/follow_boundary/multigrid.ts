/**
 * An approximate inverse of a Laplace matrix: smoothed-aggregation multigrid (Vaněk, Mandel and Brezina, 1996) with
 * Chebyshev acceleration. Unlike conjugate gradients it is one fixed linear map, whatever it is applied to.
 */
import { inverse, Matrix } from "ml-matrix";
import { type Pairs, pairs, Sparse } from "./sparse.ts";

/** Brings `x` closer to the solution of `A x = b`. */
type Improve = (b: Pairs, x: Pairs) => void;

/** Systems up to this size are solved directly. */
const DIRECT = 60;
/** What is left of the error. It only affects how evenly the cells deform, not the accuracy of a run. */
const REDUCTION = 1e-4;

function direct(A: Sparse): Improve {
  const dense = Matrix.zeros(A.height, A.height);
  for (let i = 0; i < A.height; i++) A.each(i, (j, value) => dense.set(i, j, value));
  const inverted = inverse(dense);
  const rows = Sparse.fromRows(A.height, A.height, (i, add) => inverted.getRow(i).forEach((value, j) => add(j, value)));
  return (b, x) => rows.addProduct(1, b, x.fill(0));
}

/** The couplings of each unknown that are comparable to its strongest, as positive numbers. */
function strongCouplings(A: Sparse): Sparse {
  return Sparse.fromRows(A.height, A.width, (i, add) => {
    let strongest = 0;
    A.each(i, (_, value) => strongest = Math.max(strongest, -value));
    A.each(i, (j, value) => -value > 0.25 * strongest && add(j, -value));
  });
}

/** Groups the unknowns into neighbourhoods, and interpolates smoothly from one value for each. */
function prolongation(A: Sparse): Sparse {
  const strong = strongCouplings(A);
  const owner = new Int32Array(A.height).fill(-1);
  const neighbours = (i: number) => strong.columns.subarray(strong.starts[i], strong.starts[i + 1]);
  let count = 0;
  for (let i = 0; i < A.height; i++) {
    if (owner[i] >= 0 || neighbours(i).length === 0 || neighbours(i).some((j) => owner[j] >= 0)) continue;
    for (const j of [i, ...neighbours(i)]) owner[j] = count;
    count++;
  }
  const joined = owner.map((own, i) => own >= 0 ? own : owner[neighbours(i).find((j) => owner[j] >= 0) ?? i]);
  return Sparse.fromRows(A.height, count, (i, add) => {
    if (joined[i] < 0) return;
    // The diagonal, once the weak couplings are lumped into it.
    let diagonal = 0;
    A.each(i, (_, value) => diagonal += value);
    diagonal = Math.max(diagonal, 0);
    strong.each(i, (_, value) => diagonal += value);
    add(joined[i], 1 / 3);
    strong.each(i, (j, value) => joined[j] >= 0 && add(joined[j], 2 / 3 * value / diagonal));
  });
}

/** A V-cycle with a forward Gauss–Seidel sweep before and a backward one after, which makes it symmetric. */
function cycleOf(A: Sparse): Improve {
  if (A.height <= DIRECT) return direct(A);
  const up = prolongation(A);
  const down = up.transposed();
  const solveCoarse = cycleOf(down.times(A.times(up)));
  const residual = pairs(A.height);
  const coarseResidual = pairs(up.width);
  const correction = pairs(up.width);
  const reciprocals = new Float64Array(A.height);
  for (let i = 0; i < A.height; i++) A.each(i, (j, value) => j === i && (reciprocals[i] = 1 / value));
  return (b, x) => {
    A.relax(1, reciprocals, b, x);
    residual.set(b);
    A.addProduct(-1, x, residual);
    down.addProduct(1, residual, coarseResidual.fill(0));
    solveCoarse(coarseResidual, correction.fill(0));
    up.addProduct(1, correction, x);
    A.relax(-1, reciprocals, b, x);
  };
}

/** The share of the error that a cycle leaves at worst, by power iteration. */
function contraction(cycle: Improve, size: number): number {
  const zero = pairs(size);
  const error = pairs(size).fill(1);
  const norms = Array.from({ length: 8 }, () => {
    cycle(zero, error);
    return Math.sqrt(error.reduce((sum, x) => sum + x * x, 0));
  });
  return Math.min(norms[7] / norms[6] || 0, 0.98);
}

/** A function that writes nearly `A⁻¹ b` into `x`, for a symmetric positive definite `A`. */
export function multigrid(A: Sparse): (b: Pairs, x: Pairs) => void {
  const cycle = cycleOf(A);
  if (A.height <= DIRECT) return cycle;
  const rho = contraction(cycle, A.height);
  const stretch = 2 / (2 - rho);
  const sigma = rho / (2 - rho);
  const steps = Math.max(1, Math.ceil(Math.acosh(1 / REDUCTION) / Math.acosh(1 / sigma)));
  const before = pairs(A.height);
  const after = pairs(A.height);
  return (b, x) => {
    x.fill(0);
    before.fill(0);
    let omega = 1;
    for (let step = 0; step < steps; step++) {
      after.set(x);
      cycle(b, after);
      for (let i = 0; i < x.length; i++) {
        const next = before[i] + omega * (x[i] + stretch * (after[i] - x[i]) - before[i]);
        before[i] = x[i];
        x[i] = next;
      }
      omega = 1 / (1 - sigma * sigma * (step === 0 ? 2 : omega) / 4);
    }
  };
}
