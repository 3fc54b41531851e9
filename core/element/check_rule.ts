/** Checks a quadrature rule that a basis brings. */
import { combinations, dot, product, sum, times } from "../basics/lists.ts";
import { isPoint, show } from "../basics/options.ts";
import { referenceCells, type Simplex } from "../basics/shapes.ts";
import type { QuadratureRule } from "../slots/basis.ts";

const factorial = (n: number): number => product(times(n, (k) => k + 1));

/** Throws unless the rule has positive weights at points of the cell, and integrates every polynomial of a degree. */
export function checkRule(rule: QuadratureRule, simplex: Simplex, degree: number): void {
  const { dimension, cornerWeights } = referenceCells[simplex];
  const subject = `The basis's quadrature rule on a ${simplex}`;
  if (!Array.isArray(rule?.points) || !isPoint(rule.weights, rule.points.length) || rule.weights.some((w) => w <= 0)) {
    throw new Error(`${subject} must have "points" and as many positive "weights"; got ${show(rule)}`);
  }
  for (const r of rule.points) {
    if (isPoint(r, dimension) && cornerWeights(r).every((weight) => weight > -1e-12)) continue;
    throw new Error(`${subject} needs points of ${dimension} coordinates in the reference cell; got ${show(r)}`);
  }
  for (const powers of combinations(times(dimension, () => times(degree + 1, (k) => k)))) {
    if (sum(powers) > degree) continue;
    // Dirichlet's formula gives the integral of a product of powers of the barycentric coordinates.
    const exact = 2 ** dimension * product(powers.map(factorial)) / factorial(sum(powers) + dimension);
    const values = rule.points.map((r) => product(powers.map((power, a) => ((1 + r[a]) / 2) ** power)));
    const miss = Math.abs(dot(rule.weights, values) / exact - 1);
    if (miss < 1e-11) continue;
    throw new Error(
      `${subject} must be exact to degree ${degree}, with weights that add up to the reference cell's measure; ` +
        `at degree ${sum(powers)} its relative error is ${miss.toExponential(1)}`,
    );
  }
}
