/**
 * The equations of one cell, for every shape and engine. `docs/method.md` explains the symbols.
 *
 *     div   = L g_n − Σ_j S_j g_j
 *     dJ/dt = −div
 *     dU/dt = ½ [ Σ_j S_j Â_j V q − P (Σ_j Â_j D_j q + (V div)(V q)) − L Â_n q* ]
 */
import type { Algebra, Term } from "../algebra/algebra.ts";
import type { Operator } from "../algebra/operator.ts";
import type { VolumePoints } from "../element/element.ts";
import { type Scalar, Vector } from "../basics/expression.ts";
import type { VolumeMetrics } from "../geometry/metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { straightVolumeTerms } from "./straight.ts";

/** What some faces of the cell add. */
export interface FaceTerms {
  /** The lift. */
  readonly L: Operator;
  /** `g_n` */
  readonly g: Scalar;
  /** `Â_n q*` */
  readonly flux: Vector;
}

export function rightHandSide(
  algebra: Algebra,
  scheme: CellScheme,
  q: Vector,
  metricsAt: (points: VolumePoints) => VolumeMetrics,
  faces: readonly FaceTerms[],
): { dU: Vector; dJ: Vector } {
  const { element, physics, geometry } = scheme;

  const div = algebra.integrate(
    element,
    (points) => metricsAt(points).g.map((g, j): Term => [points.minusS[j], new Vector([g])]),
    faces.map(({ L, g }) => [L, new Vector([g])]),
  );

  function volumeTerms(points: VolumePoints): Term[] {
    const { V, D, P, minusS } = points;
    const { C, g } = metricsAt(points);
    const A = (j: number, v: Vector) => physics.A(C[j], g[j], v);
    const Vq = algebra.apply(V, q);
    const [Vdiv] = algebra.apply(V, div).entries;
    const strong = D.reduce((total, Dj, j) => total.add(A(j, algebra.apply(Dj, q))), Vq.scale(Vdiv));
    return [[P, strong], ...minusS.map((S, j): Term => [S, A(j, Vq)])];
  }

  const fluxes = faces.map(({ L, flux }): Term => [L, flux]);
  const total = geometry.kind === "straight"
    ? straightVolumeTerms(algebra, scheme, q, metricsAt(element.volume).C, fluxes)
    : algebra.integrate(element, volumeTerms, fluxes);
  return { dU: total.scale(-0.5), dJ: div.scale(-1) };
}
