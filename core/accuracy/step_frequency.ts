/** The highest frequency that a time step carries well. */
import type { Stepper } from "../slots/stepper.ts";

/** A wave is carried well while it gathers at most this relative error in each period. */
const ERROR_PER_PERIOD = 0.01;

/** However exact the stepper is, a receiver's record needs four entries in a period. */
const WIDEST_ANGLE = Math.PI / 2;

/** The angle per step that a stepper gets if it does not give its amplification. It suits the fourth order. */
const ASSUMED_ANGLE = 0.8;

/**
 * The largest `ω·dt` that is carried well. A step's error has about the same size all around a small circle, so it is
 * read off the real axis, where the amplification's size tells all. On the imaginary axis it would hide the phase.
 */
function widestAngle(stepper: Stepper): number {
  if (!stepper.amplification) return ASSUMED_ANGLE;
  const miss = (z: number) => Math.abs(stepper.amplification!(z, 0) - Math.exp(z));
  const errorPerPeriod = (angle: number) => Math.PI / angle * (miss(angle) + miss(-angle));
  let angle = WIDEST_ANGLE;
  while (angle > 1e-3 && errorPerPeriod(angle) > ERROR_PER_PERIOD) angle *= 0.99;
  return angle;
}

/** In cycles per unit of time. */
export function stepFrequency(stepper: Stepper, step: number): number {
  return widestAngle(stepper) / (2 * Math.PI * step);
}
