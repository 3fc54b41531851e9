/**
 * The equations of one cell, for every shape and engine. `docs/method.md` explains the symbols.
 *
 *     div   = L m Q g_n − Σ_j S_j m Q g_j
 *     dμ/dt = −div
 *     dU/dt = ½ [ Σ_j S_j m (Â_j + K_j) V q − P (Σ_j m (Â_j − K_j) D_j q + (V div)(V q)) − L m (Â_n q* + K_n q) ]
 *
 * `K` holds the entries of `Â` that are divergences, less those that are gradients. Most problems have no measure and
 * a uniform medium, and then `m = Q = 1`, `K = 0` and `μ = J`, all of which costs nothing.
 */
import type { Algebra, Term } from "../algebra/algebra.ts";
import type { Operator } from "../algebra/operator.ts";
import type { VolumePoints } from "../element/element.ts";
import type { Vector } from "../basics/expression.ts";
import type { InteriorFace } from "../slots/flux.ts";
import type { CellMetrics, WeightedFace } from "./cell_metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { hasLinearWeight, linearWeightTerms } from "./linear_weight.ts";
import type { LocalUnits } from "./local_medium.ts";
import { divergenceSign } from "./measure.ts";
import { straightVolumeTerms } from "./straight.ts";
import { byField, weighted } from "./weights.ts";

/** What some faces of the cell add. */
export interface FaceTerms {
  /** The lift. */
  readonly L: Operator;
  /** From where the flux is evaluated to where the lift and `m` are. It is mostly the identity. */
  readonly toPoints: Operator;
  readonly geometry: WeightedFace;
  /** The cell's own `q` there. */
  readonly inner: Vector;
  /** The points as the flux sees them. */
  readonly view: InteriorFace;
  /** The units of that view. */
  readonly units: LocalUnits;
  /** `Â_n q*` */
  readonly flux: Vector;
}

/** The rates of `U` and of each weight `μ`. */
export function rightHandSide(
  algebra: Algebra,
  scheme: CellScheme,
  q: Vector,
  metricsAt: CellMetrics["inVolume"],
  faces: readonly FaceTerms[],
): { dU: Vector; dWeights: Vector } {
  const { element, physics, geometry, measure } = scheme;
  const sense = (row: number, column: number) => divergenceSign(measure, row, column);

  const div = algebra.integrate(
    element,
    (points) => {
      const { g, m, Q } = metricsAt(points);
      return g.map((gj, j): Term => [points.minusS[j], Q.scale(gj.mul(m))]);
    },
    faces.map(({ L, geometry: { g, m, Q } }) => [L, Q.scale(g.mul(m))]),
  );

  function volumeTerms(points: VolumePoints): Term[] {
    const { V, D, P, minusS } = points;
    const { C, g, m, Q } = metricsAt(points);
    /** `m (Â_j + sign K_j) v` */
    const A = (j: number, sign: number, v: Vector) =>
      physics.A(C[j], byField(scheme, Q.scale(g[j])), v, (row, column) => 1 + sign * sense(row, column)).scale(m);
    const Vq = algebra.apply(V, q);
    const stretching = weighted(scheme, Vq, algebra.apply(V, div));
    const strong = D.reduce((total, Dj, j) => total.add(A(j, -1, algebra.apply(Dj, q))), stretching);
    return [[P, strong], ...minusS.map((S, j): Term => [S, A(j, 1, Vq)])];
  }

  // Straight cells at rest have their operators multiplied in advance. With a measure that takes the weak form.
  const isWeak = hasLinearWeight(scheme);
  const shortcut = isWeak ? linearWeightTerms : geometry.kind === "straight" && !measure && straightVolumeTerms;
  const fluxes = faces.map(({ L, toPoints, geometry: { C, m }, inner, flux }): Term => {
    const values = algebra.apply(toPoints, flux.add(physics.A(C, 0, inner, isWeak ? undefined : sense))).scale(m);
    // A sweep can serve only one set of faces, since each lays out its normals in its own way.
    if (measure) algebra.compute(values);
    return [L, values];
  });
  const total = shortcut
    ? shortcut(algebra, scheme, q, metricsAt(element.volume), fluxes)
    : algebra.integrate(element, volumeTerms, fluxes);
  return { dU: total.scale(-0.5), dWeights: div.scale(-1) };
}
