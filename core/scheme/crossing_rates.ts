/** Signs of how stiff the equations are at a point of a moving cell. */
import { type Scalar, Vector } from "../basics/expression.ts";
import { lengthOf } from "../geometry/metrics.ts";
import type { CellScheme } from "./cell_scheme.ts";
import { faceOf, fluxAcross } from "./face.ts";

/** Each has an entry for each reference axis, which gives a rate when it is divided by `J`. */
export interface CrossingRates {
  /** How often a wave crosses the reference cell. */
  readonly waves: Scalar[];
  /** How strongly the run's flux acts on a jump. */
  readonly jumps: Scalar[];
}

/** It takes the cofactors as they are `now` and at `rest`, and the mesh's velocity. */
export function crossingRates(
  { physics, flux }: CellScheme,
  now: readonly Vector[],
  rest: readonly Vector[],
  velocity: Vector,
): CrossingRates {
  const { waveSpeed, isotropic, fields } = physics;
  const faces = now.map((C, j) => ({ C, g: C.dot(velocity).neg(), restArea: lengthOf(rest[j]), moving: true }));
  const silent = new Vector(fields.map(() => 0));
  const unitJumps = fields.map((jumping) => new Vector(fields.map((field) => +(field === jumping))));
  return {
    waves: faces.map(({ C, g }) =>
      isotropic ? lengthOf(C).mul(waveSpeed).add(g.add(physics.flowThrough(C)).abs()) : physics.fastest(C, g)
    ),
    jumps: faces.map((geometry) => {
      // The face is seen from both sides, since a flux may act on the waves of one direction alone.
      const sides = [geometry, { ...geometry, C: geometry.C.scale(-1), g: geometry.g.neg() }];
      const fluxes = sides.flatMap((side) =>
        unitJumps.map((jump) => fluxAcross(flux, faceOf(physics, silent, side), jump))
      );
      return lengthOf(new Vector(fluxes.flatMap(({ entries }) => entries)));
    }),
  };
}
