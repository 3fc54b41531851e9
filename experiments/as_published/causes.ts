/** Why a point that is computed as published may still be away from the paper's. */
import type { Published } from "./values.ts";

/** Whether a ratio to the paper's value counts as a match. */
export function matches(ratio: number): boolean {
  return Math.abs(ratio - 1) <= 0.01;
}

/** Runs that conserve the energy exactly still change it by up to about this much on the paper's meshes. */
const GATHERED_ROUND_OFF = 3e-13;

export const UNEXPLAINED = "unexplained";

/** Whether the paper's value is ten times the one that its choices give, with the same digits. */
export function hasHigherExponent({ plot, degree, spans }: Published): boolean {
  return plot === 15 && degree === 2 && spans >= 4;
}

/** The cause of a ratio that is no match. A cause is named only if the value shows its signs. */
export function causeOf(point: Published, value: number): string | undefined {
  const ratio = value / point.published;
  if (matches(ratio)) return undefined;
  if (hasHigherExponent(point) && matches(10 * ratio)) {
    return "the digits match, and the paper's exponent is one higher";
  }
  if (Math.abs(value - point.published) < GATHERED_ROUND_OFF) return "the difference is as small as a run's round-off";
  return UNEXPLAINED;
}
