/**
 * Further fields of a term that make no waves. They stay in place in the fluid, so they drift through cells that move
 * or lie in a flow: `J ∂φ/∂t = −Σ_j g_j D_j φ`, with the upwind jump on the faces.
 */
import type { Algebra, Term } from "../algebra/algebra.ts";
import type { TableSpec } from "../algebra/tables.ts";
import { Scalar, type Vector } from "../basics/expression.ts";
import { isMoving } from "../geometry/cell_geometry.ts";
import type { CellMetrics } from "./cell_metrics.ts";
import { type CarriedFields, type CellScheme, fluxPoints } from "./cell_scheme.ts";
import type { FaceTerms } from "./right_hand_side.ts";
import { neighbourValues, writeTraces } from "./traces.ts";

/** This table is 1 at the flux's points on outer faces, and 0 at the others. */
export const ON_WALL = "on a wall";

export function tracesOf({ name }: CarriedFields): string {
  return `${name} on faces`;
}

export function neighboursOf({ name }: CarriedFields): string {
  return `${name} of neighbours`;
}

/** The carried fields that drift through some cells. In a cell at rest in the fluid, none do. */
export function driftingIn({ terms, geometry, physics }: CellScheme): CarriedFields[] {
  return isMoving(geometry) || physics.equation.flow ? terms.flatMap(({ carried }) => carried ?? []) : [];
}

export function carriedTables(scheme: CellScheme): TableSpec[] {
  const { terms, element, traceSize } = scheme;
  const drifting = driftingIn(scheme);
  const points = fluxPoints(scheme).reduce((count, { points }) => count + points.length, 0);
  return [
    ...terms.flatMap(({ carried }) => carried ?? [])
      .map(({ name, count }): TableSpec => ({ name, role: "evolved", arrays: count, size: element.size })),
    ...drifting.map((own): TableSpec => ({ name: tracesOf(own), role: "derived", arrays: own.count, size: traceSize })),
    ...drifting.length ? [{ name: ON_WALL, role: "constant", arrays: 1, size: points } as const] : [],
  ];
}

/** Puts the drifting fields where the neighbours find them. */
export function shareCarried(algebra: Algebra, scheme: CellScheme): void {
  const { nodalFaces, size } = scheme.element;
  for (const carried of driftingIn(scheme)) {
    const fields = algebra.read(carried.name);
    if (nodalFaces) algebra.write(tracesOf(carried), fields, { first: 0, size });
    else writeTraces(algebra, scheme.element, tracesOf(carried), fields);
  }
}

/** The lift of what flows in through the faces, less what is there. */
function inflow(algebra: Algebra, scheme: CellScheme, carried: CarriedFields, faces: readonly FaceTerms[]): Vector {
  const { element: { finish }, physics } = scheme;
  const terms = fluxPoints(scheme).map((set, k): Term => {
    const { geometry: { C, g }, inner: q } = faces[k];
    const across = neighbourValues(algebra, scheme, neighboursOf(carried), set, carried.count);
    const [onWall] = algebra.read(ON_WALL, { first: set.offset, size: set.points.length }).entries;
    const outer = across.add(carried.entering(q).sub(across).scale(onWall));
    const inner = algebra.apply(set.V, algebra.read(carried.name));
    return [set.L, outer.sub(inner).scale(g.add(physics.flowThrough(C)).neg().max(0))];
  });
  return algebra.apply(finish, algebra.sum(terms));
}

/** Advances the carried fields of every term by one stage. */
export function advanceCarried(
  algebra: Algebra,
  scheme: CellScheme,
  metrics: CellMetrics,
  faces: readonly FaceTerms[],
): void {
  const { element, physics, terms } = scheme;
  for (const carried of terms.flatMap(({ carried }) => carried ?? [])) {
    const fields = algebra.read(carried.name);
    const ownRate = carried.rate(algebra.read("q"), fields);
    if (!driftingIn(scheme).includes(carried)) {
      algebra.advance(carried.name, ownRate);
      continue;
    }
    const lifted = inflow(algebra, scheme, carried, faces);
    const drift = algebra.integrate(element, (points) => {
      const { C, g, J } = metrics.inVolume(points);
      const total = points.D.reduce(
        (sum, D, j) => sum.sub(algebra.apply(D, fields).scale(g[j].add(physics.flowThrough(C[j])))),
        algebra.apply(points.V, lifted),
      );
      return [[points.P, total.scale(Scalar.of(1).div(J))]];
    });
    algebra.advance(carried.name, ownRate.add(drift));
  }
}
