/** The quadrature rules with which the paper's runs are solved and measured. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { QuadratureRule } from "../../mod.ts";
import table from "../data/triangle_rules.csv" with { type: "text" };

/** The rule on a triangle for a basis of degree 2, 3 or 4. */
export function triangleRule(degree: number): QuadratureRule {
  const rows = table.trim().split("\n").map((line) => line.split(",").map(Number));
  const own = rows.filter(([exactTo]) => exactTo === 2 * degree + 1);
  return { points: own.map(([, r, s]) => [r, s]), weights: own.map(([, , , weight]) => weight) };
}

/** `count` Gauss points in each of `spans` equal parts of [−1, 1], by the method of Golub and Welsch. */
export function lineRule(count: number, spans = 1): QuadratureRule {
  const recurrence = Matrix.zeros(count, count);
  for (let k = 1; k < count; k++) {
    const entry = k / Math.sqrt(4 * k * k - 1);
    recurrence.set(k, k - 1, entry).set(k - 1, k, entry);
  }
  const { realEigenvalues: roots, eigenvectorMatrix } = new EigenvalueDecomposition(recurrence);
  const weights = eigenvectorMatrix.getRow(0).map((x) => 2 * x * x / spans);
  const centres = Array.from({ length: spans }, (_, span) => (2 * span + 1) / spans - 1);
  return {
    points: centres.flatMap((centre) => roots.map((root) => [centre + root / spans])),
    weights: centres.flatMap(() => weights),
  };
}

/** The product of a line's rule with itself. */
export function squareRule({ points, weights }: QuadratureRule): QuadratureRule {
  return {
    points: points.flatMap(([s]) => points.map(([r]) => [r, s])),
    weights: weights.flatMap((first) => weights.map((second) => first * second)),
  };
}
