/**
 * The flux between two media, for any equation. In physical fields `f = S q`, with the scales `S`, the equation is
 * `S⁻² ∂f/∂t + Σ B_i ∂f/∂x_i = 0` with `B_i = S⁻¹ A_i S⁻¹`. Media share the `B_i`, and `Σ n_i B_i f` is continuous
 * between them: the pressure and the normal velocity in acoustics, or the tangential fields in electromagnetism.
 */
import { type Equation, type Face, formatNumbers, Scalar, Vector } from "../../core/mod.ts";
import type { CoupledFace, Coupling } from "../../core/unstable.ts";

/** The entries of all the `B_i`. */
function physicalEntries({ matrices, scales }: Equation): number[] {
  return matrices.flatMap((A) => A.flatMap((row, a) => row.map((x, b) => scales ? x / (scales[a] * scales[b]) : x)));
}

/** The positive factor that turns one list into the other, if there is one. */
function factorBetween(from: readonly number[], to: readonly number[]): number | undefined {
  const k = from.findIndex((x) => x !== 0);
  const factor = k < 0 ? 1 : to[k] / from[k];
  if (factor > 0 && from.every((x, k) => Math.abs(factor * x - to[k]) <= 1e-10 * Math.abs(to[k]))) return factor;
}

/** Whether `∫ |q|²` is the same energy in both media, so that none is made or lost where they meet. */
export function shareEnergy(one: Equation, another: Equation): boolean {
  return Math.abs((factorBetween(physicalEntries(one), physicalEntries(another)) ?? 0) - 1) < 1e-10;
}

function product(a: Vector, b: Vector): Vector {
  return new Vector(a.entries.map((x, k) => x.mul(b.entries[k])));
}

/** How much faster than its equation's matrices a medium that varies is at a point. */
function paceOf({ medium }: Face): Scalar {
  return medium?.speedRatio ?? Scalar.of(1);
}

function quotient(a: Vector, b: Vector): Vector {
  return new Vector(a.entries.map((x, k) => x.div(b.entries[k])));
}

/**
 * The run's own flux against a state that weighs each field's jump by the two sides' admittances `c/S²`, which in
 * acoustics are `1/Z` for the pressure and `Z` for the velocity. The central flux then conserves energy, the upwind
 * flux solves the Riemann problem, and neither side needs a shorter step than it would alone.
 */
function weightedFlux(face: CoupledFace, factor: number): Vector {
  const { inner, outer, innerScales, outerScales, waveSpeed, beyond } = face;
  const ratios = quotient(outerScales, innerScales);
  const speedRatio = paceOf(face).div(paceOf(beyond)).mul(factor * (waveSpeed || 1) / (beyond.waveSpeed || 1));
  const weights = new Vector(ratios.entries.map((ratio) => Scalar.of(2).div(ratio.mul(ratio).mul(speedRatio).add(1))));
  const ghost = inner.add(product(weights, product(ratios, outer).sub(inner)));
  return withoutCrossing(face, ghost, face.flux(ghost));
}

/**
 * Where the two media's waves differ in more than their speed, no such weights conserve energy. This takes the plain
 * mean of the fields, and the mean of what the run's flux would damp in either medium.
 */
function meanFlux(face: CoupledFace, factor: number): Vector {
  const { inner, outer, innerScales, outerScales, beyond } = face;
  const ratios = quotient(outerScales, innerScales);
  const ghost = product(ratios, outer);
  const seenFromBeyond = quotient(inner, ratios);
  const ownDamping = face.flux(ghost).sub(face.A(ghost));
  const otherDamping = quotient(beyond.A(seenFromBeyond).sub(face.flux(seenFromBeyond, beyond)), ratios);
  const damping = ownDamping.add(otherDamping.scale(paceOf(beyond).div(paceOf(face)).mul(1 / factor)));
  return withoutCrossing(face, ghost, face.A(ghost).add(damping.scale(0.5)));
}

/**
 * A curved interface that slides along itself has a little normal speed, since its cells only approximate it. That must
 * carry nothing across. Keeping the travelling part of the cell's own state leaves a constant pressure as it is.
 */
function withoutCrossing(face: CoupledFace, ghost: Vector, flux: Vector): Vector {
  const { inner, speed, area, waveSpeed } = face;
  const swept = speed.mul(area);
  const still = (v: Vector) => face.A(v).add(v.scale(swept)).scale(Scalar.of(1).div(area.mul(waveSpeed || 1)));
  return flux.add(ghost.sub(still(still(inner))).scale(swept));
}

/** How cells with the equation `own` see those with the equation `beyond`. `where` names both, and a place. */
export function interfaceBetween(own: Equation, beyond: Equation, where: string): Coupling {
  const factor = factorBetween(physicalEntries(own), physicalEntries(beyond));
  if (!factor) {
    throw new Error(
      `The equation cannot join ${where}. Each entry of its matrices, divided by the scales of its row and its ` +
        "column, must be the same in both media. Choose scales that make the sum of the squares of q the energy",
    );
  }
  const flows = [own, beyond].map(({ flow, matrices }) => flow ?? matrices.map(() => 0));
  if (flows[0].some((speed, axis) => speed !== flows[1][axis])) {
    throw new Error(
      `"flow" must be the same in "media" that touch, since a shear layer is unstable. It is ` +
        `${flows.map((flow) => formatNumbers(flow)).join(" and ")} in ${where}`,
    );
  }
  const flux = factorBetween(own.matrices.flat(2), beyond.matrices.flat(2)) ? weightedFlux : meanFlux;
  return { name: 'an interface of "media"', across: (face) => flux(face, factor) };
}
