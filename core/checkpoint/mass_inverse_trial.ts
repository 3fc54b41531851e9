/** What a mass inverse makes of given functions in one cell. Stored digests rest on this as it is. */
import { dot, sum } from "../basics/lists.ts";
import type { CellAlgebra, MassInverse } from "../slots/mass_inverse.ts";
import { evaluateFormula } from "./face_trial.ts";
import type { PlainElement } from "./plain_element.ts";

type Functions = readonly Float64Array[];

const MOST_ITERATIONS = 1000;

/**
 * Solves `P(J q) = U` by conjugate gradients. Version 1 tried weights that are negative in places, where the result
 * depends on the start, the preconditioner and the test for the end. So those are the ones that it had.
 */
function solve(element: PlainElement, J: Float64Array, U: Functions): Float64Array[] {
  const weight = element.values(J);
  const pointwise = (functions: Functions, change: (x: number, i: number) => number) =>
    functions.map((f) => element.project(element.values(f).map(change)));
  const divide = (functions: Functions) => pointwise(functions, (x, i) => x / weight[i]);
  const multiply = (functions: Functions) => pointwise(functions, (x, i) => x * weight[i]);
  const plus = (a: Functions, factor: number, b: Functions) => a.map((f, k) => f.map((x, i) => x + factor * b[k][i]));
  const inner = (a: Functions, b: Functions) =>
    sum(a.map((f, k) => dot(element.values(f).map((x, i) => x * element.weights[i]), element.values(b[k]))));

  let q = divide(U);
  if (element.weights.length === element.space.size) return q;
  const roundOff = 1e-30 * inner(q, U) + 1e-290;
  let residual = plus(U, -1, multiply(q));
  let direction = divide(residual);
  let size = inner(direction, residual);
  for (let n = 0; n < MOST_ITERATIONS && size > roundOff; n++) {
    const image = multiply(direction);
    const length = size / inner(direction, image);
    q = plus(q, length, direction);
    residual = plus(residual, -length, image);
    const preconditioned = divide(residual);
    const nextSize = inner(preconditioned, residual);
    direction = plus(preconditioned, nextSize / size, direction);
    size = nextSize;
  }
  return q;
}

/** The coefficients of `q`, from the values of `J` and of each field of `U` at the cell's nodes. */
export function tryMassInverse(massInverse: MassInverse, element: PlainElement, atNodes: Functions): Float64Array[] {
  const cell: CellAlgebra<Float64Array> = {
    project: (inputs, formula) =>
      evaluateFormula(formula, inputs.map((f) => element.values(f))).map((values) => element.project(values)),
    mean(f) {
      const values = element.values(f);
      return element.project(values.fill(dot(element.weights, values) / sum(element.weights)));
    },
    solve: (weight, U) => solve(element, weight, U),
  };
  const [J, ...U] = atNodes.map((values) => element.space.interpolate(values));
  return massInverse.recover(cell, U, J);
}
