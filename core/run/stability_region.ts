/** Fits an ellipse of eigenvalues into a stepper's region of stability. */
import { combinations, memoized, sum, times } from "../basics/lists.ts";
import type { Stepper } from "../slots/stepper.ts";

/**
 * The ellipse `z = w + focus²/w − shift`, where `w` runs around a circle of this radius. Its half-axes are
 * `radius ± focus²/radius`. It holds the origin, and only its part in the left half-plane counts.
 */
export interface Ellipse {
  readonly shift: number;
  readonly focus: number;
  readonly radius: number;
}

/** The directions in which regions are compared, from the negative real axis to the imaginary one. */
const ANGLES = times(31, (k) => k * Math.PI / 60);

/** The shifts of the ellipses of unit radius that are tried. Power iteration converges too slowly beyond these. */
const SHIFTS = times(21, (k) => (k - 5) / 20);

/** The same for `focus`. */
const FOCI = times(15, (k) => k / 25);

/** How far the region reaches in each direction. */
const outlineOf = memoized((stepper: Stepper): number[] => {
  const { stabilityRadius } = stepper;
  const reaches = ANGLES.map((angle) => {
    const isStable = (size: number) =>
      (stepper.amplification?.(-size * Math.cos(angle), size * Math.sin(angle)) ?? Infinity) <= 1;
    let reach = stabilityRadius;
    while (reach < 10 * stabilityRadius && isStable(1.004 * reach)) reach *= 1.004;
    return reach;
  });
  // A stepper that claims a smaller radius than it has is asking for shorter steps in every direction.
  const scale = Math.min(1, 1.02 * stabilityRadius / Math.min(...reaches));
  return reaches.map((reach) => scale * reach);
});

/** The distance from the origin to the ellipse's edge at an angle from the negative real axis. */
export function extent({ shift, focus, radius }: Ellipse, angle: number): number {
  const halfWidth = radius + focus ** 2 / radius;
  const halfHeight = radius - focus ** 2 / radius;
  // In units of the half-axes the ellipse is a unit circle, and the distance solves a quadratic equation.
  const x = Math.cos(angle) / halfWidth;
  const y = Math.sin(angle) / halfHeight;
  const centre = shift / halfWidth;
  return (x * centre + Math.sqrt(x * x + y * y * (1 - centre * centre))) / (x * x + y * y);
}

/** The longest step that is stable for every eigenvalue in an ellipse. */
export function longestStep(stepper: Stepper, ellipse: Ellipse): number {
  return Math.min(...outlineOf(stepper).map((reach, k) => reach / extent(ellipse, ANGLES[k])));
}

/** The ellipse of unit radius whose shape fills the region best. For a half-disc, it is the unit circle. */
export const fittingShape = memoized((stepper: Stepper): Ellipse => {
  const candidates = combinations([SHIFTS, FOCI]).map(([shift, focus]) => {
    const shape = { shift, focus, radius: 1 };
    const step = longestStep(stepper, shape);
    const logarithms = ANGLES.map((angle) => Math.log(step * extent(shape, angle)));
    // The real axis counts as much as all directions together, since it limits the step with the usual fluxes.
    return { shape, merit: logarithms[0] + sum(logarithms) / logarithms.length };
  });
  return candidates.reduce((best, candidate) => candidate.merit > best.merit ? candidate : best).shape;
});
