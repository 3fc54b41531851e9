/** Turns a flux or a boundary condition into a formula for `Â_n q*`. */
import { type Formula, type Take, trace } from "../algebra/formula.ts";
import { Scalar, Vector } from "../expression.ts";
import { show } from "../options.ts";
import type { Boundary } from "../slots/boundary.ts";
import type { Face, Flux } from "../slots/flux.ts";
import type { Physics } from "./physics.ts";

/** A wall counts as sonic from this share of the wave speed, so that round-off cannot hide one at exactly that speed. */
export const SONIC = 1 - 1e-9;

/** The first inputs of every face formula: `q`, `Σ n_j C_j`, `g·n` and `s₀`. */
function takeFace(take: Take, physics: Physics, moving: boolean): Face {
  const inner = new Vector(take(physics.fields.length)), C = new Vector(take(physics.dimension));
  const [gn, restArea] = take(2), g = moving ? gn : Scalar.of(0);
  const area = moving ? C.dot(C).sqrt() : restArea, normal = C.scale(Scalar.of(1).div(area));
  return {
    inner,
    normal,
    speed: g.neg().div(area),
    area,
    restArea,
    waveSpeed: physics.waveSpeed,
    A: (v) => physics.A(C, g, v),
    absA: (v) => physics.absA(normal, area, g, v),
  };
}

function entriesOf(result: Vector, { fields }: Physics, what: string): readonly Scalar[] {
  if (result instanceof Vector && result.entries.length === fields.length) return result.entries;
  throw new Error(`A ${what} must return a Vector with ${fields.length} entries, one per field; got ${show(result)}`);
}

function across(flux: Flux, face: Face, outer: Vector): Vector {
  return flux.across({ ...face, outer, jump: outer.sub(face.inner) });
}

/** After the face's inputs it takes `q⁺`. */
export function fluxFormula(flux: Flux, physics: Physics, moving: boolean): Formula {
  return trace((take) => {
    const face = takeFace(take, physics, moving);
    return entriesOf(across(flux, face, new Vector(take(physics.fields.length))), physics, "flux");
  });
}

/** After the face's inputs it takes the condition's data. */
export function boundaryFormula(boundary: Boundary, flux: Flux, physics: Physics, moving: boolean): Formula {
  return trace((take, guard) => {
    const face = takeFace(take, physics, moving);
    if (boundary.subsonic && moving) guard(face.speed.abs().neg().add(SONIC * physics.waveSpeed));
    const result = boundary.close({
      ...face,
      data: take(boundary.data?.count ?? 0),
      flux: (outer) => across(flux, face, outer),
      upwind: (outer) => face.A(outer).sub(face.absA(outer.sub(face.inner))),
    });
    return entriesOf(result, physics, "boundary condition");
  });
}
