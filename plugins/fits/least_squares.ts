/** Nonlinear least squares, by the method of Levenberg and Marquardt. */
import { CholeskyDecomposition, Matrix } from "ml-matrix";

export interface LeastSquares {
  residuals(parameters: readonly number[]): number[];
  /** The derivatives of the residuals, as a row for each. Differences stand in if this is left out. */
  jacobian?(parameters: readonly number[]): number[][];
}

export interface Minimum {
  readonly parameters: readonly number[];
  /** The sum of the squared residuals. */
  readonly cost: number;
}

/** The parameters are logarithms, so no step may change one by more than this. */
const LONGEST_STEP = 2;
const LARGEST_PARAMETER = 30;
/** The share of the cost that a step must gain for the search to go on. */
const LEAST_GAIN = 1e-5;

function sumOfSquares(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value * value, 0);
}

function clamp(value: number, limit: number): number {
  return Math.max(-limit, Math.min(value, limit));
}

function differences(problem: LeastSquares, parameters: readonly number[], residuals: number[]): number[][] {
  const nudge = 1e-6;
  const columns = parameters.map((value, j) => problem.residuals(parameters.with(j, value + nudge)));
  return residuals.map((residual, i) => columns.map((column) => (column[i] - residual) / nudge));
}

/** `JᵀJ` and `−Jᵀr`. */
function normalEquations(jacobian: number[][], residuals: number[]): { normal: Matrix; descent: Matrix } {
  const size = jacobian[0].length;
  const normal = new Matrix(size, size);
  const descent = new Matrix(size, 1);
  for (let j = 0; j < size; j++) {
    descent.set(j, 0, -jacobian.reduce((sum, row, i) => sum + row[j] * residuals[i], 0));
    for (let k = 0; k <= j; k++) {
      let sum = 0;
      for (let i = 0; i < jacobian.length; i++) sum += jacobian[i][j] * jacobian[i][k];
      normal.set(j, k, sum).set(k, j, sum);
    }
  }
  return { normal, descent };
}

/** Lowers the cost from a start, in at most `trials` tries of a step. */
export function minimize(problem: LeastSquares, start: readonly number[], trials: number): Minimum {
  let parameters = start;
  let residuals = problem.residuals(start);
  let cost = sumOfSquares(residuals);
  let damping = 0.1 * cost;
  let equations: ReturnType<typeof normalEquations> | undefined;
  for (let trial = 0; trial < trials && cost > 0; trial++) {
    equations ??= normalEquations(
      problem.jacobian?.(parameters) ?? differences(problem, parameters, residuals),
      residuals,
    );
    const damped = equations.normal.clone();
    for (let j = 0; j < start.length; j++) damped.set(j, j, damped.get(j, j) * (1 + 1e-10) + damping);
    const factors = new CholeskyDecomposition(damped);
    if (!factors.isPositiveDefinite()) break;
    const step = factors.solve(equations.descent);
    const next = parameters.map((value, j) => clamp(value + clamp(step.get(j, 0), LONGEST_STEP), LARGEST_PARAMETER));
    const nextResiduals = problem.residuals(next);
    const gain = cost - sumOfSquares(nextResiduals);
    if (!(gain > 0)) {
      damping *= 5;
      continue;
    }
    parameters = next;
    residuals = nextResiduals;
    cost = sumOfSquares(residuals);
    damping /= 4;
    equations = undefined;
    if (gain < LEAST_GAIN * cost) break;
  }
  return { parameters, cost };
}

/** A number between 0 and 1 for any parameter, so that a bound needs no constraint. */
export function logistic(parameter: number): number {
  return 1 / (1 + Math.exp(-parameter));
}

/** The parameter whose {@linkcode logistic} is nearest to a share. */
export function logit(share: number): number {
  const inside = Math.min(Math.max(share, 1e-12), 0.95);
  return Math.log(inside / (1 - inside));
}
