/** An equation's varying medium at a single point. */
import { failedAt, isPoint, show } from "../basics/options.ts";
import type { Point } from "../basics/shapes.ts";
import type { Physics } from "./physics.ts";

function arePositive(weights: readonly number[]): boolean {
  for (let k = 0; k < weights.length; k++) if (weights[k] <= 0) return false;
  return true;
}

/** The weights at a physical point, checked. The time is for messages. */
export function mediumAt({ equation: { medium }, weightCount }: Physics, x: Point, t: number): readonly number[] {
  try {
    const weights = medium!.at(x);
    if (isPoint(weights, weightCount) && arePositive(weights)) return weights;
    throw new Error(`it must give ${weightCount} positive finite number(s); got ${show(weights)}`);
  } catch (error) {
    throw failedAt("the equation's medium", x, t, error);
  }
}

/** The waves' speed at a physical point, over that of the equation's matrices. It is 1 in a uniform medium. */
export function speedRatioAt(physics: Physics, x: Point, t: number): number {
  if (!physics.equation.medium) return 1;
  const weights = mediumAt(physics, x, t);
  return physics.wavePair.reduce((ratio, place) => ratio / Math.sqrt(weights[place]), 1);
}

/** The scales of the uniform medium that is like the one at a physical point. */
export function scalesAt(physics: Physics, x: Point, t: number): readonly number[] {
  const { scales, equation: { medium } } = physics;
  if (!medium) return scales;
  const weights = mediumAt(physics, x, t);
  return scales.map((scale, field) => scale / Math.sqrt(weights[medium.weightOf[field]]));
}
