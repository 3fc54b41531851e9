/** The flux in a layer, and where a layer meets the user's cells. */
import { type Flux, Scalar, Vector } from "../../core/mod.ts";
import { type Coupling, faceOf, fluxAcross, partsOf, type Physics, times } from "../../core/unstable.ts";

/** A layer needs the full penalty on jumps to be stable, whatever the run's own flux is. */
export const LAYER_FLUX: Flux = {
  across: ({ A, outer, jump, area, waveSpeed }) => A(outer.sub(A(jump).scale(Scalar.of(1).div(area.mul(waveSpeed))))),
};

/** Some fixed numbers that stand in no simple relation to each other. */
export function arbitrary(count: number, seed: number): Vector {
  return new Vector(times(count, (k) => Math.sin(seed + 1.7 * k * k)));
}

/** Whether two results of formulas on plain numbers differ by more than round-off. */
export function differ(a: Vector, b: Vector): boolean {
  const gap = a.sub(b);
  return !(partsOf(gap.dot(gap)).value <= 1e-16 * partsOf(a.dot(a).add(b.dot(b))).value);
}

/** Both sides of a face must use one flux, or the face can add energy. So the layer takes the run's own at its rim. */
export function rimCoupling(flux: Flux, physics: Physics): Coupling | undefined {
  const C = arbitrary(physics.dimension, 1);
  const geometry = { C, g: Scalar.of(0), restArea: C.dot(C).sqrt(), moving: false };
  const face = faceOf(physics, arbitrary(physics.fields.length, 2), geometry);
  const [own, layers] = [flux, LAYER_FLUX].map((each) => fluxAcross(each, face, arbitrary(physics.fields.length, 3)));
  if (!differ(own, layers)) return undefined;
  return { name: 'the boundary "open"', across: (rim) => fluxAcross(flux, rim, rim.outer) };
}
