/**
 * A straight cell at rest with a measure, which is linear there. With the exact mass matrix, `U/J` is the projection of
 * `m q`, and that is all that the derivative of a polynomial sees of it. So the weak form needs no quadrature:
 *
 *     dU/dt = Σ_j S_j V Â_j U/J + ½ Σ_j (∂_j m) (Â_j − K_j) q − ½ L m (Â_n q* + Â_n q)
 *
 * These are the very equations of `right_hand_side.ts`, integrated by parts.
 */
import type { Algebra, Term } from "../algebra/algebra.ts";
import { BandMatrix } from "../algebra/band_matrix.ts";
import { kronecker, type Operator } from "../algebra/operator.ts";
import { Scalar, Vector } from "../basics/expression.ts";
import { memoized, times } from "../basics/lists.ts";
import { affineFunctions } from "../element/affine.ts";
import type { Element } from "../element/element.ts";
import { gaussRule } from "../element/quadrature.ts";
import { suggestReflections } from "../element/reflections.ts";
import type { VolumeMetrics } from "../geometry/metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { applyInverse } from "./linear_inverse.ts";
import { divergenceSign } from "./measure.ts";
import { derivativeTerms } from "./straight.ts";

/** A triangle's stored inverse grows as the fourth power of the degree, and above this one it would take too much memory. */
const HIGHEST_DEGREE = 7;

/** Whether a class of cells takes this way. Splines cannot, since their derivatives are not splines of the same kind. */
export function hasLinearWeight({ measure, geometry, physics, element }: CellScheme): boolean {
  const { shape, spans, degree, axis: { space } } = element;
  if (!measure || geometry.kind !== "straight" || physics.equation.medium || spans > 1) return false;
  if (shape === "quadrilateral") return space.size === degree + 1;
  return shape === "triangle" && space.size === (degree + 1) * (degree + 2) / 2 && degree <= HIGHEST_DEGREE;
}

/** Whether such cells are triangles, which keep their inverse in tables. */
export function storesInverse(scheme: CellScheme): boolean {
  return hasLinearWeight(scheme) && scheme.element.axes === 1;
}

/** To the values at `N + 1` Gauss points per axis, and back. There the mass matrix of a linear weight is diagonal. */
const gaussValues = memoized(
  ({ axis, axes, degree, volumePoints, size }: Element): { to: Operator; from: Operator } => {
    if (volumePoints === size) return { to: [], from: [] };
    const { points, weights } = gaussRule(degree + 1);
    const V = axis.space.tabulate(points);
    return { to: kronecker(times(axes, () => V)), from: kronecker(times(axes, () => axis.test(V, weights))) };
  },
);

/** The `q` with `P(μ q) = U`, for the cell's own `U`. */
export function recoverExactly(algebra: Algebra, scheme: CellScheme, weight: Scalar): Vector {
  if (storesInverse(scheme)) return applyInverse(algebra, scheme);
  const { to, from } = gaussValues(scheme.element);
  const [atPoints] = algebra.apply(to, new Vector([weight])).entries;
  return algebra.apply(from, algebra.apply(to, algebra.read("U")).scale(Scalar.of(1).div(atPoints)));
}

/** `−2 S_j V` */
const weakDerivatives = memoized(({ axis, axes, shape, nodes }: Element): Operator[] => {
  const { atPoints: { V, D }, rule, space } = axis;
  const matrices = D.map((derivative) => axis.test(derivative, rule.weights).times(V).scaled(-2));
  if (axes === 1) {
    const operators = matrices.map((matrix) => kronecker([matrix]));
    suggestReflections(shape, operators.map((operator) => [operator, nodes, nodes]));
    return operators;
  }
  return times(axes, (j) => kronecker(times(axes, (k) => k === j ? matrices[0] : BandMatrix.identity(space.size))));
});

/** The volume terms of `−2 dU/dt`, with some `further` ones. */
export function linearWeightTerms(
  algebra: Algebra,
  { element, physics, measure }: CellScheme,
  q: Vector,
  { C, J }: VolumeMetrics,
  further: readonly Term[],
): Vector {
  const slopes = affineFunctions(element).D.map((D) => algebra.apply(D, algebra.read("X")));
  const spreading = C.map((row, j) => row.scale(slopes[j].dot(new Vector(measure!.gradient)))).reduce((a, b) =>
    a.add(b)
  );
  const pointwise = physics.A(spreading, 0, q, (row, column) => divergenceSign(measure, row, column) - 1);
  const perVolume = C.map((row) => row.scale(Scalar.of(1).div(J)));
  const terms = derivativeTerms(algebra, physics, weakDerivatives(element), perVolume, algebra.read("U"));
  return algebra.sum([...terms, [[], pointwise], ...further]);
}
