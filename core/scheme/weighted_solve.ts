/** Solves `P(J·Vq) = U` by conjugate gradients, preconditioned with the weight-adjusted inverse. */
import type { Algebra } from "../algebra/algebra.ts";
import { type Formula, trace } from "../algebra/formula.ts";
import type { Element } from "../element/element.ts";
import { Vector } from "../expression.ts";
import { memoized } from "../lists.ts";

/** `P formula(V inputs)` */
export function project<A>(algebra: Algebra<A>, element: Element, formula: Formula, inputs: readonly A[]): A[] {
  return algebra.integrate(
    element,
    ({ V, P }) => algebra.map(formula, inputs.map((x) => algebra.apply(V, x))).map((y) => [[P, y]]),
  );
}

const formulas = memoized((count: number) => {
  /** A formula in two numbers and then in lists of `count` fields. */
  const fieldwise = (define: (...args: Vector[]) => Vector, scalars: number, lists: number) =>
    trace((take) =>
      define(new Vector(take(scalars)), ...Array.from({ length: lists }, () => new Vector(take(count)))).entries
    );
  return {
    divide: fieldwise(({ entries: [J] }, U) => new Vector(U.entries.map((u) => u.div(J))), 1, 1),
    multiply: fieldwise(({ entries: [J] }, q) => q.scale(J), 1, 1),
    subtract: fieldwise((_, a, b) => a.sub(b), 0, 2),
    addScaled: fieldwise(({ entries: [factor] }, a, b) => a.add(b.scale(factor)), 1, 2),
    dot: fieldwise((_, a, b) => new Vector([a.dot(b)]), 0, 2),
  };
});

/** Positive while the squared residual is above round-off, relative to the squared size of the solution. */
const EXCESS = trace((take) => {
  const [residual, size] = take(2);
  return [residual.sub(size.mul(1e-30).add(1e-290))];
});

/** `a / b` and its negative; zero for a cell that has converged while others in its block go on. */
const RATIO = trace((take) => {
  const [excess, a, b] = take(3), ratio = excess.ifPositive(a.div(b), 0);
  return [ratio, ratio.neg()];
});

/** It needs only the operators of the element, so it keeps their tensor and band structure. */
export function iterativeSolve<A>(algebra: Algebra<A>, element: Element, J: A, U: readonly A[]): A[] {
  const count = U.length, { divide, multiply, subtract, addScaled, dot } = formulas(count);
  const precondition = (r: readonly A[]) => project(algebra, element, divide, [J, ...r]);
  const weigh = (q: readonly A[]) => project(algebra, element, multiply, [J, ...q]);
  const inner = (a: readonly A[], b: readonly A[]) =>
    algebra.apply(element.total, algebra.map(dot, [...a, ...b.map((x) => algebra.apply(element.mass, x))])[0]);

  const guess = precondition(U);
  // With as many points as functions, the two inverses are the same.
  if (element.factor.rule.points.length === element.factor.space.size) return guess;
  const size = inner(guess, U),
    r = algebra.map(subtract, [...U, ...weigh(guess)]),
    z = precondition(r),
    rz = inner(z, r);
  const start = [...algebra.map(EXCESS, [rz, size]), rz, ...guess, ...r, ...z];
  return algebra.iterate(start, ([excess, rz, ...rest]) => {
    const [q, r, p] = [0, 1, 2].map((k) => rest.slice(k * count, (k + 1) * count)), Ap = weigh(p);
    const [alpha, minusAlpha] = algebra.map(RATIO, [excess, rz, inner(p, Ap)]);
    const nextR = algebra.map(addScaled, [minusAlpha, ...r, ...Ap]), z = precondition(nextR), nextRz = inner(z, nextR);
    const [beta] = algebra.map(RATIO, [excess, nextRz, rz]);
    const nextQ = algebra.map(addScaled, [alpha, ...q, ...p]), nextP = algebra.map(addScaled, [beta, ...z, ...p]);
    return [...algebra.map(EXCESS, [nextRz, size]), nextRz, ...nextQ, ...nextR, ...nextP];
  }).slice(2, 2 + count);
}
