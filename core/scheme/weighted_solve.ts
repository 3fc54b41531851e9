/** Solves `P(J·Vq) = U` by conjugate gradients, preconditioned with the inverse that divides by `J` at the points. */
import type { Algebra } from "../algebra/algebra.ts";
import type { Element } from "../element/element.ts";
import { Scalar, Vector } from "../basics/expression.ts";

/** `P formula(V inputs)` */
export function project(
  algebra: Algebra,
  element: Element,
  inputs: readonly Vector[],
  formula: (...values: Vector[]) => Vector,
): Vector {
  return algebra.integrate(element, ({ V, P }) => [[P, formula(...inputs.map((x) => algebra.apply(V, x)))]]);
}

/** It needs only the operators of the element, so it keeps their tensor and band structure. */
export function iterativeSolve(algebra: Algebra, element: Element, weight: Scalar, U: Vector): Vector {
  const J = new Vector([weight]);
  const precondition = (r: Vector) =>
    project(algebra, element, [J, r], (J, r) => r.scale(Scalar.of(1).div(J.entries[0])));
  const weigh = (q: Vector) => project(algebra, element, [J, q], (J, q) => q.scale(J.entries[0]));
  const inner = (a: Vector, b: Vector) =>
    algebra.apply(element.total, new Vector([a.dot(algebra.apply(element.mass, b))])).entries[0];

  const guess = precondition(U);
  // With as many points as functions, the two inverses are the same.
  if (element.volumePoints === element.size) return guess;
  const size = inner(guess, U);
  /** Positive while the squared residual is above round-off, relative to the squared size of the solution. */
  const excessOf = (squaredResidual: Scalar) => squaredResidual.sub(size.mul(1e-30).add(1e-290));
  const residual = U.sub(weigh(guess));
  const direction = precondition(residual);
  const squared = inner(direction, residual);

  const start = [new Vector([excessOf(squared), squared]), guess, residual, direction];
  const [, solution] = algebra.iterate(start, ([{ entries: [excess, rz] }, q, r, p]) => {
    // A cell that has converged takes steps of zero while the others in its block go on.
    const ratio = (a: Scalar, b: Scalar) => excess.ifPositive(a.div(b), 0);
    const Ap = weigh(p);
    const alpha = ratio(rz, inner(p, Ap));
    const nextR = r.sub(Ap.scale(alpha));
    const z = precondition(nextR);
    const nextRz = inner(z, nextR);
    return [new Vector([excessOf(nextRz), nextRz]), q.add(p.scale(alpha)), nextR, z.add(p.scale(ratio(nextRz, rz)))];
  });
  return solution;
}
